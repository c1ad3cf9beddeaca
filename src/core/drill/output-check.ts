import { handsBack, quantityOf } from '../config/resources.js';
import type { DeviceResource } from '../config/types.js';
import type { Original } from '../daemon/hand-back/state-file.js';
import { readIfPossible, tryToRead } from '../devices/attribute-io.js';
import { coolingRoleOf } from '../devices/cooling-roles.js';
import { isSleepingGpu } from '../devices/gpu-sleep.js';
import { governingZones } from '../devices/kernel-governors.js';
import { selectorKey } from '../devices/location.js';
import { fileRulesAt, findWritableFile, isExpectedReadBack } from '../devices/output-file.js';
import { AUTO, type FileRules, type Limits, type WritableFile } from '../devices/output-rules.js';
import { orUndefined } from '../base/errors.js';
import { groupBy } from '../base/group-by.js';
import type { Wish } from './expected-values.js';
import type { Finding } from './findings.js';
import type { Devices } from './zones.js';

interface CheckedOutput {
  resource: DeviceResource;
  file: WritableFile;
  rules: FileRules;
}

/** Reads the real outputs and compares them with what is wished of them. It writes nothing. */
export class OutputCheck {
  /** The fans that firmware is known to drive when they are handed back, by their real paths. */
  private readonly firmwareFans = new Set<string>();

  /** `originals` gives what the daemon has on record. */
  constructor(
    private readonly devices: Devices,
    private readonly originals: () => Original[],
  ) {}

  async compare(wishes: Wish[]): Promise<Finding[]> {
    const { sysfs } = this.devices;
    const files = new Map(
      [...new Set(wishes.map(({ resource }) => resource))].map((resource) => [
        resource,
        orUndefined(() => findWritableFile(this.devices.track(resource), sysfs, sysfs)),
      ]),
    );
    const byFile = groupBy(wishes, ({ resource }) => files.get(resource)?.realPath ?? resource);
    const findings = [...byFile.values()].map(async (forFile): Promise<Finding[]> => {
      const inForce = forFile.filter(({ isLeftOver }) => !isLeftOver);
      if (inForce.length === 0) return [];
      const { resource, value } = inForce.at(-1)!;
      const file = files.get(resource);
      if (!file) return [{ name: resource.name, expected: value, seen: null, ok: false }];
      const output = { resource, file, rules: fileRulesAt(resource.selector, file) };
      return [await this.check(output, acceptableValues(output, forFile))];
    });
    return (await Promise.all(findings)).flat();
  }

  /** Any of `values` will do, and the first is the likeliest. */
  private async check(output: CheckedOutput, values: string[]): Promise<Finding> {
    const { resource, file, rules } = output;
    const { name } = resource;
    if (isSleepingGpu(file.sysfs, file)) return { name, unchecked: 'its GPU sleeps' };
    if (values.length === 0 || !file.sysfs.access(file.writePath).readable)
      return { name, unchecked: 'its file does not show what was written to it' };
    const { text, error } = await tryToRead(file.sysfs, file.writePath);
    const shown = error ? null : rules.settingIn(text ?? '');
    // An inverted fan, a speed in rpm or a curve is shown as the duty that it stands for.
    const seen = shown !== null && file.fanChannel ? String((await rules.readValue(file)) ?? shown) : shown;
    const mode = rules.modeFile && (await readIfPossible(file.sysfs, rules.modeFile.pathOf(file)));
    const isTakenAway = (value: string) => mode !== undefined && rules.modeFile!.isTakenAway(file, mode, value);

    for (const value of values) {
      if (handsBack(resource, value)) {
        const isBack = await this.isHandedBack(output, shown, mode !== undefined && isTakenAway(seen ?? ''));
        if (isBack === undefined) return { name, unchecked: `what "${AUTO}" leaves it at is not known beforehand` };
        if (isBack) return { name, expected: value, seen: mode === undefined ? seen : AUTO, ok: true };
      } else if (shown !== null) {
        const written = await withinLimits(output, value);
        if (!isTakenAway(written) && (await shows(output, written, shown)))
          return { name, expected: value, seen, ok: true };
      }
    }
    const expected = values[0]!;
    const isInWrongMode = mode !== undefined && isTakenAway(seen ?? expected) !== handsBack(resource, expected);
    return { name, expected, seen: isInWrongMode ? `${seen ?? '?'} in mode ${mode}` : seen, ok: false };
  }

  /** Nothing if that cannot be told. */
  private async isHandedBack(output: CheckedOutput, shown: string | null, isUnderFirmware: boolean) {
    const { resource, file, rules } = output;
    if (rules.modeFile) {
      const key = selectorKey(resource.selector);
      const found = this.originals().find(({ selector }) => selectorKey(selector) === key)?.found;
      if (isUnderFirmware || (found?.mode !== undefined && rules.mayBeOurs?.(file, found) === false))
        this.firmwareFans.add(file.realPath);
      return this.firmwareFans.has(file.realPath) ? isUnderFirmware : undefined;
    }
    const { highest = NaN } = await limitsOf(output);
    if (!quantityOf(resource)?.name.endsWith('frequency') || Number.isNaN(highest)) return undefined;
    const isUncapped = quantityOf(resource)!.cooling(Number(shown)) <= -highest;
    return shown !== null && (isUncapped || (await shows(output, String(highest), shown)));
  }
}

/** Of one control's values the last stands. Of several controls' it is the last to change, which may be any. */
function acceptableValues({ rules, file }: CheckedOutput, wishes: Wish[]): string[] {
  const readable = wishes.filter(({ value }) => value !== '' && rules.readsBack(file, value));
  const inForce = readable.filter(({ isLeftOver }) => !isLeftOver);
  if (inForce.length === 0) return [];
  const lastOfEach = [...groupBy(inForce, ({ control }) => control).values()].map((each) => each.at(-1)!);
  return [...lastOfEach.reverse(), ...readable.filter(({ isLeftOver }) => isLeftOver)].map(({ value }) => value);
}

async function limitsOf({ resource, file }: CheckedOutput): Promise<Partial<Limits>> {
  const read = async (path: string) => (await readIfPossible(file.sysfs, path)) ?? '';
  return (await quantityOf(resource)?.readLimits(file, read)) ?? {};
}

/** The daemon or the kernel brings a value into the device's range. */
async function withinLimits(output: CheckedOutput, value: string): Promise<string> {
  const { lowest = NaN, highest = NaN } = await limitsOf(output);
  if (Number(value) > highest && highest > 0) return String(highest);
  return Number(value) < lowest ? String(lowest) : value;
}

async function shows({ rules, file, resource }: CheckedOutput, written: string, shown: string): Promise<boolean> {
  if (await isExpectedReadBack(rules, file, written, shown)) return true;
  const quantity = quantityOf(resource);
  const held = (await rules.readValue(file)) ?? NaN;
  if (!quantity || !(quantity.cooling(held) > quantity.cooling(Number(written)))) return false;
  // An emulated temperature sets off the kernel's own trips too.
  if (rules.hasOtherWriters?.(file)) return held <= (await rules.kernelDemand!(file));
  return quantity.name.endsWith('frequency') && isKernelThrottling(file);
}

/** A frequency cap reads as the lowest of everyone's limits, and a cooling device may be setting one. */
async function isKernelThrottling({ sysfs }: WritableFile): Promise<boolean> {
  for (const directory of governingZones(sysfs).keys()) {
    const isThrottle = coolingRoleOf(sysfs.label(`${directory}/type`)) === 'throttle';
    if (isThrottle && Number(await readIfPossible(sysfs, `${directory}/cur_state`)) > 0) return true;
  }
  return false;
}
