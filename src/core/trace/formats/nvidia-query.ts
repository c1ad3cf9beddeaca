import type { Layout } from '../layout.js';
import type { Traits } from '../moments.js';
import type { Column } from '../types.js';

export const NVIDIA_QUERY = 'nvidia-smi --query-gpu';

const TRAITS: [RegExp, Traits][] = [
  [/^temperature\.gpu$/, { unit: 'C', quantity: 'temperature', part: 'gpu' }],
  [/^temperature\.memory$/, { unit: 'C', quantity: 'temperature', part: 'memory' }],
  [/^utilization\.gpu$/, { unit: '%', quantity: 'load', part: 'gpu' }],
  [/^utilization\.memory$/, { unit: '%', quantity: 'load', part: 'memory' }],
  [/^clocks\.(current\.)?(gr|graphics|sm)$/, { unit: 'MHz', quantity: 'frequency', part: 'gpu' }],
  [/^clocks\.(current\.)?(mem|memory)$/, { unit: 'MHz', quantity: 'frequency', part: 'memory' }],
  [/^power\.draw(\.average|\.instant)?$/, { unit: 'W', quantity: 'power', part: 'gpu' }],
  [/^fan\.speed$/, { unit: '%', quantity: 'fan', part: 'gpu' }],
  // Limits, highest clocks, and temperature.gpu.tlimit, which is a margin and falls as the GPU heats up.
  [/^(temperature|utilization|clocks\w*|power|enforced|memory|pcie)\./, { quantity: 'other' }],
];
const STAMP = /^\d{4}\/\d\d\/\d\d \d\d:\d\d:\d\d\.\d{3}$/;
const GPU_NAME = /^(NVIDIA|GeForce|Tesla|Quadro|GPU-[\da-f]{8})\b/;
/** In °C. The other numbers that come without a unit, such as an index or a link's width, are smaller. */
const GPU_TEMPERATURE = { from: 17, to: 120 };

/** The output is an ordinary table, so this only says what its columns mean. False if it is some other table. */
export function describeNvidiaQuery({ columns, rows }: Layout): boolean {
  const traitsOf = ({ header }: Column) =>
    TRAITS.find(([pattern]) => pattern.test(header.replace(/ \[.*\]$/, '')))?.[1];
  if (columns.some((column) => traitsOf(column)?.part === 'gpu')) {
    for (const column of columns) {
      const traits = traitsOf(column);
      if (traits) Object.assign(column, traits, { unit: column.unit ?? traits.unit });
    }
    return true;
  }

  const isOwn = ({ example, unit }: Column) => STAMP.test(example) || GPU_NAME.test(example) || unit === 'MiB';
  if (columns.some(({ header }) => header !== '') || !columns.some(isOwn)) return false;
  // Under `nounits`, a temperature looks like any other number.
  if (columns.every(({ unit }) => unit === undefined)) return true;
  const isWarm = (cell = '') => Number(cell) >= GPU_TEMPERATURE.from && Number(cell) <= GPU_TEMPERATURE.to;
  const warm = columns.find(({ index, unit }) => unit === undefined && rows.every((cells) => isWarm(cells[index])));
  if (warm) Object.assign(warm, { quantity: 'temperature', part: 'gpu' });
  return true;
}
