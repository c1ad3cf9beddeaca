/** What the daemon promises, in seconds. The hardware tests allow these times and no others. */

/** From a decision until a healthy output has its value, whatever else hangs or fails. */
export const APPLY = 0.5;
/** Between two polls of a sensor that has no `interval`. */
export const POLL = 2;
/** Until a read that hangs counts as failed. */
export const HUNG_READ = 5;
/** From a failed read until `protect` acts, unless the config sets `grace`. */
export const GRACE = 10;
/** Between two steps of a governor. */
export const GOVERNOR_PERIOD = 1;
/** Between two tries of a write that fails. */
export const RETRY = 0.5;
/** The same once it has failed for `LONG_FAILURE`. */
export const RETRY_LATER = 2;
export const LONG_FAILURE = 30;
/** The same at its longest, where the driver refuses the value or a program fails. */
export const RETRY_AFTER_REFUSAL = 30;
export const REFUSALS = ['EINVAL', 'ERANGE', 'EACCES', 'EROFS', 'ENODATA'];
/** Until a change that someone else made is undone. */
export const UNDO = 4.5;
/** The same while every control rests at level 0. */
export const UNDO_AT_REST = 17;
/** From a start until every output with a vote has its value. */
export const START = 1;
/** From the request to stop until the exit. */
export const STOP = 25;
/** A stop gives up on a driver once no call has ended for this long. */
export const SILENT_DRIVER = 5;
/** Not a time: a setting that is off by no more than this share is taken for the driver's rounding, and left. */
export const ROUNDING = 0.02;
/** The service manager's watchdog in these tests. */
export const WATCHDOG = 30;
