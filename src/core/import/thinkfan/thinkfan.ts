import { NO_TACHOMETER } from '../../devices/fan-settings.js';
import { linear } from '../../devices/kinds/linear.js';
import { plainFile } from '../../devices/kinds/sysfs.js';
import { union } from '../../devices/kinds/union.js';
import { block, comment, leaf } from '../../init/xml-text.js';
import type { Devices } from '../devices.js';
import type { Draft } from '../draft.js';
import { addFan, type Fan, governor, lossGuard, mitigation, takeManualMode } from '../fans.js';
import { withoutComments } from '../recognise.js';
import { addSensor } from '../sensors.js';
import { readLegacySyntax } from './legacy-syntax.js';
import { checkLimits, stepsOf, valuesOf } from './levels.js';
import { filesOf, type Reading, readingsOf } from './readings.js';
import { type FanEntry, type Level, THINKPAD_FAN, THINKPAD_SENSORS, type ThinkfanConfig } from './types.js';
import { readYamlSyntax } from './yaml-syntax.js';

/** A ThinkPad's own fan takes levels, and has no duty. */
type DrivenFan = Omit<Fan, 'fullDuty'> & { fullDuty?: number };
type NamedReading = Reading & { name: string };

export function importThinkfan(text: string, draft: Draft, devices: Devices): void {
  const isYaml = /(^|[\s{,])["']?(sensors|fans|levels)["']?[ \t]*:/.test(withoutComments(text));
  const { sensors, fans, levels } = withDefaults(draft, (isYaml ? readYamlSyntax : readLegacySyntax)(text, draft));
  const list = [levels, ...fans.map((fan) => fan.levels ?? [])].flat().find(({ perSensor }) => perSensor);
  const readings = readingsOf(draft, devices, sensors, (list?.lows ?? list?.highs)?.length).map((reading) => ({
    ...reading,
    name: addSensor(draft, reading.sensor, { optional: reading.optional ? 'true' : undefined }),
  }));

  const sharing = fans.filter((fan) => !fan.levels);
  if (sharing.length > 0) addControl(draft, devices, sharing, levels, readings);
  else if (levels[0]) draft.note(levels[0].line, 'Every fan has levels of its own, so these are left out.');
  for (const fan of fans) if (fan.levels) addControl(draft, devices, [fan], fan.levels, readings);
}

/** What thinkfan assumed before version 1. */
function withDefaults(draft: Draft, config: ThinkfanConfig): ThinkfanConfig {
  const { sensors, fans, levels } = config;
  const line = levels[0]?.line ?? 1;
  if (fans.length === 0) {
    draft.note(line, `No fan is named, which thinkfan no longer accepts. Its old default is used: ${THINKPAD_FAN}.`);
    fans.push({ line, path: THINKPAD_FAN, isThinkpad: true });
  }
  if (sensors.length === 0) {
    draft.note(line, `No sensor is named, so thinkfan's old default is used: ${THINKPAD_SENSORS}.`);
    sensors.push({ line, path: THINKPAD_SENSORS, source: 'tpacpi', corrections: [] });
  }
  return config;
}

function addOutputs(draft: Draft, devices: Devices, entry: FanEntry): DrivenFan[] {
  const { line, path } = entry;
  if (entry.isThinkpad)
    return [{ name: draft.resource('fan', { type: plainFile.type, path: draft.verbatim(line, path) }) }];
  return filesOf(draft, devices, entry, (index) => `pwm${index}`, false).map((found) => {
    if (found.selector.path === undefined)
      draft.note(line, 'thinkfan watches no tachometer, so this fan has tach="none". Name one to have stalls noticed.');
    return addFan(draft, line, devices, found, { tach: NO_TACHOMETER });
  });
}

function addControl(draft: Draft, devices: Devices, fans: FanEntry[], levels: Level[], readings: NamedReading[]): void {
  if (levels.length === 0) throw draft.refusal(fans[0]!.line, 'There are no levels for this fan.');
  checkLimits(draft, levels, readings.length);
  const outputs = fans.flatMap((entry) => addOutputs(draft, devices, entry));
  const uneven = levels.find(({ speeds }) => speeds.length !== 1 && speeds.length !== outputs.length);
  if (uneven)
    throw draft.refusal(uneven.line, `This level has ${uneven.speeds.length} speeds for ${outputs.length} fans.`);
  draft.limit(fans[0]!.line, outputs.length, 'fans');

  const values = outputs.map(({ fullDuty }, index) => valuesOf(draft, levels, index, fullDuty));
  const mitigations = levels.flatMap((_, level) =>
    mitigation(
      level,
      outputs.map(({ name }, index) => [name, values[index]![level]!]),
    ),
  );
  const control = outputs[0]!.name;
  const perSensor = levels.some((level) => level.perSensor) && readings.length > 1;
  for (const output of outputs) takeManualMode(draft, output, readings[0]!.name);
  draft.section(
    `The levels from line ${levels[0]!.line}, in their order.`,
    block('control', { name: control }, mitigations),
  );
  (perSensor || readings.length === 1 ? followEach : followHottest)(draft, control, levels, readings);
}

function followEach(draft: Draft, control: string, levels: Level[], readings: NamedReading[]): void {
  // If every sensor could drop out, none might be left to protect the machine.
  const mayDropOut = ({ optional }: Reading, index: number) =>
    optional && (index > 0 || readings.some((each) => !each.optional));
  if (readings[0]!.optional && !mayDropOut(readings[0]!, 0))
    draft.note(
      readings[0]!.line,
      `Every sensor may be absent. The loss of ${readings[0]!.name} brings the highest level all the same.`,
    );
  const explanation =
    readings.length > 1
      ? 'Up when any sensor reaches its trigger, and down only when all are below their clear.'
      : 'Up at a trigger, and down below a clear.';
  const lines = readings.flatMap((reading, column) => {
    const { name, perDegree, correction } = reading;
    const attributes = { sensor: name, type: 'stairs', 'on-loss': mayDropOut(reading, column) ? 'release' : undefined };
    return [
      ...(correction === 0 ? [] : comment(`These limits include the correction of ${correction} °C.`)),
      ...governor(control, attributes, stepsOf(levels, column, perDegree, correction)),
    ];
  });
  draft.section(explanation, lines);
}

function followHottest(draft: Draft, control: string, levels: Level[], readings: NamedReading[]): void {
  const unit = Math.max(...readings.map(({ perDegree }) => perDegree));
  const members = readings.map(({ name, perDegree, correction }) => {
    if (correction === 0 && perDegree === unit) return name;
    const term = leaf('resource', { name, weight: perDegree === unit ? undefined : unit / perDegree });
    const offset = correction * unit || undefined;
    return draft.resource(`${name}-${offset ? 'corrected' : 'scaled'}`, { type: linear.type }, { offset }, [term]);
  });
  const children = [...new Set(members)].map((name) => leaf('resource', { name }));
  const sensor = draft.resource('hottest', { type: union.type }, { unit: unit === 1 ? 'C' : undefined }, children);
  const stairs = governor(control, { sensor, type: 'stairs' }, stepsOf(levels, 0, unit, 0));
  draft.section('Up when the hottest sensor reaches a trigger, and down when it is below a clear.', stairs);

  // thinkfan gives up the fan when a sensor fails. A union would go on with that sensor's last reading.
  const required = new Set(readings.filter(({ optional }) => !optional).map(({ name }) => name));
  const guards = [...required].flatMap((name) => lossGuard(control, name));
  if (guards.length > 0) draft.section('The highest level while any of these sensors is lost.', guards);
}
