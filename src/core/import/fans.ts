import { driverNamed } from '../devices/drivers/index.js';
import { pwmFan } from '../devices/kinds/pwm.js';
import { plainFile } from '../devices/kinds/sysfs.js';
import { locate } from '../devices/locate.js';
import { type AttributeValues, block, leaf } from '../init/xml-text.js';
import type { Devices, Found } from './devices.js';
import { type Draft, quoted } from './draft.js';

export const FULL_DUTY = 255;

/** A fan that has been declared. */
export interface Fan {
  name: string;
  fullDuty: number;
  /** The `pwmN_enable` of one that had to stay a plain file. */
  modeFile?: string;
}

export interface FanWishes {
  tach: string;
  start?: number;
  /** For a fan with no mode to go back to. */
  onExit?: number;
}

export function addFan(draft: Draft, line: number, { sysfs }: Devices, found: Found, wishes: FanWishes): Fan {
  const { chip, path, channel } = found.selector;
  const { fullDuty } = driverNamed(chip);
  const start = wishes.start ? Math.min(wishes.start, fullDuty) : undefined;
  if (path === undefined) {
    if (found.selector.type !== pwmFan.type)
      throw draft.refusal(line, `${quoted(channel ?? found.name)} is no fan's output.`);
    const location = locate(sysfs, found.selector);
    const hasNoMode =
      location.state === 'found' && !sysfs.list(location.directory).some((file) => /^pwm\d+_enable$/.test(file));
    const more = { tach: wishes.tach, start, 'on-exit': hasNoMode ? wishes.onExit : undefined };
    return { name: draft.resource(found.name, found.selector, more), fullDuty };
  }
  const isDuty = /^\/sys\/.*\/pwm\d+$/.test(path);
  const hasMode = sysfs.access(`${path}_enable`).exists || (isDuty && !sysfs.access(path).exists);
  const onExit = isDuty ? undefined : (wishes.onExit ?? FULL_DUTY);
  const atExit = onExit === undefined ? '' : ` It is left at ${onExit} on exit.`;
  draft.note(line, `${quoted(path)} is written as a plain file, which is not watched for stalls.${atExit}`);
  const name = draft.resource(found.name, { type: plainFile.type, path }, { start, 'on-exit': onExit });
  return { name, fullDuty, modeFile: hasMode ? `${path}_enable` : undefined };
}

/** A plain file is not put into manual mode by itself. Call this before its control is added: controls write in order. */
export function takeManualMode(draft: Draft, { name, modeFile }: Pick<Fan, 'name' | 'modeFile'>, sensor: string): void {
  if (modeFile === undefined) return;
  const mode = draft.resource(`${name}-mode`, { type: plainFile.type, path: modeFile });
  const vote = block('threshold', {}, [leaf('mitigation', { name: mode, level: 'off' })]);
  draft.section(`Keeps ${name} in manual mode. A resource of the type pwm would need none of this.`, [
    ...block('control', { name: mode }, mitigation(0, [[mode, 1]])),
    ...block('configuration', { sensor }, vote),
  ]);
}

export function mitigation(level: number, values: [resource: string, value: string | number][]): string[] {
  const children = values.map(([resource, value]) => leaf('value', { resource }, value));
  return block('mitigation', { level: level || 'off' }, children);
}

/** Levels whose numbers are the duties that they write. */
export function dutyLevels(resource: string, highest: number): string {
  return leaf('levels', { resource, from: 0, to: highest, count: highest + 1 });
}

export function governor(control: string, attributes: AttributeValues, children: string[] = []): string[] {
  return block('governor', attributes, [leaf('actor', { control }), ...children]);
}

/** Points are `[millidegrees, level]`. Neither fancontrol's curves nor fan2go's have any hysteresis. */
export function curve(control: string, sensor: string, points: [number, number][]): string[] {
  const children = points.map(([at, level]) => leaf('point', { at, level }));
  return governor(control, { sensor, type: 'curve', hysteresis: 0, 'every-reading': 'true' }, children);
}

/** Votes for nothing until the sensor is lost, and then for the control's highest level. */
export function lossGuard(control: string, sensor: string): string[] {
  return governor(control, { sensor, type: 'stairs' });
}
