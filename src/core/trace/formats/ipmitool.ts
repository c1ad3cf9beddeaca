import type { Reading } from '../moments.js';
import type { LogFormat } from './format.js';
import { splitStamp } from './loop-stamps.js';
import { measured } from './measured.js';
import { readNamedLines } from './named-lines.js';

const STATUS = /^(ok|ns|na|[lu]?(nc|cr|nr)|us|0x[\da-f]{4})$/i;
const SENSOR_NUMBER = /^[\da-f]{2}h$/i;
const VALUE = /^(-?\d+(?:\.\d+)?) (.+)$/;
const UNITS = new Map([
  ['degrees C', 'C'],
  ['degrees F', 'F'],
  ['RPM', 'rpm'],
  ['Watts', 'W'],
  ['Volts', 'V'],
  ['Amps', 'A'],
  ['percent', '%'],
]);

/** The value with its unit, from a line of `sdr`, of `sdr elist` or `sdr type`, or of `sensor` or `-c sdr`. */
function valueIn([, second = '', third = '', fourth = '', fifth = '', ...more]: string[]): string | undefined {
  if (SENSOR_NUMBER.test(second) && STATUS.test(third)) return fifth;
  if (STATUS.test(third) && fourth === '' && more.length === 0) return second;
  return STATUS.test(fourth) && /^([A-Za-z%][A-Za-z ]*)?$/.test(third) ? `${second} ${third}` : undefined;
}

function parse(text: string): Reading | undefined {
  const cells = text.split(text.includes('|') ? '|' : ',').map((cell) => cell.trim());
  const written = /[a-z]/i.test(cells[0]!) ? valueIn(cells) : undefined;
  if (written === undefined) return undefined;
  const [, value, unit = ''] = VALUE.exec(written) ?? [];
  // `no reading`, `disabled` and the states of discrete sensors are no numbers.
  return measured(cells[0]!, value, { unit: UNITS.get(unit) });
}

/** `ipmitool sdr` or `ipmitool sensor`, run in a loop. */
export const ipmitool: LogFormat = {
  name: 'ipmitool',
  mayTakeTurns: true,
  recognises(head) {
    const lines = head.map((text) => splitStamp(text)[1]);
    const isOwn = (text: string) => /degrees [CF]/.test(text) && parse(text) !== undefined;
    return lines.some(isOwn) && lines.filter(parse).length * 4 > lines.length;
  },
  open: (findings, head) => readNamedLines(findings, head, () => parse),
};
