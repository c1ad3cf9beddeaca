// The bounds on how long one device can keep another waiting, in seconds. No device can use up what another needs.
//
// - A sensor has one read in flight at most, and an output or a zone one read and one write. Each has a thread.
//   A fan's tachometer counts as a sensor.
// - An output has one step's values waiting at most. A later step's replace them.
// - Writes keep their order only while that is quick, and retries have a queue of their own.

/** A call that has not returned after this long counts as failed. It cannot be cancelled, so none follows it. */
export const CALL_TIME_LIMIT = 5;

/** A step waits this long for its readings. One that comes later gets a step of its own. */
export const READ_PATIENCE = 0.03;
/** The same at the start, on a reload and after a sleep, so that levels are settled from all sensors. */
export const FIRST_READ_PATIENCE = 0.25;

/** A write waits this long for each one before it, and this long for all of them. */
export const WRITE_ORDER_PATIENCE = { each: 0.1, all: 0.3 };
/** A shared output is lowered once the kernel's zones say that it may be. A write waits less for them than a check. */
export const KERNEL_DEMAND_PATIENCE = { write: 0.15, check: 30 };

/** Taking a fan over waits this long to learn whether it turns. */
export const TACHOMETER_PATIENCE = 0.05;
/** A low duty for a fan that is not seen to turn waits this long to learn whether something else has had the fan. */
export const DISTURBANCE_PATIENCE = 0.75;

/** A failed write is tried again after `soon`. That grows to `later` after a while, or to `refused` if the driver objects. */
export const RETRY_PAUSE = { soon: 0.5, later: 2, laterAfter: 30, refused: 30 };
/** After this long of failed writes, a fan is left to its firmware between the tries. */
export const LONGEST_UNDRIVEN = 5;
/** A fan whose mode cannot be read is not taken from its firmware for this long, since it could not be handed back. */
export const LONGEST_UNKNOWN_MODE = 10;
/** A value that has not reached its output after this long is reported. */
export const LATE_WRITE = 1;

/** Handing back goes on while some call ends every `CALL_TIME_LIMIT`, but no longer than this. The unit allows 35. */
export const HAND_BACK_TIME_LIMIT = 25;
/** A hand-back that fails is tried this often, with this pause between. */
export const HAND_BACK_TRIES = { count: 6, pause: 0.2 };
/** Files of one device are handed back in order, unless one takes longer than this. */
export const HAND_BACK_ORDER_PATIENCE = 4;
