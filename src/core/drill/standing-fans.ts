import { fansBehind, inputsBehind, isStallSensor, outputsOfControl, watchersOf } from '../config/resources.js';
import type { Config, DeviceResource } from '../config/types.js';
import { readInteger } from '../devices/attribute-io.js';
import { tachometerChannel, tachometerPath } from '../devices/tachometer.js';
import { orUndefined } from '../base/errors.js';
import { dangersOf } from './dangers.js';
import { controlsOf } from './timing.js';
import type { Devices, DrilledZone } from './zones.js';

/**
 * A fan that stands now may be dead, or have the wrong `tach`. It would stall once the zone asks for it, and the config
 * may answer that with a halt. Describes each such halt.
 */
export async function haltsOnStandingFans(devices: Devices, zone: DrilledZone, config: Config): Promise<string[]> {
  const driven = watchersOf(config)
    .filter(({ sensor }) => inputsBehind(config, sensor).some((input) => zone.mayBeShownBy(input)))
    .flatMap(controlsOf)
    .flatMap((control) => outputsOfControl(config, control));
  const halts: string[] = [];
  for (const { name, sensor } of dangersOf(config)) {
    const stallSensors = inputsBehind(config, sensor).filter(isStallSensor);
    for (const fan of stallSensors.flatMap((each) => fansBehind(config, each))) {
      if (driven.includes(fan) && (await mayStand(devices, fan)))
        halts.push(`${name} of ${sensor}, since ${fan.name} does not turn now and might stall`);
    }
  }
  return halts;
}

/** Without a tachometer it never stalls. */
async function mayStand(devices: Devices, fan: DeviceResource): Promise<boolean> {
  const tachometer = tachometerChannel(fan.fan!, fan.selector.channel ?? '');
  const located = orUndefined(() => devices.track(fan).find());
  if (!tachometer || !located) return false;
  const path = tachometerPath(located, tachometer);
  return devices.sysfs.access(path).exists && !(await readInteger(devices.sysfs, path));
}
