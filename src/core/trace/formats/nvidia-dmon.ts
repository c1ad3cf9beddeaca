import { type Field, field, type Reading, type Traits } from '../moments.js';
import { byLines, type LogFormat, words } from './format.js';
import { splitStamp } from './loop-stamps.js';

const TRAITS = new Map<string, Traits>([
  ['Time', { quantity: 'time' }],
  ['pwr', { unit: 'W', quantity: 'power', part: 'gpu' }],
  ['temp', { unit: 'C', quantity: 'temperature', part: 'gpu' }],
  ['gtemp', { unit: 'C', quantity: 'temperature', part: 'gpu' }],
  ['mtemp', { unit: 'C', quantity: 'temperature', part: 'memory' }],
  ['sm', { unit: '%', quantity: 'load', part: 'gpu' }],
  ['mem', { unit: '%', quantity: 'load', part: 'memory' }],
  ['pclk', { unit: 'MHz', quantity: 'frequency', part: 'gpu' }],
  ['mclk', { unit: 'MHz', quantity: 'frequency', part: 'memory' }],
  ...['enc', 'dec', 'jpg', 'ofa', 'pviol'].map((name): [string, Traits] => [name, { unit: '%', quantity: 'other' }]),
  ...['fb', 'bar1', 'ccpm'].map((name): [string, Traits] => [name, { unit: 'MB', quantity: 'other' }]),
]);
const HEADER = /^\s*#?\s*(Date[\s,]+)?(Time[\s,]+)?gpu[\s,]+(pwr|sm|mclk)[\s,]/;
const UNITS = /^\s*#|\bIdx\b/;

/** `--format csv` puts commas between the cells. */
const cellsOf = (text: string) => words(text.replace(/^\s*#/, '').replaceAll(',', ' '));

/** `nvidia-smi dmon`: a row for each GPU, under a header that comes again and again. `-o DT` adds the date and time. */
export const nvidiaDmon: LogFormat = {
  name: 'nvidia-smi dmon',
  mayTakeTurns: true,
  recognises: (head) => head.some((text) => HEADER.test(splitStamp(text)[1])),
  open(findings, head) {
    const isStamped = !head.some((text) => HEADER.test(text));
    const fieldsOf = (text: string): Field[] =>
      [...(isStamped ? ['Time'] : []), ...cellsOf(text)].map((name) =>
        field(name, TRAITS.get(name) ?? { quantity: 'other' }),
      );
    // The rows above the first header, in a log that was cut, are under the same one.
    let fields = fieldsOf(head.map((text) => splitStamp(text)[1]).find((text) => HEADER.test(text))!);

    return byLines(findings, (written, line) => {
      const [stamp, text] = isStamped ? splitStamp(written) : [undefined, written];
      if (HEADER.test(text)) fields = fieldsOf(text);
      if (HEADER.test(text) || UNITS.test(text)) return;
      const cells = [...(stamp === undefined ? [] : [stamp]), ...cellsOf(text)];
      const index = cells[fields.findIndex(({ name }) => name === 'gpu')] ?? '';
      if (cells.length !== fields.length || !/^\d+$/.test(index)) return findings.skip(line, written);
      if (fields[0]!.name === 'Date')
        cells[1] = `${cells[0]!.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')} ${cells[1]}`;
      findings.add({ line, readings: fields.map((each, place): Reading => [each, cells[place]]) });
    });
  },
};
