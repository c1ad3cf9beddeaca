import type { Rule } from '../rule.js';
import { fullWhenCool } from './full-when-cool.js';
import { hunting } from './hunting.js';
import { idleCondition } from './idle-condition.js';
import { impossibleSelector } from './impossible-selector.js';
import { lateCooling } from './late-cooling.js';
import { lostWhenCool } from './lost-when-cool.js';
import { neverEases } from './never-eases.js';
import { notATemperature } from './not-a-temperature.js';
import { notSwept } from './not-swept.js';
import { outOfScale } from './out-of-scale.js';
import { slowCooling } from './slow-cooling.js';
import { unwatchedFan } from './unwatched-fan.js';
import { weakCooling } from './weak-cooling.js';

/** The rules that only `validate` runs. The daemon cools nothing while it loads a config, so it does without them. */
export const THOROUGH_RULES: Rule[] = [
  weakCooling,
  neverEases,
  fullWhenCool,
  lateCooling,
  slowCooling,
  hunting,
  lostWhenCool,
  notATemperature,
  outOfScale,
  impossibleSelector,
  idleCondition,
  unwatchedFan,
  notSwept,
];
