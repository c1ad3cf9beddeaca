import { columnsNamed, looksLikeTemperature } from './columns.js';
import { nameKey } from './headers.js';
import type { Column } from './types.js';
import { parseValue } from './values.js';

/** In °C. */
const WARM = { from: 15, to: 120 };
const NO_READING = /tjmax|limit|crit|max|min|distance|margin|target|trip|ambient/i;
const OTHER_QUANTITY = /freq|clock|clk|load|usage|util|fan|power|volt|mem|count|index/i;

export function namesOtherQuantity({ name, quantity }: Column): boolean {
  return quantity === undefined ? OTHER_QUANTITY.test(name) : quantity !== 'temperature';
}

/** The column that is most likely to be the temperature of `sensor`, to show in an example. */
export function likeliestTemperature(columns: readonly Column[], sensor = 'cpu'): Column | undefined {
  const isWarm = ({ example }: Column) => {
    const value = parseValue(example)?.value ?? NaN;
    return [1, 1000].some((perDegree) => value >= WARM.from * perDegree && value <= WARM.to * perDegree);
  };
  const evident = columns.filter(looksLikeTemperature);
  const bare = columns.filter((column) => column.kind === 'number' && !column.unit && !namesOtherQuantity(column));
  const preferences = [
    (column: Column) => !NO_READING.test(column.name),
    isWarm,
    (column: Column) => nameKey(column.header).includes(nameKey(sensor)) || column.part === sensor,
    (column: Column) => column.part === 'cpu' || /cpu|soc|pkg|package|tctl/i.test(column.name),
    (column: Column) => /pkg|package|tctl/i.test(column.name),
  ];
  return preferences.reduce(
    (left, isPreferred) => (left.some(isPreferred) ? left.filter(isPreferred) : left),
    evident.length > 0 ? evident : bare,
  )[0];
}

/** What to write after `--map SENSOR=` for a column. */
export function referenceTo(columns: readonly Column[], { header, index }: Column): string {
  return header !== '' && !/^#\d+$/.test(header) && columnsNamed(columns, header).length === 1
    ? header
    : `#${index + 1}`;
}
