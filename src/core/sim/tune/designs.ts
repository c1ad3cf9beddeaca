import type { Config, Governor } from '../../config/types.js';
import type { GovernorOf } from '../../engine/governors/periodic.js';
import type { Knobs } from '../plant/knobs.js';
import { type Aim, type Design, inSensorUnit } from './aim.js';
import { ladderDesign, ladderOf } from './ladder-design.js';
import { isLadder, type Subject } from './subjects.js';

type Values = Record<string, string | number>;

/** The ranges searched. Temperatures are in °C. */
const TARGET_BELOW_LIMIT = 12;
const KP = { least: 0.5, most: 30, mostForFans: 12 };
const KI = { least: 0.02, most: 8, mostForFans: 0.6 };
const SWITCH_ON_BELOW_TARGET = { least: 2, most: 30 };
const KERNEL_GAIN = { least: 1, most: 4096 };
/** The last is the default, a second. */
const PERIODS: Values[] = [{ period: '250ms' }, { period: '500ms' }, {}];

export function designFor(config: Config, subject: Subject, aim: Aim): Design {
  const onlyFans = subject.throttles.length === 0;
  if (isLadder(subject)) return ladderDesign(ladderOf(config, subject), aim, onlyFans);
  const { perDegree } = subject;
  const governor = subject.watcher as Governor;
  const { element } = governor;
  const overRungs = (rungs: { element: typeof element }[]) => ladderDesign({ rungs, perDegree }, aim, onlyFans);
  // Squared, since the best target is mostly close to the limit.
  const target = (knobs: Knobs) => aim.limit - TARGET_BELOW_LIMIT * knobs.between(0, 1) ** 2;

  switch (governor.type) {
    case 'adaptive':
      return (knobs) => [{ element, values: { limit: inSensorUnit(target(knobs), perDegree) } }];
    case 'pid':
      return (knobs) => [
        {
          element,
          values: {
            target: inSensorUnit(target(knobs), perDegree),
            ...gains(knobs, onlyFans),
            ...period(subject, knobs),
          },
        },
      ];
    case 'power-allocator':
      return (knobs) => [
        {
          element,
          values: { ...budget(config, governor, target(knobs), perDegree, knobs), ...period(subject, knobs) },
        },
      ];
    case 'step-wise':
    case 'bang-bang':
      return overRungs([governor]);
    case 'fair-share':
      return overRungs(governor.trips.toSorted((a, b) => a.trigger - b.trigger));
    case 'stairs':
      return overRungs(governor.steps.filter(({ trigger }) => trigger !== undefined).sort((a, b) => a.level - b.level));
    case 'curve':
      return overRungs(governor.points.toSorted((a, b) => a.at - b.at));
  }
}

function gains(knobs: Knobs, onlyFans: boolean): Values {
  const choose = ({ least, most, mostForFans }: typeof KP) =>
    Number(knobs.ratio(least, onlyFans ? mostForFans : most).toPrecision(2));
  return { kp: choose(KP), ki: choose(KI) };
}

/** A period that the config states is the user's choice, and a fan gains nothing from a shorter one. */
function period({ watcher, throttles }: Subject, knobs: Knobs): Values {
  if (watcher.element.attributes.period !== undefined || throttles.length === 0) return {};
  return PERIODS[Math.floor(knobs.between(0, PERIODS.length))] ?? {};
}

function budget(
  config: Config,
  governor: GovernorOf<'power-allocator'>,
  target: number,
  perDegree: number,
  knobs: Knobs,
): Values {
  const powersOf = (control: string) => config.controlByName.get(control)?.mitigations.map(({ power }) => power ?? 0);
  const most = governor.actors.reduce((sum, { control }) => sum + Math.max(0, ...(powersOf(control) ?? [])), 0);
  const span = knobs.ratio(SWITCH_ON_BELOW_TARGET.least, SWITCH_ON_BELOW_TARGET.most);
  const gain = () => Math.round(knobs.ratio(KERNEL_GAIN.least, KERNEL_GAIN.most));
  return {
    target: inSensorUnit(target, perDegree),
    ...(governor.switchOn !== undefined && { 'switch-on': inSensorUnit(target - span, perDegree) }),
    'sustainable-power': Math.ceil(knobs.between(1, Math.max(1, most))),
    'k-po': gain(),
    'k-pu': gain(),
    'k-i': gain(),
  };
}
