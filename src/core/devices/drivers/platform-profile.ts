import type { DriverOddities } from '../driver.js';

/** ACPI's platform profile. It holds one word, so the rules of a plain file put back the one that was found. */
export const platformProfile: DriverOddities = {
  files: [
    { paths: /\/firmware\/acpi\/platform_profile$/, choicesAt: (path) => `${path}_choices`, yieldsAtRest: true },
    // Later kernels have one of these for each driver as well.
    {
      paths: /\/platform-profile-\d+\/profile$/,
      choicesAt: (path) => path.replace(/profile$/, 'choices'),
      yieldsAtRest: true,
    },
  ],
};
