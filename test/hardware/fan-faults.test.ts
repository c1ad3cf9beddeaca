import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MODELS, OUTPUTS } from '../support/drivers/index.js';
import { DUTIES, FanLife } from '../support/faults/fan-life.js';
import { restoreOn, useModelledMachines } from '../support/faults/processes.js';
import { pass } from '../support/virtual-daemon.js';

useModelledMachines();

const numRuns = Number(process.env.FAULT_RUNS ?? 60);
const seed = Number(process.env.FAULT_SEED ?? 1);

/** In seconds: the longest fault, and then time for a retry, a read-back and the kick of a stalled fan. */
const [LONGEST_FAULT, SETTLING] = [15, 50];

/** Those that one `pwm` resource drives with a duty. */
const FANS = OUTPUTS.filter((name) => {
  const device = new MODELS[name]();
  if (device.role !== 'fan' || device.isRawFile) return false;
  return /^<resource [^>]*type="pwm"[^>]*channel="pwm\d"[^>]*>$/.test(device.declareOutput('fan'));
});

const level = fc.nat(3);
const step = (action, detail = fc.constant(undefined)) => fc.record({ action: fc.constant(action), detail });
const fault = fc
  .tuple(
    fc.constantFrom({ error: 'EIO' }, { error: 'EIO', every: 2 }, { delay: 0.3 }, { delay: 1.5 }, { hangs: true }),
    fc.constantFrom({}, { only: 'write' }, { only: 'read' }, { file: '_input' }, { file: '_enable' }),
    fc.constantFrom({ seconds: 1 }, { seconds: 6 }, { seconds: LONGEST_FAULT }),
  )
  .map((parts) => Object.assign({}, ...parts));
const steps = fc.oneof(
  { weight: 5, arbitrary: step('heat', level) },
  { weight: 2, arbitrary: step('block', fc.boolean()) },
  { weight: 2, arbitrary: step('break', fault) },
  step('reload', fc.boolean()),
  step('crash', fc.boolean()),
  ...['sleep', 'renumber', 'addTwin', 'interfere'].map((action) => step(action)),
);
const histories = fc.record({
  setUp: fc.record({
    model: fc.constantFrom(...FANS),
    levels: fc.array(fc.constantFrom('auto', 'auto', 'off', 'low', 'low', 'high'), { minLength: 4, maxLength: 4 }),
    tach: fc.constantFrom('default', 'named', 'none'),
    hasStart: fc.boolean(),
    fallsSlowly: fc.boolean(),
    level,
  }),
  steps: fc.array(fc.tuple(steps, fc.constantFrom(0.1, 0.7, 2.5, 6, 20, 'until settled')), { maxLength: 10 }),
  isKilled: fc.boolean(),
});

/** Of several automatic modes, one that could never be read cannot be put back. Full speed takes its place. */
const isAsGoodAsItGets = ({ fan, hadLongFault }) =>
  fan.firmwareInCharge || (hadLongFault && fan.curveAscends && fan.isSafeAlone);

/** The promises that a fan breaks once all faults are over. */
function breaches(life) {
  const { fan, rotor, throttle, asked, tach, hasStart, hasFirmware } = life;
  const isThrottled = throttle.cooling > 0;
  if (asked === 'auto') {
    return {
      'auto has not reached the firmware': hasFirmware && !isAsGoodAsItGets(life),
      'auto leaves a hot machine to nobody': !hasFirmware && !fan.governor && life.level > 0 && fan.cooling < 1,
      'a fan that turns counts as stalled': rotor.isTurning && isThrottled,
    };
  }
  // One card stops its own fan.
  const shouldTurn = asked !== 'off' && !fan.curvePath;
  const isRead = tach !== 'none' && rotor.hasTachometer;
  // A fan that has never been seen to turn gets only one try, which a blocked rotor may use up.
  const isWatched = isRead && (tach === 'named' || rotor.wasSeenTurning);
  const canStart = isWatched || (!life.wasBlocked && (hasStart || isRead));
  const share = DUTIES[asked] / 255;
  return {
    'the firmware has the fan': fan.firmwareInCharge,
    'it has less than its duty': !fan.curvePath && fan.cooling < share - 0.06,
    'a pulse has not ended': !rotor.isBlocked && rotor.isTurning && asked === 'low' && fan.cooling > 0.6,
    'it has not been started': shouldTurn && canStart && !rotor.isBlocked && !rotor.isTurning,
    'its stall is not answered': shouldTurn && isWatched && rotor.isBlocked && !isThrottled,
    'a healthy fan counts as stalled': (rotor.isTurning || fan.cooling === 0) && isThrottled,
  };
}

async function live({ setUp, steps, isKilled }) {
  const life = new FanLife(setUp);
  const judge = (verdicts) => {
    const breach = Object.keys(verdicts).find((key) => verdicts[key]) ?? [...life.machine.misuses][0];
    if (!breach) return;
    const writes = life.machine.writes.slice(-12).map(({ t, text }) => `${t} s: ${text}`);
    throw new Error([breach, JSON.stringify(setUp), ...life.story, ...life.run.daemon.logs, ...writes].join('\n'));
  };
  const settle = async () => {
    await pass(LONGEST_FAULT + SETTLING);
    judge(breaches(life));
  };
  await life.start();
  for (const [{ action, detail }, wait] of steps) {
    life.tell(`${action} ${JSON.stringify(detail) ?? ''}`);
    await life[action](detail);
    await (wait === 'until settled' ? settle() : pass(wait));
  }
  await settle();

  life.tell(isKilled ? 'a kill, and restore' : 'a stop');
  const { fan, throttle, hasFirmware, asked } = life;
  const isBack = isKilled ? (await life.run.kill(), await restoreOn(life.machine)) : await life.run.stop();
  judge({
    'the exit has failed': isBack !== true,
    'the exit has left it without its firmware': hasFirmware && !isAsGoodAsItGets(life),
    'the exit has slowed it': !hasFirmware && fan.cooling < (DUTIES[asked] ?? 0) / 255,
    'the exit has left the throttle on': throttle.cooling > 0,
  });
}

test(
  'after any faults, a fan is with its firmware, turns or is known to be stalled',
  async () => {
    const result = await fc.check(fc.asyncProperty(histories, live), { numRuns, seed, unbiased: true });
    if (result.failed)
      expect.fail(`History ${result.numRuns} of FAULT_SEED=${seed}, cut down:\n${result.errorInstance.stack}`);
    expect(result.numRuns).toBe(numRuns);
  },
  120_000 + numRuns * 1000,
);
