import { POLL } from './bounds.js';
import { HIGHEST_READING, mistype } from './config-text.js';
import { loopReading } from './layout.js';
import { STATE_FILE } from './product.js';
import { isAnonymous, isNumbered, Stranger, twinOf } from './stranger.js';

/** In °C: well above the halt's trigger, and inside its band. */
export const OVERHEATED = 120;
export const EASED = 100;

const DEVICE_FAULTS = ['calls', 'falseReading', 'unplug'];

/** What each event of a history does to a `Life`. One that makes no sense at that moment does nothing. */
export const EVENTS = {
  temperatures(life, { celsius }) {
    // Only a sleep ends an overheating, so that the history without faults halts too.
    const [first, ...others] = celsius;
    const isOverheated = life.layout.sensors[0].celsius >= EASED;
    life.setTemperatures([isOverheated ? EASED : first, ...others]);
  },

  overheat(life, { sleepsOnceArmed }) {
    if (!life.layout.halt) return;
    life.setTemperatures(life.layout.sensors.map(({ celsius }, index) => (index === 0 ? OVERHEATED : celsius)));
    if (sleepsOnceArmed === undefined) return;
    life.onArmed = () => {
      life.onArmed = undefined;
      life.pending.push({ t: life.now + sleepsOnceArmed, act: () => EVENTS.sleep(life, { seconds: 8 * 3600 }) });
    };
  },

  calls(life, { pick, seconds, fault }) {
    const device = choose(healthy(life), pick);
    if (!device) return;
    life.machine.break(device, fault);
    const text = `${device.name}: ${describe(fault)}`;
    life.beginSpell({ kind: 'calls', device, fault }, seconds, text, () => life.machine.mend(device));
  },

  falseReading(life, { pick, seconds, which }) {
    const device = choose(healthy(life), pick, (each) => life.layout.sensors.includes(each));
    if (!device) return;
    device.falseReading = choose([...device.sentinels, (HIGHEST_READING + 2) * device.perDegree], which);
    const text = `${device.name} reads "${device.falseReading}"`;
    const isInvalid = device.sentinels.includes(device.falseReading);
    life.beginSpell(
      { kind: 'falseReading', device, isInvalid },
      seconds,
      text,
      () => (device.falseReading = undefined),
    );
  },

  unplug(life, { pick, seconds, resets }) {
    const device = choose(healthy(life), pick, (each) => !each.program && canBeToldFromTwin(life, each));
    if (!device) return;
    life.machine.unplug(device);
    life.beginSpell({ kind: 'unplug', device }, seconds, `${device.name} is unplugged${andReset(resets)}`, () => {
      life.machine.plug(device);
      comeBack(life, device, resets);
    });
  },

  renumber(life, { pick, resets }) {
    const device = choose(healthy(life), pick, (each) => isNumbered(each) && canBeToldFromTwin(life, each));
    if (!device) return;
    const stranger = new Stranger(device, life.bystanders.length);
    life.bystanders.push(stranger);
    life.machine.renumber(device, stranger);
    life.beginSpell({ kind: 'unplug', device }, 0, `${device.name} is renumbered${andReset(resets)}`);
    comeBack(life, device, resets);
  },

  twin(life, { pick, seconds }) {
    // The daemon must have had the chance to meet the first one alone. Where only its number tells it from a twin,
    // that must still be the number on record.
    const since = life.now - 2 * POLL;
    const isInDoubt = (device) =>
      life.spells.some(
        (spell) => spell.device === device && spell.kind === 'unplug' && (spell.to > since || isAnonymous(device)),
      );
    const device = choose(
      life.layout.devices,
      pick,
      (each) => twinOf(each) && !isInDoubt(each) && !hasTwin(life, each),
    );
    if (!device || !life.run || life.starts.at(-1).t > since) return;
    const twin = twinOf(device);
    life.bystanders.push(twin);
    life.machine.plug(twin, 0);
    life.beginSpell({ kind: 'twin', device }, seconds, `${device.name} gets a twin`, () => life.machine.unplug(twin));
  },

  interfere(life, { pick }) {
    const device = choose(life.layout.outputs, pick, (each) => each.interfere);
    if (!device) return;
    device.interfere();
    life.noteChange(device);
    life.tell(`firmware or another program takes ${device.name}`);
  },

  raise(life, { pick }) {
    const device = choose(life.layout.outputs, pick, (each) => each.raise);
    if (!device) return;
    const before = device.cooling;
    device.raise();
    life.noteChange(device, before);
    life.tell(`someone raises ${device.name}`);
  },

  passingLimit(life, { pick, seconds }) {
    const device = choose(life.layout.outputs, pick, (each) => each.limitForAWhile);
    if (!device || life.spellsNow('passingLimit').length > 0) return;
    device.limitForAWhile(true);
    const text = `the kernel limits ${device.name}, or its turbo is off`;
    life.beginSpell({ kind: 'passingLimit', device }, seconds, text, () => device.limitForAWhile(false));
  },

  sleep(life, { seconds }) {
    life.observe();
    if (!life.run || life.hasHalted) return;
    life.tell(`the machine sleeps for ${seconds} s`);
    life.sleeps.push(life.now);
    if (life.layout.sensors[0].celsius >= EASED) life.coolDown();
    life.machine.sleep(seconds);
    for (const device of life.layout.outputs) life.noteChange(device);
  },

  async reload(life, { pick, config }) {
    if (!life.run) return;
    life.reloads.push(life.now);
    const canBeMistyped = (device) => {
      const { onLoss, readThrough } = loopReading(life.layout, device);
      return onLoss === 'protect' && readThrough !== 'union' && mistype(life.xml, device).includes('x" ');
    };
    const device =
      config === 'mistyped' && life.mistyped.length === 0 && choose(life.layout.sensors, pick, canBeMistyped);
    if (device) {
      life.mistyped.push(device);
      life.xml = mistype(life.xml, device);
      life.beginSpell({ kind: 'mistyped', device }, Infinity, `a reload renames and mistypes ${device.name}`);
    } else life.tell(config === 'malformed' ? 'a reload with malformed XML' : 'a reload');
    await life.run.reload(config === 'malformed' ? life.xml.slice(0, -5) : life.xml);
  },

  async crash(life, { seconds, damagesState }) {
    if (!life.run) return;
    const { state } = life.machine;
    life.observe();
    const down = life.beginSpell({ kind: 'down' }, Infinity, 'SIGKILL');
    const { run } = life;
    life.run = undefined;
    await run.kill();
    const isDamaged = damagesState && state.files.has(STATE_FILE);
    if (isDamaged) {
      state.files.set(STATE_FILE, state.files.get(STATE_FILE).slice(0, 20));
      life.tell('the state file is damaged');
    }
    Object.assign(down, { isDamaged, hasNoRecord: wasDiskFull(life) });
    const act = () => {
      down.cure();
      return life.start({ isDamaged, hasNoRecord: down.hasNoRecord });
    };
    life.pending.push({ t: life.now + seconds, act });
  },

  fullDisk(life, { seconds }) {
    const { state } = life.machine;
    if (state.full) return;
    state.full = true;
    life.beginSpell({ kind: 'fullDisk' }, seconds, 'the disk is full', () => (state.full = false));
  },
};

/** Whether the state file may be behind: the disk is full, or the daemon has not had a turn since it was. */
export function wasDiskFull(life) {
  const lastStart = life.starts.at(-1).t;
  const isRecent = ({ to }) =>
    to > life.now - 2 * POLL || (to > lastStart - 2 * POLL && life.now < lastStart + 2 * POLL);
  return life.spells.some((spell) => spell.kind === 'fullDisk' && isRecent(spell));
}

function choose(choices, pick, isFit = () => true) {
  const fit = choices.filter(isFit);
  return fit[pick % fit.length];
}

function healthy(life) {
  const faults = life.spellsNow().filter(({ kind }) => DEVICE_FAULTS.includes(kind));
  return life.layout.devices.filter((device) => !faults.some((spell) => spell.device === device));
}

const hasTwin = (life, device) => life.spellsNow('twin').some((spell) => spell.device === device);
const canBeToldFromTwin = (life, device) => !isAnonymous(device) || !hasTwin(life, device);
const andReset = (resets) => (resets ? ', and reset' : '');

function comeBack(life, device, resets) {
  if (resets) device.reset();
  life.noteChange(device);
}

function describe({ only, file, every = 1, times, hangs, delay, error }) {
  const which = times ? `the next ${times} ` : every > 1 ? `1 in ${every} ` : '';
  const effects = [hangs && 'hang', delay && `take ${delay} s`, error && `fail with ${error}`];
  return `${which}${only ?? 'call'}s ${file ? `of *${file} ` : ''}${effects.filter(Boolean).join(' and ')}`;
}
