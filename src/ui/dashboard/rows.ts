import type { LiveControl } from '../../core/daemon/live-status.js';
import type { Limit } from '../../core/discovery/temperature.js';
import type { ChannelUnit } from '../../core/monitor/channels.js';
import type { SensorReading } from '../../core/monitor/config-monitor.js';
import type { Reading, Sample } from '../../core/monitor/sampler.js';
import { inDegrees, thresholdLimits } from '../../core/monitor/sensor-degrees.js';
import { ASLEEP_MARK, describeNextLimit, describeWinners, quantity } from '../readings.js';
import { printable } from '../terminal.js';

/** One line of the dashboard at one moment. Its texts are safe to print. */
export interface Row {
  group: string;
  name: string;
  value: number | null;
  unit: ChannelUnit | '%' | 'level' | '';
  guessed?: boolean;
  asleep?: boolean;
  /** Where its graph ends, unless the values go higher. */
  top?: number;
  limits: Limit[];
  note: string;
  /** The note tells of throttling or of a failure. */
  alert?: boolean;
}

export interface Levels {
  /** Whether a daemon has applied them. If not, they are what the config would choose. */
  live: boolean;
  controls: LiveControl[];
}

const GROUPS: Record<ChannelUnit, string> = {
  '°C': 'Temperatures',
  MHz: 'Frequencies',
  rpm: 'Fans',
  pwm: 'Fans',
  W: 'Power and load',
};
const GROUP_ORDER = Object.values(GROUPS);

export function rowsOf({ sensors, readings, load }: Sample, levels: Levels | undefined): Row[] {
  const machine = readings.map(readingRow).sort((a, b) => GROUP_ORDER.indexOf(a.group) - GROUP_ORDER.indexOf(b.group));
  return [
    ...sensors.map(sensorRow),
    ...(levels?.controls.map((control) => controlRow(control, levels.live)) ?? []),
    ...machine,
    { group: GROUPS.W, name: 'cpu load', value: load, unit: '%', top: 100, limits: [], note: '' },
  ];
}

function sensorRow(sensor: SensorReading): Row {
  const value = sensor.reading === null || sensor.asleep ? null : inDegrees(sensor.reading, sensor);
  const limits = thresholdLimits(sensor);
  const bareThreshold = sensor.nextThreshold === null ? '' : `threshold ${sensor.nextThreshold}`;
  return {
    group: 'Sensors of the config',
    name: printable(sensor.name),
    value,
    asleep: sensor.asleep,
    unit: sensor.rpm ? 'rpm' : sensor.unit === null ? '' : '°C',
    limits,
    note: printable(sensor.problem ?? (describeNextLimit(value, limits) || bareThreshold)),
    alert: sensor.problem !== null,
  };
}

function controlRow(control: LiveControl, live: boolean): Row {
  const { name, level } = control;
  const winners = printable(describeWinners(control));
  return {
    group: live ? 'Levels set by the daemon' : 'Levels that the config would choose (no daemon is running)',
    name: printable(name),
    value: level,
    unit: 'level',
    limits: [],
    note: level && winners ? `by ${winners}` : '',
    alert: Boolean(level),
  };
}

function readingRow({ name, channel: { unit, limits = [], guessed, top }, value, capMhz, asleep }: Reading): Row {
  return {
    group: GROUPS[unit],
    name: printable(name),
    value,
    unit,
    guessed,
    asleep,
    top,
    limits,
    note: capMhz === null ? printable(describeNextLimit(value, limits)) : `capped at ${quantity(capMhz, 'MHz')}`,
    alert: capMhz !== null,
  };
}

/** The value with its unit, always with as many decimals, so that a column of them stands still. */
export function formatValue(value: number | null, { unit, guessed, asleep }: Row): string {
  if (unit === 'level') return value === null ? 'no vote' : `level ${Math.round(value)}`;
  if (value === null) return asleep ? ASLEEP_MARK : 'unknown';
  const decimals = unit === '°C' || unit === 'W' ? 1 : 0;
  return `${guessed ? '~' : ''}${value.toFixed(decimals)} ${unit}`.trimEnd();
}
