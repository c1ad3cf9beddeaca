import { ROOM_TEMPERATURE } from '../drivers/device.js';
import { APPLY, GRACE, HUNG_READ, POLL, ROUNDING, START, WATCHDOG } from './bounds.js';
import { HALT_SMOOTH_TIME, SMOOTH_TIME } from './config-text.js';
import { OVERHEATED } from './events.js';
import { loopsDriving } from './layout.js';
import { TICK } from './machine.js';
import { breakagesOf, excusesFor } from './output-excuses.js';

/** Every voter of these configs is back at level 0 after this many seconds at room temperature. */
const CALM_TIME = 30;

export const percent = (cooling) => `${Math.round(cooling * 100)} %`;
const covers = (spans, t) => spans.some(({ from, to }) => t >= from && t <= to);

/** What must hold while the daemon runs. Each rule yields its breaches, as `{ t, device, text }`. */
export const RUNNING_RULES = {
  *'cools no less than without the faults'({ life, sights, reference }) {
    for (const [index, device] of life.layout.outputs.entries()) {
      const excuses = excusesFor(life, device);
      const feeding = sightsFeeding(life, sights, device);
      const isShort = ({ t, cooling }) => cooling[index] < reference(t)[index].least * (1 - ROUNDING);
      const breach = life.samples.find(
        (sample) =>
          isShort(sample) && !covers(excuses, sample.t) && !feeding.every((sight) => hasNoVote(life, sight, sample.t)),
      );
      if (!breach) continue;
      const { t, cooling } = breach;
      yield { t, device, text: `cools at ${percent(cooling[index])}, not ${percent(reference(t)[index].least)}` };
    }
  },

  *'applies a decision at once'({ life }) {
    for (const [index, device] of life.layout.outputs.entries()) {
      const controls = loopsDriving(life.layout, device).map((loop) => `control${life.layout.loops.indexOf(loop)}`);
      const decisions = life.events.filter(({ event, control }) => event === 'halt' || controls.includes(control));
      const reasonsToWrite = [
        ...decisions.map(({ t }) => ({ from: t - 2 * TICK, to: t + APPLY })),
        ...[...life.starts.map(({ t }) => t), ...life.reloads].map((t) => ({ from: t, to: t + START })),
        ...excusesFor(life, device),
      ];
      const raisesCooling = (t) => {
        const next = life.samples.findIndex((sample) => sample.t > t);
        const before = life.samples.findLast((sample) => sample.t < t)?.cooling[index];
        return life.samples[next]?.cooling[index] * (1 - ROUNDING) > before;
      };
      const isRaisedByOthers = (t) =>
        life.outsideChanges.some((change) => change.device === device && Math.abs(change.t - t) <= TICK);
      const late = life.machine.writes.find(
        ({ device: target, t }) =>
          target === device &&
          t < life.endedAt - TICK &&
          !covers(reasonsToWrite, t) &&
          raisesCooling(t) &&
          !isRaisedByOthers(t),
      );
      if (late) yield { t: late.t, device, text: `got ${late.text} more than ${APPLY} s after the decision` };
    }
  },

  *'calms down once all is cold and well'({ life, sights, reference }) {
    for (const [index, device] of life.layout.outputs.entries()) {
      const excuses = excusesFor(life, device);
      const feeding = sightsFeeding(life, sights, device);
      const isCalm = (sight, t) =>
        sight.readSince(t - CALM_TIME) > 0 &&
        !sight.spells.some(({ from, to }) => from <= t && to >= t - CALM_TIME - sight.lead) &&
        sight.temperaturesBetween(t - CALM_TIME - sight.lead, t).every((celsius) => celsius === ROOM_TEMPERATURE);
      const wasRaised = (t) =>
        life.outsideChanges.some((change) => change.device === device && change.isRaise && change.t <= t);
      const breach = life.samples.find(
        ({ t, cooling }) =>
          cooling[index] > reference(t)[index].most * (1 + ROUNDING) &&
          feeding.every((sight) => isCalm(sight, t)) &&
          !(covers(excuses, t) || wasRaised(t) || life.hasHalted || device.governor),
      );
      if (breach) yield { t: breach.t, device, text: `still cools at ${percent(breach.cooling[index])}` };
    }
  },

  *"lets someone else's raise of a cooling device stand"({ life }) {
    for (const { t, device, cooling } of life.outsideChanges.filter((each) => each.isRaise && each.device.raise)) {
      // It stands until the daemon has a value of its own to write.
      const ends = [
        ...life.events
          .filter(({ resource }) => resource === device.name)
          .map((event) => ({ from: event.t - TICK, to: event.t + APPLY })),
        ...life.outsideChanges
          .filter((each) => each.device === device && each.t >= t && each.cooling < cooling)
          .map((each) => ({ from: each.t, to: each.t })),
        ...[...life.starts.map((start) => start.t), ...life.reloads, ...life.sleeps].map((from) => ({
          from,
          to: from + POLL + START,
        })),
        ...excusesFor(life, device).filter(({ from }) =>
          breakagesOf(life, device).some((spell) => spell.from === from),
        ),
      ];
      const end = Math.min(...ends.filter(({ to }) => to >= t).map(({ from }) => from));
      const index = life.layout.outputs.indexOf(device);
      const breach = life.samples.find((sample) => sample.t > t && sample.t < end && sample.cooling[index] < cooling);
      if (breach)
        yield {
          t: breach.t,
          device,
          text: `was put back from ${percent(cooling)} to ${percent(breach.cooling[index])}`,
        };
    }
  },

  *'halts only as it would without the faults'({ life, sights: [sight] }) {
    for (const { t } of life.events.filter(({ event }) => event === 'halt')) {
      const awakeSince = Math.max(0, ...life.sleeps.filter((time) => time < t));
      const hot = sight.changes.find((change) => change.t >= awakeSince && change.celsius === OVERHEATED);
      const staysHot =
        life.sleeps.includes(awakeSince) && sight.temperaturesBetween(awakeSince + TICK, t)[0] === OVERHEATED;
      if (!staysHot && !(hot?.t + life.layout.halt.delay <= t + TICK)) yield { t, text: 'it halted' };
    }
  },

  *'halts when it has seen the overheating for the whole delay'({ life, sights: [sight] }) {
    const { halt } = life.layout;
    if (!halt || life.hasHalted) return;
    const time = sight.lag + 4 * SMOOTH_TIME + (halt.isSmoothed ? 2 * HALT_SMOOTH_TIME : 0) + halt.delay;
    const breach = life.samples.find(
      ({ t }) =>
        t > time &&
        sight.temperaturesBetween(t - time, t).every((celsius) => celsius === OVERHEATED) &&
        !sight.spells.some(({ from, to, fault }) => from <= t && to + (fault?.delay ?? 0) >= t - time),
    );
    if (breach) yield { t: breach.t, text: 'it has not halted' };
  },

  *'keeps running'({ life, sights }) {
    const t = life.gaveUpAt;
    if (t === undefined) return;
    // A first start may give up, once no sensor has answered for a whole grace.
    const freshStart = life.starts.findLast(({ hasNoRecord }) => hasNoRecord).t;
    const mayGiveUp = t >= life.starts.at(-1).t + GRACE && sights.every((sight) => sight.readSince(t) <= freshStart);
    if (!mayGiveUp) yield { t, text: `it ended: ${String(life.run.daemon.outcome).split('\n')[0]}` };
  },

  *'feeds the watchdog'({ life }) {
    for (const { t: started, run } of life.starts) {
      const killed = life.spells.find(({ kind, from }) => kind === 'down' && from >= started)?.from;
      const end = killed ?? life.gaveUpAt ?? life.endedAt;
      const times = [...run.heartbeats.filter((t) => t < end), end];
      const t = times.find((time, index) => times[index + 1] - time > WATCHDOG && !cannotAct(life, time + POLL));
      if (t !== undefined) yield { t, text: `there was no sign of life for ${WATCHDOG} s` };
    }
  },
};

/** With every output hung, it is right to let the service manager step in. */
function cannotAct(life, t) {
  const hangs = ({ fault, from, to }) => (fault?.hangs || fault?.delay > HUNG_READ) && from <= t + WATCHDOG && to >= t;
  return life.layout.outputs.every((device) => breakagesOf(life, device).some(hangs));
}

function sightsFeeding({ layout }, sights, output) {
  const sensors = loopsDriving(layout, output).flatMap((loop) => loop.sensors);
  return sensors.map((sensor) => sights[layout.sensors.indexOf(sensor)]);
}

/** A control writes nothing until its first vote. After a crash that it knows of, `protect` votes at once. */
function hasNoVote(life, sight, t) {
  const since = sight.newsSince(t);
  const isFresh = ({ hasNoRecord, isDamaged }) => hasNoRecord || (isDamaged && !sight.protects);
  return life.starts.some((start) => isFresh(start) && start.t >= since && start.t <= t);
}
