/** All that the hardware tests take from the product, apart from `startDaemon`. */
export { RESOURCE_TYPES } from '../../../src/core/config/resources.js';
export { restoreAfterCrash } from '../../../src/core/daemon/hand-back/restore.js';
export { default as CONFIG_SCHEMA } from '../../../schema/config.schema.json';

export const STATE_FILE = 'state.json';
