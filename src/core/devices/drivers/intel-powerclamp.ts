import type { DriverOddities } from '../driver.js';

/** Forced idling. Its state is the share of time spent idle, in percent. */
export const intelPowerclamp: DriverOddities = {
  names: /^intel_powerclamp$/,
  // It gives -1, a cut target or a measured share.
  showsExactState: false,
  statesPerLevel: 10,
  stateLimit: { state: 50, option: 'max_idle' },
};
