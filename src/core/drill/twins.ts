import type { InputResource } from '../config/types.js';
import { readInteger } from '../devices/attribute-io.js';
import { now, pause } from '../system/time.js';
import type { Ceiling } from './ceiling.js';
import type { DrillContext } from './context.js';
import type { DrilledZone } from './zones.js';

/** In seconds. A real twin follows at once, and one under `--root` when a script gets to it. */
const FOLLOW_TIME = 1;
const LOOK_MS = 50;

/** Emulates a little more than the real temperature for a moment, to see which of the hwmon inputs among `inputs` show the zone. */
export async function findTwins(
  context: DrillContext,
  zone: DrilledZone,
  ceiling: Ceiling,
  real: number,
  inputs: InputResource[],
): Promise<void> {
  const { devices, emulation } = context;
  const probe = zone.lowestAbove(real);
  const showsProbe = async (input: InputResource) =>
    (await readInteger(devices.sysfs, devices.fileOf(input) ?? '')) === probe;
  const candidates: InputResource[] = [];
  for (const input of inputs) if (zone.mayBeShownBy(input) && !(await showsProbe(input))) candidates.push(input);
  if (candidates.length === 0 || ceiling.obstacleTo(real, probe) !== undefined) return;

  context.confirmWanted();
  await emulation.set(probe);
  const isOpen = (input: InputResource) => !zone.isShownBy(input);
  for (const end = now() + FOLLOW_TIME; now() < end && candidates.some(isOpen); await pause(LOOK_MS)) {
    for (const input of candidates.filter(isOpen)) if (await showsProbe(input)) zone.noteTwin(input);
  }
  await emulation.lookAtRealTemperature();
}
