import type { DriverOddities } from '../driver.js';

/** Intel's and AMD's own cpufreq drivers. They keep a cap as it was written, and apply it again when turbo returns. */
export const pstate: DriverOddities = {
  names: /^(intel_pstate|intel_cpufreq|amd[-_]pstate.*)$/,
  maximumFollowsTurbo: true,
  protectsItself: { usualCelsius: 95, highestCelsius: 105 },
  turboSwitch: { path: '/sys/devices/system/cpu/intel_pstate/no_turbo', off: '1' },
  turboFrequencyFile: 'amd_pstate_max_freq',
};
