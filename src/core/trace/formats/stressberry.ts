import { field, type Traits } from '../moments.js';
import { byLines, type LogFormat } from './format.js';
import { addLists, type List } from './lists.js';

const TRAITS = new Map<string, Traits>([
  ['time', { unit: 's', quantity: 'time' }],
  ['temperature', { unit: 'C', quantity: 'temperature', part: 'cpu' }],
  ['ambient', { unit: 'C', quantity: 'temperature', part: 'other' }],
  ['cpu frequency', { unit: 'MHz', quantity: 'frequency', part: 'cpu' }],
]);
const KEY = /^([a-z][\w ]*):(?:\s+(.*))?$/i;
const FIRST_LIST = /^(ambient|cpu frequency|temperature|time):\s*(\[\s*[-\d]|\n\s*- [-\d])/m;

/** The YAML that `stressberry-run` writes: a list for each column, in brackets or with a dash for each value. */
export const stressberry: LogFormat = {
  name: 'stressberry',
  recognises: (head) => FIRST_LIST.test(head.slice(0, 8).join('\n')),
  open(findings) {
    const lists: (List & { lines: number[] })[] = [];
    let isInBrackets = false;
    const take = (written: string, line: number) => {
      const [, key, value = ''] = KEY.exec(written) ?? [];
      if (key) {
        lists.push({ field: field(key, TRAITS.get(key)), values: [], lines: [] });
        isInBrackets = value.startsWith('[');
      }
      const text = (key ? value : written).trim();
      const list = lists.at(-1);
      if (!list || text.startsWith('#') || !(isInBrackets || (!key && text.startsWith('- ')))) return;
      for (const item of isInBrackets ? (text.match(/[^\s,[\]]+/g) ?? []) : [text.slice(2).trim()]) {
        list.values.push(item);
        list.lines.push(line);
      }
      isInBrackets &&= !text.endsWith(']');
    };
    return byLines(findings, take, () => {
      const main = lists.find(({ field }) => field.name === 'temperature');
      addLists(findings, lists, (row) => main?.lines[row] ?? 1);
    });
  },
};
