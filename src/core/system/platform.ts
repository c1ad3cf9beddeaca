// What the core asks of the runtime apart from a daemon's `Host`. Another runtime replaces this file and `node/`.
export { backupTimerCommand } from './node/backup-timer-command.js';
export { environmentVariable } from './node/environment.js';
export { absolutePath, fileExists, readAtMost } from './node/files.js';
export { findProgram, isOnPath, type Program } from './node/find-program.js';
export { exposureOf, isRoot } from './node/ownership.js';
export { isAlive, ownIdentity, type ProcessIdentity } from './node/process-identity.js';
export { RealStateDirectory } from './node/real-state-directory.js';
