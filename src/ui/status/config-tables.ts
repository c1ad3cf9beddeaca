import { formatReading } from '../../core/config/units.js';
import type { LiveControl, LiveVote } from '../../core/daemon/live-status.js';
import type { SensorReading } from '../../core/monitor/config-monitor.js';
import { inDegrees, shownUnitOf, thresholdLimits } from '../../core/monitor/sensor-degrees.js';
import { ASLEEP_MARK, heatColour, quantity } from '../readings.js';
import { colours, printable } from '../terminal.js';
import type { StatusSection } from './section.js';

export function sensorTable(sensors: SensorReading[]): StatusSection {
  return {
    columns: [
      { title: 'Sensor' },
      { title: 'Device' },
      { title: 'Reading', align: 'right' },
      { title: 'Next threshold', align: 'right' },
    ],
    rows: sensors.map((sensor) => [
      printable(sensor.name),
      printable(deviceOf(sensor)),
      readingOf(sensor),
      sensor.nextThreshold === null ? 'none' : formatReading(sensor.nextThreshold, shownUnitOf(sensor)),
    ]),
    notes: sensors.flatMap(({ name, problem }) => (problem === null ? [] : [`${name}: ${problem}.`])),
  };
}

/** The end of a path is the part that tells. */
function deviceOf({ device, type, members }: SensorReading): string {
  if (device !== null) return device.split('/').slice(-2).join('/');
  return members.length > 0 ? `${type} of ${members.join(', ')}` : 'not found';
}

function readingOf(sensor: SensorReading): string {
  const { reading } = sensor;
  if (sensor.asleep) return ASLEEP_MARK;
  if (reading === null) return quantity(null, '');
  return heatColour(inDegrees(reading, sensor), thresholdLimits(sensor))(formatReading(reading, shownUnitOf(sensor)));
}

/** One row for each vote above level 0, the highest first. At level 0, one row names all the voters. */
export function controlTable(controls: LiveControl[], sensors: SensorReading[]): StatusSection {
  return {
    columns: [{ title: 'Control' }, { title: 'Level', align: 'right' }, { title: 'Voted by' }],
    rows: controls.flatMap(({ name, level, votes, switchedOff = [] }) => {
      const raised = votes.filter((vote) => vote.level > 0).sort((a, b) => b.level - a.level);
      const resting = [...new Set(votes.map(({ sensor }) => sensor))].join(', ') || 'nobody';
      const reasons = raised.length > 0 ? raised.map((vote) => describeVote(vote, sensors)) : level ? [] : [resting];
      if (level && !raised.some((vote) => vote.level >= level))
        reasons.unshift('its hold or fall: the votes are lower');
      reasons.push(...switchedOff.map(({ sensor, when, line }) => `${sensor}: off until ${when} (line ${line})`));
      const head = [printable(name), level ? colours.yellow(level) : String(level ?? 'none')];
      return reasons.map((reason, index) => [...(index === 0 ? head : ['', '']), printable(reason)]);
    }),
  };
}

function describeVote({ sensor, type, line, level, trigger, sensorLost }: LiveVote, sensors: SensorReading[]): string {
  const unit = shownUnitOf(sensors.find(({ name }) => name === sensor));
  let reason = `${type} governor`;
  if (sensorLost) reason = 'sensor lost';
  else if (trigger !== undefined) reason = `trigger ${formatReading(trigger, unit)}`;
  else if (type === 'thresholds') reason = 'default threshold';
  return `${sensor}: level ${level}, ${reason} (line ${line})`;
}
