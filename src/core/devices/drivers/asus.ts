import type { DriverOddities } from '../driver.js';

/** ASUS laptops. Only old ones have a duty to write. */
export const asus: DriverOddities = {
  names: /^asus$/,
  automaticMode: 2,
  fanObstacle(sysfs, directory, channel) {
    const has = (file: string) => sysfs.access(`${directory}/${file}`).exists;
    if (has(channel) || !has(`${channel}_enable`)) return undefined;
    return {
      reason: `the chip has no ${channel}, only a switch between its firmware and full speed`,
      remedy: `Use channel="${channel}_enable", where 0 leaves the fan to its firmware and any other duty is full speed.`,
    };
  },
};
