export { bindPlant, describeBinding } from './binding.js';
export { type ClosedLoopOptions, type ClosedLoopResult, runClosedLoop } from './closed-loop.js';
export { loadPlant } from './load.js';
export { BUILT_IN_LOADS, type LoadProfile } from './load-profile.js';
export { NO_DAEMON } from './no-daemon.js';
export { openLoad } from './open-load.js';
export type { Plant } from './types.js';
