import { between, Device, refuse } from './device.js';

const OFFERED = ['performance', 'balanced', 'low-power'];
const KNOWN = [...OFFERED, 'cool', 'quiet', 'balanced-performance'];

/** ACPI's platform profile: one word, which a hotkey changes too. */
export class PlatformProfile extends Device {
  role = 'throttle';
  isRawFile = true;
  getsBackWhatWasFound = true;
  profile = 'performance';

  get cooling() {
    return OFFERED.indexOf(this.profile) / (OFFERED.length - 1);
  }

  directories() {
    const platform_profile = { read: () => this.profile, write: (text) => this.choose(text.trim()) };
    const platform_profile_choices = { read: () => OFFERED.toReversed().join(' ') };
    return [{ path: '/sys/firmware/acpi', files: { platform_profile, platform_profile_choices } }];
  }

  choose(profile) {
    if (!KNOWN.includes(profile)) refuse('EINVAL');
    if (!OFFERED.includes(profile)) refuse('EOPNOTSUPP');
    this.profile = profile;
  }

  declareOutput(name) {
    return `<resource name="${name}" type="sysfs">/sys/firmware/acpi/platform_profile</resource>`;
  }

  valueFor(share) {
    return OFFERED[between(0, OFFERED.length - 1, share)];
  }

  interfere() {
    this.profile = 'performance';
  }

  leaveThrottled() {
    this.profile = 'low-power';
  }
}
