import { isDevice } from '../../config/resources.js';
import type { DeviceResource } from '../../config/types.js';
import { NO_TACHOMETER } from '../../devices/fan-settings.js';
import type { ChannelSelector } from '../../devices/hwmon-channel.js';
import { tachometerChannel } from '../../devices/tachometer.js';
import { groupBy } from '../../base/group-by.js';
import { fileKey } from '../analysis/outputs.js';
import type { Rule } from '../rule.js';

export const sharedTachometer: Rule = {
  code: 'shared-tachometer',
  severity: 'warning',
  summary: 'Two fans have one tachometer.',
  *check(config) {
    const fans = [...config.resourceByName.values()].filter(isDevice).filter(tachometerOf);
    for (const [first, ...others] of groupBy(fans, tachometerKey).values()) {
      // Two names for one fan are no mistake.
      for (const fan of others.filter((each) => fileKey(each) !== fileKey(first!))) {
        const byDefault = [first!, fan].find((each) => each.fan!.tach === undefined);
        yield {
          at: fan.element,
          message: `"${first!.name}" and "${fan.name}" both have the tachometer ${tachometerOf(fan)}${byDefault ? `, "${byDefault.name}" by default` : ''}. It counts only one of them, so the other may stall unnoticed, or be taken for stalled while it turns.`,
          hint: `Give each its own tach, or tach="${NO_TACHOMETER}". "thermanager calibrate" finds which is which.`,
        };
      }
    }
  },
};

function tachometerOf({ fan, selector }: DeviceResource): string | undefined {
  return fan && tachometerChannel(fan, (selector as ChannelSelector).channel ?? '');
}

function tachometerKey(fan: DeviceResource): string {
  const { chip, device } = fan.selector as ChannelSelector;
  return JSON.stringify([chip, device, tachometerOf(fan)]);
}
