import { inputsBehind, isDevice } from '../../config/resources.js';
import type { Resource } from '../../config/types.js';
import { driverNamed } from '../../devices/drivers/index.js';
import { perName } from './memo.js';
import { sameScaleAs } from './scale.js';

const PROCESSOR = /(?<![a-z])(cpu|gpu|soc|core|coretemp|k10temp|amdgpu|package|pkg|cluster)(?![a-z])/i;
const DISK = /disk|drive|hdd|smartctl/i;

/** By what the config or the kernel calls it. */
export const isProcessor = perName(
  (config, sensor) =>
    !driveBehind(config, sensor) &&
    sameScaleAs(config, sensor).some(({ element: { attributes } }) =>
      PROCESSOR.test([attributes.name, attributes.zone, attributes.chip].join(' ')),
    ),
);

export type Drive = 'flash drive' | 'disk';

/** What all inputs of a sensor are, where their driver tells. */
export const driveBehind = perName((config, sensor): Drive | undefined => {
  const drives = new Set(inputsBehind(config, sensor).map(driveOf));
  if (drives.size === 0 || drives.has(undefined)) return undefined;
  return drives.has('flash drive') ? 'flash drive' : 'disk';
});

function driveOf(input: Resource): Drive | undefined {
  if (!isDevice(input)) return undefined;
  const { chip, channel = 'temp1', label = 'Composite' } = input.selector;
  const { isFlashDrive, readingKeepsDiskAwake } = driverNamed(chip);
  if (readingKeepsDiskAwake) return 'disk';
  // Its other inputs are spots on the controller, which run far hotter.
  return isFlashDrive && channel === 'temp1' && label === 'Composite' ? 'flash drive' : undefined;
}

/** Such a one may be read seldom on purpose, to let it sleep. */
export const mayBeDisk = perName((config, sensor) =>
  inputsBehind(config, sensor).some((input) => {
    const drive = driveOf(input);
    return drive ? drive === 'disk' : DISK.test([sensor, input.name, ...('words' in input ? input.words : [])].join());
  }),
);
