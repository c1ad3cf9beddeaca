import { PER_DEGREE, UNIT_NAMES } from '../config/units.js';
import { union } from '../devices/kinds/union.js';
import { groupBy } from '../group-by.js';
import { FAN_LEVELS, type PlannedControl, THROTTLE_LEVELS } from './controls.js';
import { describeOmissions, type Part, type Plan } from './plan.js';
import type { PlannedSensor } from './sensors.js';
import { block, comment, leaf, resourceLine } from './xml-text.js';

/** Degrees between thresholds, and from each trigger down to its clear. */
const THROTTLE_STEP = 5;
const FAN_STEP = 6;
const HYSTERESIS = 4;

/** Fans reach full speed where throttling starts. `top` is the last trigger's distance below the hottest allowed. */
const LADDERS = [
  { kind: 'fan', levels: FAN_LEVELS, step: FAN_STEP, top: THROTTLE_STEP * (THROTTLE_LEVELS - 1), verb: 'Speeds up' },
  { kind: 'throttle', levels: THROTTLE_LEVELS, step: THROTTLE_STEP, top: 0, verb: 'Slows down' },
];

const INTRODUCTION = [
  'A cautious starting point for this machine, written by "thermanager init". Edit it freely.',
  'Sensors and fans are found by name, so it stays right when a reboot renumbers them. It never powers the machine ' +
    "off: the kernel's and the hardware's critical limits stay in force.",
];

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
  readonly resources: string[] = [];
  readonly controls: string[] = [];
  readonly configurations: string[] = [];
  private readonly resourceNames = new Names();
  private readonly controlNames = new Names();

  addPart({ name, sensors, controls }: Part): void {
    const alike = groupBy(sensors, ({ unit, topCelsius }) => `${unit} ${topCelsius}`);
    const watched = [...alike.values()].map((group) => ({ ...group[0]!, title: this.addSensors(name, group) }));
    const named = controls.map((control) => this.addControl(control));
    for (const sensor of watched) {
      for (const ladder of LADDERS) {
        const driven = named.filter(({ kind }) => kind === ladder.kind);
        if (driven.length > 0) this.configurations.push('', ...configuration(sensor, driven, ladder));
      }
    }
  }

  /** Returns the name to watch. */
  private addSensors(part: string, group: PlannedSensor[]): string {
    const { unit } = group[0]!;
    if (unit !== 'mC') {
      const guess = `A guess from the readings: this kernel reports ${UNIT_NAMES[unit]}. Check it before you rely on it.`;
      this.resources.push(...comment(guess));
    }
    const names = group.map(({ title, selector }) => {
      if ('path' in selector) {
        this.resources.push(...comment(`Only its number tells this ${title} apart, and a reboot may change that.`));
      }
      const name = this.resourceNames.take(title);
      this.resources.push(resourceLine(name, selector, unit));
      return name;
    });
    return this.unite(`${part}-hottest`, names, 'Reads the hottest of its members.');
  }

  /** Returns the control under the name that it was given. */
  private addControl(control: PlannedControl): PlannedControl {
    const name = this.controlNames.take(control.name);
    const outputs = control.outputs.map((output) => {
      const outputName = this.resourceNames.take(output.name);
      this.resources.push(resourceLine(outputName, output.selector));
      return outputName;
    });
    const resource = this.unite(`${name}-caps`, outputs, 'Writes to all of its members.');
    const levels = control.values.flatMap((value, level) =>
      block('mitigation', { level: level || 'off' }, [leaf('value', { resource }, value)]),
    );
    this.controls.push('', ...comment(control.comment), ...block('control', { name }, levels));
    return { ...control, name };
  }

  private unite(wanted: string, members: string[], explanation: string): string {
    if (members.length === 1) return members[0]!;
    const name = this.resourceNames.take(wanted);
    const children = members.map((member) => leaf('resource', { name: member }));
    this.resources.push(...comment(explanation), ...block('resource', { name, type: union.type }, children));
    return name;
  }
}

function configuration(sensor: PlannedSensor, controls: PlannedControl[], ladder: (typeof LADDERS)[number]): string[] {
  const { title, unit, topCelsius, limit } = sensor;
  const celsiusAt = (level: number) => topCelsius - ladder.top - (ladder.levels - level) * ladder.step;
  const highest = Math.max(...controls.map(({ values }) => values.length - 1));
  const thresholds = Array.from({ length: highest + 1 }, (_, level) => {
    const [trigger, clear] = [celsiusAt(level), celsiusAt(level) - HYSTERESIS].map((each) => each * PER_DEGREE[unit]);
    const votes = controls.map(({ name, values }) =>
      leaf('mitigation', { name, level: Math.min(level, values.length - 1) || 'off' }),
    );
    return block('threshold', level === 0 ? {} : { trigger, clear }, votes);
  });
  const range = highest > 1 ? `in steps from ${celsiusAt(1)} to ${celsiusAt(highest)} °C` : `at ${celsiusAt(1)} °C`;
  const basis = limit ? `below the hardware's "${limit.type}" limit of ${limit.celsius} °C` : 'a cautious default';
  return [
    ...comment(`${ladder.verb} ${controls.map(({ name }) => name).join(', ')} ${range}: ${basis}.`),
    ...block('configuration', { sensor: title }, thresholds.flat()),
  ];
}

export function renderConfig(plan: Plan): string {
  const draft = new Draft();
  for (const part of plan.parts) draft.addPart(part);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    ...comment(...INTRODUCTION, ...describeOmissions(plan)),
    ...block('thermanager', {}, [
      ...block('resources', {}, draft.resources),
      ...draft.controls,
      ...draft.configurations,
    ]),
    '',
  ].join('\n');
}
