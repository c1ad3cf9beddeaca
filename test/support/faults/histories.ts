import fc from 'fast-check';
import { ROOM_TEMPERATURE } from '../drivers/device.js';
import { OUTPUTS, SENSORS } from '../drivers/index.js';
import { VOTERS } from './voters.js';

/** In °C. 57, 72 and 82 lie inside the configs' bands, where a level depends on what came before. */
const TEMPERATURES = [ROOM_TEMPERATURE, ROOM_TEMPERATURE, 50, 57, 72, 72, 77, 82, 82, 95, 95, 95];
const MOST_SENSORS = 6;

const weighted = (...choices) => fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const rarely = (oneIn) => fc.nat(oneIn - 1).map((number) => number === oneIn - 1);
const record = (fields) => fc.record(fields, { noNullPrototype: true });
const kind = (name, fields = {}) => record({ kind: fc.constant(name), ...fields });

/** One sensor, or a union of two, that votes for one control. */
const loop = record({
  sensors: fc.tuple(fc.constantFrom(...SENSORS), fc.constantFrom(...SENSORS)),
  readThrough: fc.constantFrom('nothing', 'nothing', 'alias', 'deadband', 'smooth', 'linear', 'union'),
  hasInterval: rarely(6),
  voter: fc.constantFrom('thresholds', 'thresholds', ...Object.keys(VOTERS)),
  onLoss: fc.constantFrom('protect', 'protect', 'protect', 'hold'),
  topLevel: fc.integer({ min: 2, max: 6 }),
  outputs: fc.array(fc.constantFrom(...OUTPUTS), { minLength: 1, maxLength: 3 }),
  writeThrough: fc.constantFrom('nothing', 'nothing', 'alias', 'deadband', 'union'),
  sharesOutput: rarely(3),
  notice: fc.constantFrom(undefined, 'echo', 'intent'),
});

/** A number that picks one of the devices to which an event can happen. Favouring two makes their troubles meet. */
const pick = fc.oneof(fc.nat(1), fc.nat(59));
const seconds = fc.constantFrom(0.25, 1, 3, 8, 12, 20, 20, 40, Infinity, Infinity);
const temperatures = fc.array(fc.constantFrom(...TEMPERATURES), { minLength: MOST_SENSORS, maxLength: MOST_SENSORS });
const only = fc.constantFrom(undefined, undefined, 'write', 'read');
const error = fc.constantFrom('EIO', 'EIO', 'EAGAIN', 'ENODATA', 'EBUSY', 'ENXIO', 'EINVAL');

const callFault = fc.oneof(
  record({ error, only, delay: fc.constantFrom(0, 0, 0.1, 1), every: fc.constantFrom(1, 1, 1, 2, 3) }),
  record({ error: fc.constant('EIO'), only, times: fc.constantFrom(1, 2), file: fc.constantFrom('', '_enable') }),
  record({ delay: fc.constantFrom(0.1, 1, 1.5, 3, 8), only }),
  record({ hangs: fc.constant(true), only }),
);

const newTemperatures = kind('temperatures', { celsius: temperatures });
const brokenCalls = kind('calls', { pick, seconds, fault: callFault });

const event = weighted(
  [12, newTemperatures],
  [10, brokenCalls],
  [4, kind('falseReading', { pick, seconds, which: pick })],
  [2, kind('unplug', { pick, seconds, resets: fc.boolean() })],
  [2, kind('renumber', { pick, resets: fc.boolean() })],
  [2, kind('twin', { pick, seconds })],
  [3, kind('interfere', { pick })],
  [1, kind('raise', { pick })],
  [1, kind('passingLimit', { pick, seconds })],
  [1, kind('sleep', { seconds: fc.constantFrom(30, 8 * 3600) })],
  [2, kind('reload', { pick, config: fc.constantFrom('same', 'malformed', 'mistyped') })],
  [3, kind('crash', { seconds: fc.constantFrom(0, 1, 5), damagesState: rarely(5) })],
  [1, kind('fullDisk', { seconds })],
  [3, kind('overheat', { sleepsOnceArmed: fc.constantFrom(undefined, undefined, 1, 4) })],
);

const wait = weighted([25, fc.constantFrom(0, 0, 0.25, 1, 2.5, 6, 6, 12, 12, 25, 45)], [1, fc.constant(240)]);
const steps = (events, waits, maxLength) =>
  fc.array(record({ event: events, wait: waits }), { maxLength, size: 'max' });

/** A machine, a config for it, and what happens to them: each step is an event and the seconds until the next. */
export const histories = record({
  loops: fc.array(loop, { minLength: 1, maxLength: 3 }),
  halt: fc.option(record({ delay: fc.constantFrom(5, 30), isSmoothed: fc.boolean() }), { nil: undefined, freq: 2 }),
  isFoundThrottled: rarely(3),
  serialises: rarely(3),
  celsius: temperatures,
  beforeStart: steps(fc.oneof(event, brokenCalls), fc.constant(0), 2),
  firstWait: wait,
  steps: steps(event, wait, 16),
  // An exit is most delicate while calls are under way.
  beforeExit: steps(fc.oneof(brokenCalls, newTemperatures), fc.constantFrom(0, 0.25, 1, 2.5), 3),
  exit: fc.constantFrom('stop', 'stop', 'stop', 'throwError', 'killAndRestore'),
});
