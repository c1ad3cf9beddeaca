import { readIfPossible, writeInsistently } from '../../devices/attribute-io.js';
import { type ClassDevice, listCoolingDevices } from '../../devices/classes.js';
import { DeviceTracker } from '../../devices/device-tracker.js';
import { governingZones } from '../../devices/kernel-governors.js';
import type { Located } from '../../devices/location.js';
import { causeOf } from '../../base/errors.js';
import type { Log } from '../../system/log.js';
import { now } from '../../system/time.js';
import { ZoneFiles } from './zone-files.js';

/** How often, in seconds, a zone that cannot be read is checked for having been disabled. */
const ENABLE_PERIOD = 5;

/** Keeps a zone enabled. One that was found disabled is recorded, and so is disabled again on exit. */
export class ZoneMode {
  isDue = false;
  /** Its mode has been read once. From then on, only the kernel disables it. */
  private hasBeenSeen = false;
  private wasFoundDisabled = false;
  private checkedAt = -Infinity;
  private wasLost = false;
  private told = false;

  constructor(
    private readonly files: ZoneFiles,
    private readonly log: Log,
  ) {}

  /** The real paths of the files that it answers for, even if a crashed run recorded them. */
  get claims(): (string | undefined)[] {
    const { sysfs, originals } = this.files;
    const located = this.files.find();
    const mode = located && sysfs.realPath(`${located.directory}/mode`);
    const devices = originals.ofFile(mode) ? this.boundDevices(located!) : [];
    return [mode, ...devices.map((tracker) => tracker.writtenFile())];
  }

  /** The kernel disables a zone that keeps failing, and old Qualcomm zones fail while they are disabled. */
  noteReading(isLost: boolean): void {
    this.isDue ||= isLost || !this.hasBeenSeen ? now() >= this.checkedAt + ENABLE_PERIOD : this.wasLost;
    this.wasLost = isLost;
  }

  async enable(): Promise<void> {
    const { files } = this;
    const { sysfs } = files;
    this.isDue = false;
    this.checkedAt = now();
    const located = files.find();
    if (!located) return;
    const path = `${located.directory}/mode`;
    const mode = await readIfPossible(sysfs, path);
    const isFirstLook = !this.hasBeenSeen;
    this.hasBeenSeen ||= mode !== undefined || (sysfs.access(located.readPath).exists && !sysfs.access(path).exists);
    if (mode === undefined || mode === 'enabled') return;
    this.wasFoundDisabled ||= isFirstLook;
    // The record of a zone that was away during a reload has been handed back on its return.
    if (this.wasFoundDisabled) await this.recordAsDisabled(located, mode);
    const outcome = await files
      .inTurn(path, () => writeInsistently(sysfs, path, 'enabled'))
      .then(
        () => 'It is enabled now.',
        (error) => `It cannot be enabled: ${causeOf(error)}.`,
      );
    if (!this.told && !files.closed) this.log('notice', `The zone of ${files.resource.name} was ${mode}. ${outcome}`);
    this.told = true;
  }

  /** The kernel's governor acts while the zone is enabled, and leaves its devices as they are when it is disabled. */
  private async recordAsDisabled(located: Located, mode: string): Promise<void> {
    const { files } = this;
    for (const tracker of this.boundDevices(located)) {
      const value = await readIfPossible(files.access.calls.neighbours, tracker.selector.path!);
      if (value !== undefined) files.record(tracker, tracker.identity?.name ?? 'cooling device', 'restore', value);
    }
    files.record(files.track(`${located.directory}/mode`), 'mode', 'restore', mode);
  }

  private boundDevices({ directory }: Located): DeviceTracker[] {
    const { sysfs } = this.files;
    const [own, governed] = [sysfs.realPath(directory), governingZones(sysfs)];
    const isBound = (device: ClassDevice) =>
      governed.get(sysfs.realPath(device.directory) ?? '')?.some(({ zone }) => sysfs.realPath(zone.directory) === own);
    return listCoolingDevices(sysfs)
      .filter(isBound)
      .map((device) => this.files.track(`${device.directory}/cur_state`));
  }
}
