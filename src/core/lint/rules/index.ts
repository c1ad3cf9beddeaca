import type { Rule } from '../rule.js';
import { cycle } from './cycle.js';
import { tooComplex } from './too-complex.js';
import { unknownControl } from './unknown-control.js';
import { unknownSensor } from './unknown-sensor.js';

export const RULES: Rule[] = [unknownSensor, unknownControl, cycle, tooComplex];
