import { field, type Reading, type Traits } from '../moments.js';
import type { Part, Quantity } from '../types.js';

const QUANTITIES = new Map<string, Quantity>([
  ['C', 'temperature'],
  ['F', 'temperature'],
  ['W', 'power'],
  ['MHz', 'frequency'],
  ['rpm', 'fan'],
]);

const PARTS: [RegExp, Part][] = [
  [/dimm|dram|ddr|^(mem|mclk|spd5118|jc42)\b/i, 'memory'],
  [/gpu|radeon|nouveau|i915/i, 'gpu'],
  [/vrm|\bvr\b/i, 'other'],
  [
    /cpu|coretemp|k8temp|k10temp|zenpower|fam15h|\bsoc|core_thermal|^(core \d|package id|physical id|tctl|tdie)/i,
    'cpu',
  ],
  [/^(pwr consumption|power meter|system level|total power)/i, 'board'],
];

/** A hardware monitor's reading, whose unit tells what it measures and whose name tells of which part. */
export function measured(name: string, value: Reading[1], traits: Pick<Traits, 'unit' | 'device'>): Reading {
  const { unit, device } = traits;
  if (unit === undefined) return [field(name, traits), value];
  const part = PARTS.find(([pattern]) => pattern.test(name) || pattern.test(device ?? ''))?.[1] ?? 'other';
  const isFan = unit === '%' && /fan|pwm/i.test(name);
  const isLoad = unit === '%' && /usage|util|load/i.test(name);
  // Some boards report how far a processor is below its limit.
  const isMargin = /margin|mrgn/i.test(name);
  const quantity = isFan ? 'fan' : isLoad ? 'load' : isMargin ? 'other' : (QUANTITIES.get(unit) ?? 'other');
  return [field(name, { ...traits, quantity, part }), value];
}
