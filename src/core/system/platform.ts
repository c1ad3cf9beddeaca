// What the core asks of the machine apart from a daemon's `Host`.
export { backupTimerCommand } from '#runtime/backup-timer-command';
export { environment, powerOffAtOnce, programVersion } from '#runtime/process';
export { isAndroid, stateDirectoryIn } from './linux/android.js';
export { findProgram, isOnPath, type Program } from './linux/find-program.js';
export { exposureOf, isRoot } from './linux/ownership.js';
export { absolutePath } from './linux/paths.js';
export { isAlive, ownIdentity, type ProcessIdentity } from './linux/process-identity.js';
export { RealStateDirectory } from './linux/real-state-directory.js';
export { fileExists, isSameFile, readAtMost } from './linux/whole-files.js';
