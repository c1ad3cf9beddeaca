import { isDevice, writtenResources } from '../config/resources.js';
import type { Config } from '../config/types.js';
import { locate } from '../devices/locate.js';
import { obstacleToWriting } from '../devices/obstacles.js';
import type { Sysfs } from '../system/sysfs.js';

/** A line for each of the config's fans whose driver will not obey, with what to do about it. */
export function describeObstacles(sysfs: Sysfs, config: Config): string[] {
  return writtenResources(config)
    .filter(isDevice)
    .flatMap(({ name, selector }) => {
      const location = locate(sysfs, selector);
      if (location.state === 'missing' && location.remedy !== undefined)
        return `${name} cannot be driven: ${location.problem}. ${location.remedy}`;
      const obstacle = location.state === 'found' ? obstacleToWriting(sysfs, selector, location) : undefined;
      if (!obstacle) return [];
      return `${name} ${obstacle.mayWork ? 'may not obey' : 'cannot be driven'}: ${obstacle.reason}. ${obstacle.remedy}`;
    });
}
