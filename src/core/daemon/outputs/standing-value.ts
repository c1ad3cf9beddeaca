import { driverNamed } from '../../devices/drivers/index.js';
import { deviceKindOf } from '../../devices/locate.js';
import { AUTO, coolingOf } from '../../devices/output-rules.js';
import { FULL_SPEED } from '../../engine/auto.js';
import type { Sysfs } from '../../system/sysfs.js';
import type { Demand, Standing } from './demand.js';
import type { Output } from './output.js';

/**
 * The demand that cools most, where the kind lets that stand. `twins` are the file's outputs, this one included.
 * A fan's `auto` that needs cooling outranks the speeds at which the others rest.
 */
export function standingAmong(twins: Output[], output: Output, demand: Demand): Standing {
  const { selector } = output.tracker;
  const { quantity, mostCoolingStands } = deviceKindOf(selector).output!;
  if (!mostCoolingStands) return demand;
  const cooling = (value: string) => coolingOf(quantity!, value);
  const claims = twins.flatMap((twin) => {
    const claim = twin === output ? demand : twin.demands.get(demand.key);
    if (!claim || twin.tracker.selector.type !== selector.type) return [];
    return { ...claim, isRaised: cooling(claim.value) > Math.max(0, ...twin.plan.idleValues.map(cooling)) };
  });
  const auto = claims.find(({ needsCooling }) => needsCooling);
  if (auto && !claims.some(({ isRaised }) => isRaised)) return auto;
  if (auto && output.fan) return { value: FULL_SPEED, needsCooling: false };
  return claims.reduce<Standing>((a, b) => (cooling(b.value) > cooling(a.value) ? b : a), demand);
}

/** Whether the fan's firmware is switched off for as long as another fan of its chip has a duty. */
export function isKeptFromFirmware(sysfs: Sysfs, { fan, file, tracker }: Output, all: Output[]): boolean {
  const directory = fan && file?.slice(0, file.lastIndexOf('/'));
  if (!directory || !driverNamed(tracker.selector.chip).sharedModeFile?.(sysfs, directory)) return false;
  const hasDuty = ({ demands }: Output) => (demands.get('')?.value ?? AUTO) !== AUTO;
  return all.some(
    (other) => other.fan && other.file !== file && other.file?.startsWith(`${directory}/`) && hasDuty(other),
  );
}
