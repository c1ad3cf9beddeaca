import type { BesideLoop } from '../runtime.js';

/** Node cannot, and is fast enough without. */
export const besideLoop: BesideLoop | undefined = undefined;
