import { expect, test } from 'vitest';
import { runClosedLoop } from '../../../../src/core/sim/plant/index.js';
import { boardFiles } from '../../../support/board.js';
import { configOf } from '../../../support/config.js';
import { board } from '../../../support/plants.js';
import { fanConfig, turningFan } from '../../../support/turning-fan.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../../support/virtual-daemon.js';

useVirtualTime();

const FAN = {
  name: 'fan',
  from: 'case',
  to: 'ambient',
  resistance: 2,
  duty: 0.5,
  startDuty: 110 / 255,
  stopDuty: 40 / 255,
};
/** In seconds. The daemon's tachometer lags, and is read less evenly. */
const LAG = 5;
const isOfFan = ({ event }) => event.startsWith('fan-');

test.each([
  ['starts by itself', 200],
  ['needs the next kick', 85],
])('the daemon and a simulation tell the same stall of a fan that %s once it is free', async (_, duty) => {
  const xml = fanConfig([duty], { fan: 'start="120"' });
  const machine = fakeMachine(boardFiles());
  const rotor = turningFan(machine);
  const daemon = await startDaemon(machine, xml);
  for (const isBlocked of [false, true, false, false]) {
    rotor.isBlocked = isBlocked;
    await pass(20);
  }

  const simulated = [];
  const options = { duration: 80, stalls: [{ fan: 'fan', from: 20, to: 40 }] };
  runClosedLoop(configOf(xml), board({ fans: [FAN] }), options, (_, __, events) =>
    simulated.push(...events.filter(isOfFan)),
  );
  expect(simulated.map(({ event }) => event)).toEqual(['fan-stalled', 'fan-recovered']);
  expect(daemon.events.filter(isOfFan)).toEqual(
    simulated.map((event) => ({ ...event, t: expect.toSatisfy((t) => Math.abs(t - event.t) <= LAG) })),
  );
});
