import { formatReading } from '../../core/config/units.js';
import type { LiveLearner } from '../../core/daemon/live-status.js';
import type { SensorReading } from '../../core/monitor/config-monitor.js';
import { shownUnitOf } from '../../core/monitor/sensor-degrees.js';
import { printable } from '../terminal.js';
import type { StatusSection } from './section.js';

const UNKNOWN = 'not known yet';

/** What one adaptive governor has found out about its device. */
export function learntTable(learner: LiveLearner, sensors: SensorReading[]): StatusSection {
  const { sensor, line, limit, caps, fans } = learner;
  const unit = shownUnitOf(sensors.find(({ name }) => name === sensor));
  const row = (label: string, value: number | null, suffix: string) => [
    printable(label),
    value === null ? UNKNOWN : `${value} ${suffix}`,
  ];
  const oneLevelOf = ({ controls }: { controls: string[] }) => `One more level of ${controls.join(' or ')}`;
  return {
    columns: [
      { title: printable(`Learnt about ${sensor} (limit ${formatReading(limit, unit)}, line ${line})`) },
      { title: 'Estimate', align: 'right' },
    ],
    rows: [
      row('It follows the load within', learner.responseSeconds, 's'),
      row('The sensor lags by', learner.lagSeconds, 's'),
      row("The sensor's noise is", learner.noise, '°C'),
      row('The heaviest recent load heats it by', learner.burstPerSecond, '°C/s'),
      ...(caps ? [row(`${oneLevelOf(caps)} now cools it by`, caps.celsiusPerLevel, '°C')] : []),
      ...(fans ? [row(`${oneLevelOf(fans)} cools it by`, fans.celsiusPerMinutePerLevel, '°C/min')] : []),
    ],
  };
}
