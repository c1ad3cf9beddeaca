// A pump that is slowed stops cooling within seconds, and some do not start again. No file says that a header has one,
// so any one of these signs is enough. Each is a clause that completes "It may be a pump, since …".
import { isDerived, outputsBehind, writtenResources } from '../config/resources.js';
import type { Config, Resource } from '../config/types.js';
import { valuesAt } from '../daemon/outputs/output-plan.js';
import { PUMP_DUTY, soundsLikePump } from '../devices/pump-signs.js';
import { tachometerChannel } from '../devices/tachometer.js';
import type { HeldFan } from './held-fan.js';
import type { Speeds } from './identify.js';
import type { TachometerLog } from './tachometer-log.js';

/** As a share of full duty: a config that stays above this spares a pump. */
const NEVER_SLOW = 0.7;
/** A desktop's fans stay well below this, in rpm. */
const PUMP_SPEED = 4000;

/** `top` and `risen` are what the chip's tachometers did at full duty. */
export function signOfPump(config: Config, fan: HeldFan, top: Speeds, risen: TachometerLog[]): string | undefined {
  const name = namesOf(config, fan).find(soundsLikePump);
  if (name !== undefined) return `it goes by the name "${name}"`;
  const label = labelsOf(fan, risen).find(soundsLikePump);
  if (label !== undefined) return `its chip has the label "${label}" for it`;
  if (fan.driver.hasPump) return `${fan.file.driver} is a liquid cooler`;
  if (isBuiltIn(fan)) return undefined;

  const { foundDuty } = fan;
  const { fullDuty } = fan.driver;
  if (foundDuty === undefined) return 'the duty that it ran at cannot be read';
  if (foundDuty >= PUMP_DUTY * fullDuty) return `it was found at duty ${foundDuty} of ${fullDuty}`;
  const lowest = lowestDutyIn(config, fan);
  if (lowest >= NEVER_SLOW * fullDuty) return `the config never runs it below duty ${lowest}`;
  const fastest = Math.max(...risen.map((each) => top.get(each) ?? 0));
  return fastest >= PUMP_SPEED ? `it turns at ${fastest} rpm` : undefined;
}

/** The fan of a laptop or a graphics card. Those are fast, and the duty that they show under firmware means little. */
export function isBuiltIn({ driver }: HeldFan): boolean {
  return driver.isGpu === true || driver.alwaysReturnsToFirmware !== undefined;
}

/** Its own names, and those of the aliases, unions and controls that drive it and nothing that is called a pump. */
function namesOf(config: Config, { resources }: HeldFan): string[] {
  const isOwn = (output: Resource) => resources.some((own) => own === output);
  const mayMeanIt = (outputs: Resource[]) => outputs.some(isOwn) && !outputs.some(({ name }) => soundsLikePump(name));
  const fronts = config.resources.filter((each) => isDerived(each) && mayMeanIt(outputsBehind(config, each.name)));
  const controls = config.controls.filter((control) => mayMeanIt(writtenResources(config, [control])));
  return [...resources, ...fronts, ...controls].map(({ name }) => name);
}

/** A pump that is at its top speed already does not rise, so the tachometer that should be its own counts too. */
function labelsOf({ file, resource, channel }: HeldFan, risen: TachometerLog[]): string[] {
  const channels = [channel, tachometerChannel(resource.fan!, channel), ...risen.map((each) => each.channel)];
  return channels.flatMap((each) => (each && file.sysfs.label(`${file.directory}/${each}_label`)) || []);
}

/** NaN unless the config always gives it a number. */
function lowestDutyIn(config: Config, { resources }: HeldFan): number {
  const valuesFor = (isChosen: (level: number) => boolean) =>
    resources.flatMap((resource) => valuesAt(config, isChosen).get(resource) ?? []);
  return valuesFor((level) => level === 0).length === 0 ? NaN : Math.min(...valuesFor(() => true).map(Number));
}
