// Common reasons why a machine does not do what its owner expects, which no table of `status` would show.
import { orUndefined } from '../base/errors.js';
import { readSource } from '../config/file.js';
import { readRunningConfig, RUNNING_CONFIG_FILE } from '../daemon/drills/running-config.js';
import { loadState } from '../daemon/hand-back/state-file.js';
import type { Machine } from '../discovery/machine.js';
import { missingFanHint } from '../discovery/missing-fans.js';
import { RealSysfs } from '../system/linux/real-sysfs.js';
import { readPurpose } from '../system/lock-purpose.js';
import { isAlive, RealStateDirectory } from '../system/platform.js';
import type { Sysfs } from '../system/sysfs.js';

const EDITED =
  'The daemon has not loaded the latest changes to its config. Run "sudo systemctl reload thermanager", or send it a SIGHUP.';
const LEFT_BEHIND =
  'A daemon has ended without handing back what it had changed. To do that now, run "sudo thermanager restore".';

/** `daemonsConfig` is the file of the daemon that runs, if one does. */
export async function adviceFor(sysfs: Sysfs, machine: Machine, daemonsConfig: string | undefined): Promise<string[]> {
  const state = new RealStateDirectory(sysfs.root);
  const owner = readPurpose(state);
  const isInUse = daemonsConfig !== undefined || (owner !== undefined && isAlive(owner));
  return [
    daemonsConfig !== undefined && (await wasEdited(daemonsConfig, state)) && EDITED,
    !isInUse && canRestore(state) && LEFT_BEHIND,
    missingFanHint(sysfs, machine),
  ].flatMap((line) => line || []);
}

/** After a halt the cooling is left in place on purpose. */
function canRestore(state: RealStateDirectory): boolean {
  const { originals, halting } = loadState(state);
  return originals.length > 0 && !halting;
}

async function wasEdited(file: string, state: RealStateDirectory): Promise<boolean> {
  const [loaded, present] = [orUndefined(() => readRunningConfig(state)?.source), orUndefined(() => readSource(file))];
  if (loaded && present) return loaded.text !== present.text;
  // Only root may read the daemon's copy, but anyone can see when it was made.
  const host = new RealSysfs();
  const [savedAt = -Infinity, loadedAt = Infinity] = await Promise.all(
    [file, `${state.path}/${RUNNING_CONFIG_FILE}`].map((path) => host.modifiedAt(path)),
  );
  return savedAt > loadedAt;
}
