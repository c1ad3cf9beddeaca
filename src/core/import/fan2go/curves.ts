import { didYouMean } from '../../text/nearest.js';
import { type Draft, quoted } from '../draft.js';
import type { Fields, Value } from '../yaml.js';
import { fitPoints, type Point, valueAt } from './points.js';

export const TOP_VALUE = 255;
/** In °C. */
const READINGS = { least: -100, most: 300 };
const MOST_DEPTH = 16;
const COMBINED_TOLERANCE = 0.1;

/** What one sensor contributes to a curve, whose value is the highest of its terms. */
export type Term = { sensor: Value } & (
  | { shape: 'line'; points: Point[] }
  | { shape: 'staircase'; points: Point[]; down: number }
  | { shape: 'pid'; target: number; gains: number[] }
);

export type CurveFields = Fields<'id linear staircase pid function'>;

const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
const FUNCTIONS = new Map<string, (values: number[]) => number>([
  ['maximum', (values) => Math.max(...values)],
  ['minimum', (values) => Math.min(...values)],
  ['average', (values) => total(values) / values.length],
  ['sum', (values) => Math.min(TOP_VALUE, total(values))],
  ['difference', ([first, ...rest]) => Math.max(0, first! - total(rest))],
  ['delta', (values) => Math.max(...values) - Math.min(...values)],
]);

/** Works out each of the file's curves once. */
export class Curves {
  private readonly known = new Map<string, Term[]>();
  /** Terms that are only no less than what they stand for. Taking one of them away from another might cool less. */
  private readonly bounds = new Set<Term>();
  private combined = 0;

  constructor(
    private readonly draft: Draft,
    private readonly byId: Map<string, CurveFields>,
  ) {}

  isUsed(id: string): boolean {
    return this.known.has(id);
  }

  /** `reference` holds the curve's id. `trail` is the functions that led here. */
  termsOf(reference: Value, trail: string[] = []): Term[] {
    const { draft } = this;
    const [id, { line }] = [reference.text(), reference];
    const fields = this.byId.get(id);
    if (!fields)
      throw draft.refusal(line, `There is no curve ${quoted(id)}. ${didYouMean(id, this.byId.keys())}`.trim());
    if (trail.includes(id)) throw draft.refusal(line, `The curve ${quoted(id)} is made of itself.`);
    if (trail.length > MOST_DEPTH) throw draft.refusal(line, `Curves are nested over ${MOST_DEPTH} deep.`);
    if (!this.known.has(id)) this.known.set(id, this.read(fields, [...trail, id]));
    return this.known.get(id)!;
  }

  private read({ id, linear, staircase, pid, function: combination }: CurveFields, trail: string[]): Term[] {
    if ([linear, staircase, pid, combination].filter(Boolean).length !== 1)
      throw this.draft.refusal(
        id!.line,
        `The curve ${quoted(id!.text())} needs one of linear, staircase, pid and function.`,
      );
    if (combination) return this.readFunction(combination, trail);
    return [linear ? this.readLinear(linear) : staircase ? this.readStaircase(staircase) : this.readPid(pid!)];
  }

  private readLinear(entry: Value): Term {
    const { sensor, min, max, steps } = entry.fields('sensor min max steps');
    const inner = entry.entries().find(({ key }) => key === 'curve');
    if (!sensor && inner)
      throw this.draft.refusal(
        inner.line,
        'A linear curve needs a "sensor". Only a fork of fan2go takes a "curve" here.',
      );
    if (!sensor) throw entry.missing('a sensor');
    if (steps) {
      if (min ?? max)
        this.draft.note((min ?? max)!.line, 'fan2go ignores min and max beside steps, and so does this config.');
      return { sensor, shape: 'line', points: this.readSteps(steps) };
    }
    const [from, to] = [min ? reading(min) : 0, max ? reading(max) : 0];
    if (from < to)
      return {
        sensor,
        shape: 'line',
        points: [
          [from, 0],
          [to, TOP_VALUE],
        ],
      };
    if (max)
      throw this.draft.refusal(max.line, `The max of this curve, ${to / 1000}, is not above its min, ${from / 1000}.`);
    this.draft.note(
      entry.line,
      'This curve has neither steps nor max, so it asks for full speed at any temperature, as in fan2go.',
    );
    return { sensor, shape: 'line', points: [[0, TOP_VALUE]] };
  }

  private readStaircase(entry: Value): Term {
    const { sensor, steps, hysteresis } = entry.fields('sensor steps hysteresis');
    if (!sensor || !steps) throw entry.missing('a sensor and steps');
    const down = hysteresis?.fields('down').down?.integer(0, READINGS.most) ?? 0;
    if (down > 1)
      this.draft.note(
        entry.line,
        'Every step on the way down keeps its hysteresis here, where fan2go may drop past it.',
      );
    return { sensor, shape: 'staircase', points: this.readSteps(steps), down };
  }

  private readPid(entry: Value): Term {
    const { sensor, setPoint, p, i, d } = entry.fields('sensor setPoint p i d');
    if (!sensor || !setPoint) throw entry.missing('a sensor and a setPoint');
    // fan2go's error is the set point less the reading, and its output runs from 0 to 1. Ours is in percent.
    const gains = [p, i, d].map((gain) => {
      if (gain && gain.number() > 0)
        throw gain.wrong('a gain of 0 or less, which speeds the fan up as it gets hotter,');
      return Math.abs(gain?.number() ?? 0) * 100;
    });
    if (gains.every((gain) => gain === 0)) throw entry.missing('a gain that is not 0');
    this.draft.note(
      entry.line,
      'The pid keeps its target and gains, but it averages over 4 s and rests within 1 °C of the target.',
    );
    return { sensor, shape: 'pid', target: reading(setPoint), gains };
  }

  /** A list of `temperature: value`, or one map of them. */
  private readSteps(steps: Value): Point[] {
    const points = new Map<number, number>();
    for (const { key, line, value } of (steps.isList ? steps.list() : [steps]).flatMap((step) => step.entries())) {
      const at = /^-?\d+(\.\d+)?$/.test(key) ? Number(key) : NaN;
      if (!(at >= READINGS.least && at <= READINGS.most))
        throw this.draft.refusal(line, `${quoted(key)} is no temperature in °C.`);
      const [millidegrees, speed] = [Math.round(at * 1000), stepValue(value)];
      if (points.has(millidegrees)) this.draft.note(line, `There are two steps at ${key} °C. The faster one counts.`);
      points.set(millidegrees, Math.max(speed, points.get(millidegrees) ?? 0));
    }
    if (points.size === 0) throw steps.wrong('at least one step');
    this.draft.limit(steps.line, points.size, 'steps');
    return [...points].sort(([a], [b]) => a - b);
  }

  private readFunction(entry: Value, trail: string[]): Term[] {
    const { type, curves } = entry.fields('type curves');
    if (!type || !curves?.oneOrList().length) throw entry.missing('a type and curves');
    const [name, combine] = [type.text(), FUNCTIONS.get(type.text())];
    if (!combine) throw type.wrong(`one of ${[...FUNCTIONS.keys()].join(', ')}`);
    const operands = curves.oneOrList().map((reference) => this.termsOf(reference, trail));
    const terms = [...new Set(operands.flat())];
    this.draft.limit(entry.line, terms.length, 'curves behind this one');
    if (name === 'maximum') return terms;
    this.draft.limit(entry.line, (this.combined += operands.flat().length), 'curves that functions combine');

    const { sensor } = terms[0]!;
    const isExact = (term: Term) => !this.bounds.has(term) && term.sensor.text() === sensor.text();
    const lines = operands.map((each) =>
      each.flatMap((term) => (term.shape === 'line' && isExact(term) ? [term.points] : [])),
    );
    if (lines.flat().length === operands.flat().length) {
      const value = (at: number) =>
        combine(lines.map((each) => Math.max(...each.map((points) => valueAt(points, at)))));
      return [{ sensor, shape: 'line', points: fitPoints(lines.flat(), value, COMBINED_TOLERANCE) }];
    }

    const [bound, words] =
      name === 'sum'
        ? [terms.map((term) => times(term, operands.length)), `${operands.length} times the highest of its curves`]
        : name === 'difference'
          ? [operands[0]!, 'its first curve']
          : [terms, 'the highest of its curves'];
    this.draft.note(type.line, `This ${name} cannot be carried over. It becomes ${words}, which never cools less.`);
    const copies = bound.map((term) => ({ ...term }));
    for (const term of copies) this.bounds.add(term);
    return copies;
  }
}

function reading(value: Value): number {
  const celsius = value.number();
  if (celsius < READINGS.least || celsius > READINGS.most) throw value.wrong('a temperature in °C');
  return Math.round(celsius * 1000);
}

/** 1% is the value 1, the fan's lowest speed, and 100% is 255. */
function stepValue(value: Value): number {
  const percent = /^(\d+(?:\.\d+)?)\s*%$/.exec(value.text())?.[1];
  const number = percent === undefined ? value.number() : Number(percent);
  if (number < 0 || number > (percent === undefined ? TOP_VALUE : 100))
    throw value.wrong('a speed from 0 to 255, or to 100%,');
  return percent === undefined || number < 1 ? number : 1 + ((number - 1) * (TOP_VALUE - 1)) / 99;
}

function times(term: Term, factor: number): Term {
  if (term.shape === 'pid') return { ...term, gains: term.gains.map((gain) => gain * factor) };
  const scaled = (value: number) => Math.min(TOP_VALUE, value * factor);
  if (term.shape === 'staircase') return { ...term, points: term.points.map(([at, value]) => [at, scaled(value)]) };
  return { ...term, points: fitPoints([term.points], (at) => scaled(valueAt(term.points, at)), COMBINED_TOLERANCE) };
}
