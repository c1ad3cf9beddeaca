import { PER_DEGREE } from '../config/units.js';
import { smooth } from '../devices/kinds/smooth.js';
import { union } from '../devices/kinds/union.js';
import type { Cooling, HeatSource, PlannedControl, PlannedCurve, PlannedLimit } from './parts.js';
import type { Plan } from './plan.js';
import { PLAUSIBLE_CELSIUS } from './sensors.js';
import { type AttributeValues, block, comment, leaf, packed, resourceLine } from './xml-text.js';

const INTRODUCTION =
  'Written by "thermanager init" for this machine. Edit it freely. It never powers the machine off. At "auto" an ' +
  'output is left as it would be without the daemon. A reading outside "min" and "max" counts as a failed sensor, ' +
  'and one that keeps failing gets the most cooling. In a union, its last good reading counts while another works.';

/**
 * In °C. A union goes by the last good reading of a member that fails, which may be a cool one. So its members have
 * only this wide bound, and the union has the narrow one: a reading above that fails it as a whole.
 */
const MEMBER_MAX_CELSIUS = 250;
/** In °C: the width of a curve that is just a step. */
const STEP_WIDTH = 1;

/** Hands out names that are plain, and each only once. */
class Names {
  private readonly taken = new Set<string>();

  take(wanted: string): string {
    const plain =
      wanted
        .toLowerCase()
        .match(/[a-z\d_]+/g)
        ?.join('-') ?? 'device';
    let name = plain;
    for (let count = 2; this.taken.has(name); count++) name = `${plain}-${count}`;
    this.taken.add(name);
    return name;
  }
}

class Draft {
  readonly sensors: string[] = [];
  readonly outputs: string[] = [];
  readonly sections: string[] = [];
  private readonly resourceNames = new Names();
  private readonly controlNames = new Names();
  private readonly sourceNames = new Map<HeatSource, string>();

  addCooling(cooling: Cooling): void {
    this.sections.push('');
    const controls = cooling.controls.map((control) => this.addControl(control, cooling));
    this.sections.push('');
    for (const governor of cooling.governors) {
      if ('limit' in governor) this.addLimit(governor, controls);
      else this.addCurve(governor, controls, cooling.topLevel);
    }
  }

  /** Returns the name that it was given. */
  private addControl(control: PlannedControl, { topLevel, hold, fall }: Cooling): string {
    const { idle, from, to, onExit } = control;
    const isAlone = control.outputs.length === 1;
    const exit = { 'on-exit': onExit };
    const members = control.outputs.map(({ name: wanted, selector }) => {
      const name = this.resourceNames.take(wanted);
      this.outputs.push(resourceLine(name, selector, isAlone ? exit : {}));
      return name;
    });
    const name = this.controlNames.take(control.name);
    const resource = isAlone ? members[0]! : this.unite(this.outputs, `all-${name}`, members, exit);
    const level = (level: string | number, value: string | number) =>
      block('mitigation', { level }, [leaf('value', { resource }, value)]);
    const hasSteps = from !== to;
    const levels = hasSteps
      ? [leaf('levels', { resource, off: idle, from, to, count: topLevel })]
      : [...level('off', idle), ...level(topLevel, to)];
    const pace = { hold, fall: hasSteps ? fall : undefined };
    this.sections.push(...comment(control.comment), ...block('control', { name, ...pace }, levels));
    return name;
  }

  private addCurve(curve: PlannedCurve, controls: string[], topLevel: number): void {
    const { source, from, to, hysteresis } = curve;
    const perDegree = PER_DEGREE[source.sensors[0]!.unit];
    const sensor = this.sensorFor(curve, from === to ? 'lately' : 'average');
    const points = [
      leaf('point', { at: Math.min(from, to - STEP_WIDTH) * perDegree, level: 0 }),
      leaf('point', { at: to * perDegree, level: topLevel }),
    ];
    const actors = controls.map((control) => leaf('actor', { control }));
    const attributes = { sensor, type: 'curve', hysteresis: hysteresis && hysteresis * perDegree };
    this.sections.push(...comment(curve.comment), ...block('governor', attributes, packed(points, actors)));
  }

  private addLimit(planned: PlannedLimit, controls: string[]): void {
    const limit = planned.limit * PER_DEGREE[planned.source.sensors[0]!.unit];
    const attributes = { sensor: this.sensorFor(planned, 'average'), type: 'adaptive', limit };
    const actors = controls.map((control) => leaf('actor', { control }));
    this.sections.push(...comment(planned.comment), ...block('governor', attributes, packed(actors)));
  }

  /** The name of the source, or of an average of it, whose name ends in `suffix`. */
  private sensorFor({ source, smoothing }: PlannedCurve | PlannedLimit, suffix: string): string {
    const resource = this.sourceNames.get(source) ?? this.addSource(source);
    if (!smoothing) return resource;
    const name = this.resourceNames.take(`${source.name}-${suffix}`);
    this.sensors.push(leaf('resource', { name, type: smooth.type, resource, time: smoothing }));
    return name;
  }

  /** Returns the name to watch. */
  private addSource(source: HeatSource): string {
    const { sensors, interval } = source;
    const { unit } = sensors[0]!;
    const bounds = (max: number) => ({ min: PLAUSIBLE_CELSIUS.min * PER_DEGREE[unit], max: max * PER_DEGREE[unit] });
    const isAlone = sensors.length === 1;
    const own = bounds(isAlone ? PLAUSIBLE_CELSIUS.max : MEMBER_MAX_CELSIUS);
    if (source.comment) this.sensors.push(...comment(source.comment));
    if (sensors.some(({ selector }) => 'path' in selector)) {
      this.sensors.push(
        ...comment('Only their numbers tell some of these zones apart, and a reboot may change those.'),
      );
    }
    const members = sensors.map(({ title, selector }) => {
      const name = this.resourceNames.take(isAlone ? `${source.name}-temp` : title);
      this.sensors.push(resourceLine(name, selector, { unit: unit === 'mC' ? undefined : unit, ...own, interval }));
      return name;
    });
    const wanted = `hottest-${source.name}`;
    const name = isAlone ? members[0]! : this.unite(this.sensors, wanted, members, bounds(PLAUSIBLE_CELSIUS.max));
    this.sourceNames.set(source, name);
    return name;
  }

  private unite(lines: string[], wanted: string, members: string[], attributes: AttributeValues): string {
    const name = this.resourceNames.take(wanted);
    const children = packed(members.map((member) => leaf('resource', { name: member })));
    lines.push(...block('resource', { name, type: union.type, ...attributes }, children));
    return name;
  }
}

export function renderConfig({ coolings, leftOut, notes }: Plan): string {
  const draft = new Draft();
  for (const cooling of coolings) draft.addCooling(cooling);
  const omissions = leftOut.length > 0 ? ['Left out:', ...leftOut.map((entry) => `- ${entry}`)] : [];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    ...comment(INTRODUCTION, ...notes, ...omissions),
    ...block('thermanager', {}, [...block('resources', {}, [...draft.sensors, ...draft.outputs]), ...draft.sections]),
    '',
  ].join('\n');
}
