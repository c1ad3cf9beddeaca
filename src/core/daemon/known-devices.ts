import type { DeviceIdentity } from '../devices/device-identity.js';
import { DeviceTracker } from '../devices/device-tracker.js';
import { locate } from '../devices/locate.js';
import { type Selector, selectorKey } from '../devices/location.js';
import type { Sysfs } from '../system/sysfs.js';
import type { DeviceRecord } from './hand-back/state-file.js';

/** The devices that a crashed run's selectors stood for. A twin that has appeared since must not keep it from restarting. */
export class KnownDevices {
  constructor(private readonly records: DeviceRecord[] = []) {}

  identityOf(selector: Selector): DeviceIdentity | undefined {
    return this.records.find((each) => selectorKey(each.selector) === selectorKey(selector))?.identity;
  }

  /** The record only settles what the selector leaves open. */
  track(sysfs: Sysfs, selector: Selector): DeviceTracker {
    const identity = this.identityOf(selector);
    return new DeviceTracker(
      sysfs,
      selector,
      identity && locate(sysfs, selector).state === 'ambiguous' ? identity : undefined,
    );
  }
}
