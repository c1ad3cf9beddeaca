import { driverNamed } from '../../devices/drivers/index.js';
import { fanFilesOf } from '../../devices/fan-channels.js';
import { limitSwitchOf } from '../../devices/kinds/powercap.js';
import type { Located, Selector } from '../../devices/location.js';
import { obstacleToWriting } from '../../devices/obstacles.js';
import { specialFileOf } from '../../devices/output-file.js';
import type { FanObstacle } from '../../devices/output-rules.js';
import type { Sysfs } from '../../system/sysfs.js';

/** What a device's driver means for a config that uses it. */
export interface DriverNotes {
  obstacle?: FanObstacle;
  /** The words that the file takes, where it lists any. */
  choices?: string[];
  /** It is a power limit whose switch reads 0. */
  isLimitOff?: boolean;
  /** The fans that leave their firmware together with this one, itself included. */
  takenTogether?: { channel: string; realPath: string | undefined }[];
  /** It reads with an offset, and this label of the same chip does not. */
  trueLabel?: string;
}

/** `read` gives an empty text for a file that cannot be read. */
export async function notesOnOutput(
  sysfs: Sysfs,
  selector: Selector,
  located: Located,
  read: (path: string) => Promise<string>,
): Promise<DriverNotes> {
  const { directory, driver, readPath, fanChannel } = located;
  const choicesPath = specialFileOf(selector)?.choicesAt?.(readPath);
  const switchPath = limitSwitchOf(sysfs, readPath);
  const name = /\/pwm\d+_enable$/.test(readPath) ? sysfs.label(`${directory}/name`) : driver;
  const sharedMode = driverNamed(name).sharedModeFile?.(sysfs, directory);
  const sharesMode = sharedMode !== undefined && (fanChannel !== undefined || sharedMode === readPath);
  const fans = sharesMode ? [...fanFilesOf(sysfs, { directory, name })] : [];
  return {
    obstacle: obstacleToWriting(sysfs, selector, located),
    choices: choicesPath === undefined ? undefined : ((await read(choicesPath)).match(/\S+/g) ?? undefined),
    isLimitOff: switchPath !== undefined && (await read(switchPath)) === '0',
    takenTogether: fans.map(([channel, file]) => ({ channel, realPath: sysfs.realPath(`${directory}/${file}`) })),
  };
}

export function notesOnInput(sysfs: Sysfs, { directory, driver, readPath }: Located): DriverNotes {
  const { offsetInput } = driverNamed(driver);
  if (!offsetInput || sysfs.label(readPath.replace(/_input$/, '_label')) !== offsetInput.label) return {};
  const labels = sysfs.list(directory).filter((entry) => entry.endsWith('_label'));
  const { trueLabel } = offsetInput;
  return labels.some((entry) => sysfs.label(`${directory}/${entry}`) === trueLabel) ? { trueLabel } : {};
}
