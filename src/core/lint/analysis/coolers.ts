import { driverNameOf, quantityOf } from '../../config/resources.js';
import type { Config, Declared, Resource } from '../../config/types.js';
import { coolingRoleOf } from '../../devices/cooling-roles.js';
import { driverNamed } from '../../devices/drivers/index.js';
import { AUTO, coolingOf } from '../../devices/output-rules.js';
import { handsBackFan } from '../../engine/auto.js';
import { isFan } from '../../engine/governors/fans.js';
import { groupBy } from '../../base/group-by.js';
import { drivenControls, levelsOf } from './controls.js';
import { outputsOf } from './graph.js';
import { perConfig } from './memo.js';
import { fileKey } from './outputs.js';

/** What one level writes to an output. */
export interface CoolerSetting extends Declared {
  output: Resource;
  control: string;
  level: number;
  text: string;
  /** Greater for one that cools more. Where the output has no known quantity, the level stands for that. */
  strength: number;
  /** It leaves a fan to its firmware, at a speed that nobody knows. */
  isAuto: boolean;
}

/** An output that holds a state, with all that the levels short of a halt write to it, weakest first. */
export interface Cooler {
  /** The first resource that names it. */
  output: Resource;
  isFan: boolean;
  settings: CoolerSetting[];
  controls: ReadonlySet<string>;
}

export const coolersOf = perConfig((config): Cooler[] => {
  const settings = drivenControls(config).flatMap(({ name }) => settingsOf(config, name));
  const files = new Map([...new Set(settings.map(({ output }) => output))].map((each) => [each, fileKey(each)]));
  return [...groupBy(settings, ({ output }) => files.get(output))].flatMap(([file, its]) => {
    if (file === undefined) return [];
    const { output } = its[0]!;
    const controls = new Set(its.map(({ control }) => control));
    // Two infinite strengths differ by NaN.
    return { output, isFan: blows(output), settings: its.sort((a, b) => a.strength - b.strength || 0), controls };
  });
});

function settingsOf(config: Config, control: string): CoolerSetting[] {
  const settings: CoolerSetting[] = [];
  for (const { level, values, halts } of levelsOf(config, control).values()) {
    if (halts.length > 0) continue;
    for (const { element, resource, text } of values) {
      for (const output of outputsOf(config, resource)) {
        const quantity = quantityOf(output);
        const strength = quantity ? coolingOf(quantity, text) : level;
        const isAuto = text === AUTO && handsBackFan(output, text, level);
        settings.push({ element, output, control, level, text, strength, isAuto });
      }
    }
  }
  return settings;
}

function blows(output: Resource): boolean {
  return isFan(output) || coolingRoleOf(driverNameOf(output)) === 'fan';
}

/** The controls that write a fan. */
export const fanControls = perConfig(
  (config) => new Set(coolersOf(config).flatMap(({ isFan, controls }) => (isFan ? [...controls] : []))),
);

/** The part of its full speed, from 0 to 1, at which a duty runs a fan. Nothing for any other value or output. */
export function speedAt(output: Resource, text: string): number | undefined {
  if (quantityOf(output)?.name !== 'duty' || !/^\d+$/.test(text)) return undefined;
  const driver = driverNamed(driverNameOf(output));
  return Math.min(1, driver.dutyReadBack(Math.min(Number(text), driver.fullDuty)) / driver.fullDuty);
}

/** "100 (39%)" for a duty, and any other value as it is. */
export function describeSetting(output: Resource, text: string): string {
  const speed = speedAt(output, text);
  return speed === undefined ? text : `${text} (${Math.round(100 * speed)}%)`;
}
