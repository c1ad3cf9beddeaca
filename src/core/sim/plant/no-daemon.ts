import { parseConfig } from '../../config/parse.js';
import type { Config } from '../../config/types.js';
import { decodeSource } from '../../text/source.js';

/** Stands in for a config's file. */
export const NO_DAEMON_NAME = 'none';

/** A config that does nothing, and so leaves a plant to its firmware: the baseline for any other. */
export const NO_DAEMON: Config = parseConfig(decodeSource(Buffer.from('<thermanager/>'), 'no daemon')).config!;
