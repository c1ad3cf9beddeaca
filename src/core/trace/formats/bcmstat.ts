import { field, type Reading, type Traits } from '../moments.js';
import { byLines, type LogFormat } from './format.js';

const HEADER = /\b(Core|PMIC) Temp \(Max\)/;
const RULE = /^=+( +=+)*$/;
const TEMPERATURES = /^(-?[\d.]+)C \(\s*(-?[\d.]+)C\)$/;
const NUMBER = /^(-?\d[\d,]*(?:\.\d+)?)(MHz|V)?$/i;

function traitsOf(name: string, unit: string | undefined): Traits {
  if (name === 'Time') return { quantity: 'time' };
  if (name === '%total') return { unit: '%', quantity: 'load', part: 'cpu' };
  if (/^cpu\d+$/.test(name)) return { unit: '%', quantity: 'load', part: 'cpu', device: name };
  if (name.startsWith('%')) return { unit: '%', quantity: 'other' };
  if (unit?.toLowerCase() !== 'mhz') return { unit, quantity: 'other' };
  // "Core" is the clock of the VideoCore, not of a processor core.
  return {
    unit: 'MHz',
    quantity: 'frequency',
    part: name === 'ARM' ? 'cpu' : /^(Core|V3D)$/.test(name) ? 'gpu' : 'other',
  };
}

function readingsOf(name: string, cell: string): Reading[] {
  if (name.endsWith(' (Max)')) {
    const [, now, highest] = TEMPERATURES.exec(cell) ?? [];
    const sensor = name.replace(' (Max)', '');
    return [
      [field(sensor, { unit: 'C', quantity: 'temperature', part: sensor === 'Core Temp' ? 'cpu' : 'other' }), now],
      [field(`${sensor} highest so far`, { unit: 'C', quantity: 'other' }), highest],
    ];
  }
  const [, number, unit] = NUMBER.exec(cell) ?? [];
  return [[field(name, traitsOf(name, unit)), number?.replaceAll(',', '') ?? cell]];
}

/** A value may be wider than its column and push the rest along, so cells are taken in order and not by place. */
function cellsOf(text: string): string[] {
  return text.match(/\S+ \(\s*[^\s)]+\)|\S+ [kM]B(\/\s*\S+)?(\(\s*[^\s)]+\))?|\S+/g) ?? [];
}

/** bcmstat, a monitor for the Raspberry Pi. The rule below its header shows which words make one name. */
export const bcmstat: LogFormat = {
  name: 'bcmstat',
  recognises: (head) => head.some((text) => HEADER.test(text) && /^Time |\bARM\b/.test(text) && !/[,;\t]/.test(text)),
  open(findings, head) {
    const namesOf = (header: string, rule: string) =>
      Array.from(rule.matchAll(/=+/g), ({ 0: run, index }) => header.slice(index, index + run.length).trim());
    const first = head.findIndex((text) => HEADER.test(text));
    let header = head[first]!;
    // Without the rule, the names that hold a space are known by their last word.
    let names: string[] = header.match(/\S+ Temp \(Max\)|\S+ (k?B\/s|Free\S*)|\S+/g)!;
    return byLines(findings, (text, line) => {
      if (HEADER.test(text)) header = text;
      else if (RULE.test(text)) names = namesOf(header, text);
      else if (!/^\s*\w[\w ]*:\s/.test(text)) {
        const cells = cellsOf(text);
        const readings = names.flatMap((name, index) => readingsOf(name, cells[index] ?? ''));
        const isRow = readings.some(([{ quantity }, value]) => quantity === 'temperature' && value !== undefined);
        if (isRow) findings.add({ line, readings });
        else if (/^\d/.test(text)) findings.skip(line, text);
      }
    });
  },
};
