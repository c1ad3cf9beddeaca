import {
  handsBack,
  isDerived,
  isDevice,
  isHalt,
  isWritable,
  resourcesBehind,
  writtenResources,
} from '../config/resources.js';
import type { ActionResource, Config, Control, DeviceResource, Resource } from '../config/types.js';
import { fanSettingsOf, onExitOf, valuesAt } from '../daemon/outputs/output-plan.js';
import { selectorKey } from '../devices/location.js';
import { fileRulesOf } from '../devices/output-file.js';
import { groupBy } from '../base/group-by.js';
import { drivenControls, levelsOf } from '../lint/analysis/controls.js';
import { outputsOf } from '../lint/analysis/graph.js';
import { perConfig } from '../lint/analysis/memo.js';
import { resourcesOfControl } from '../lint/sweep/bench.js';
import { PART } from '../lint/sweep/written.js';
import { outputNamesOfControl } from './ranges.js';
import { settingOf } from './settings.js';
import type { Explanation, OutputStory } from './types.js';
import { describeDevice, inSeconds } from './words.js';

type Exit = OutputStory['onExit'];

const idleValues = perConfig((config) => valuesAt(config, (level) => level === 0));
const twinsByKey = perConfig((config) =>
  groupBy(writtenResources(config).filter(isDevice), ({ selector }) => selectorKey(selector)),
);

/** Each output that a control with a voter writes. */
export function outputStoriesOf(config: Config): OutputStory[] {
  const controls = drivenControls(config);
  const writers = groupBy(
    controls.flatMap((control) => outputNamesOfControl(config, control.name).map((name) => ({ name, control }))),
    ({ name }) => name,
  );
  const remarks = groupBy(
    controls.flatMap(({ name }) => [...filtersOf(config, name), ...sequencesOf(config, name)]),
    ({ name }) => name,
  );
  return writtenResources(config, controls)
    .filter((output) => !isHalt(output))
    .map((output) => {
      const { name } = output;
      const falls = writers.get(name)!.flatMap(({ control }) => describeFall(control));
      const notes = [...describeStart(config, output), ...falls, ...(remarks.get(name) ?? []).map(({ text }) => text)];
      const onExit = isDevice(output) ? exitOfDevice(config, output) : exitOfAction(config, output as ActionResource);
      return { name, device: describeDevice(config, output), notes: [...new Set(notes)], onExit };
    });
}

export function groupsOf(config: Config): Explanation['groups'] {
  return [...config.resourceByName.values()]
    .filter((resource) => isDerived(resource) && resource.kind.isGroup)
    .map(({ name }) => ({ name, outputs: outputsOf(config, name).map((output) => output.name) }))
    .filter(({ outputs }) => outputs.length > 1);
}

function describeStart(config: Config, output: Resource): string[] {
  const fan = isDevice(output) ? fanSettingsOf(config, output) : undefined;
  if (fan?.start === undefined) return [];
  return [
    `From standing it gets at least ${settingOf(output, String(fan.start)).text} for ${inSeconds(fan.startTime)}.`,
  ];
}

function describeFall({ hold = 0, fall = 0 }: Control): string[] {
  const parts = [
    ...(hold > 0 ? [`only after ${inSeconds(hold)}`] : []),
    ...(fall > 0 ? [`by one level each ${inSeconds(fall)}`] : []),
  ];
  return parts.length > 0 ? [`Its cooling eases ${parts.join(', and then ')}.`] : [];
}

/** For each output behind a resource that drops some writes. */
function filtersOf(config: Config, control: string): { name: string; text: string }[] {
  return resourcesOfControl(config, control)
    .filter(isDerived)
    .filter(({ kind }) => kind.writeFilter !== undefined)
    .flatMap(({ name, kind, settings }) => {
      const text = `Through "${name}" it gets ${kind.describe(settings, ['its value'], String)}.`;
      return resourcesBehind(config, name, isWritable).map((output) => ({ name: output.name, text }));
    });
}

/** The tables show only the last value, but a program or a file of commands acts on each that a level writes. */
function sequencesOf(config: Config, control: string): { name: string; text: string }[] {
  return [...levelsOf(config, control).values()].flatMap(({ values }) => {
    const writes = values.flatMap(({ resource, text }) =>
      outputsOf(config, resource).map((output) => ({ output, text })),
    );
    return [...groupBy(writes, ({ output }) => output)].flatMap(([output, its]) => {
      const texts = its.map(({ text }) => text);
      const isInTables =
        isDevice(output) && texts.every((text) => text === texts[0] || (PART.test(text) && PART.test(texts[0]!)));
      if (texts.length === 1 || isInTables) return [];
      const inTurn = texts.map((text) => `'${text}'`).join(', and then ');
      return { name: output.name, text: `One level writes it ${inTurn}.` };
    });
  });
}

/** Of two names for one device, the last with an `on-exit` of its own decides, as in the daemon. */
function exitOfDevice(config: Config, output: DeviceResource): Exit {
  const chosen = twinsByKey(config)
    .get(selectorKey(output.selector))!
    .map((twin) => onExitOf(config, twin))
    .findLast((value) => value !== 'restore' && !handsBack(output, value));
  if (chosen === undefined)
    return { action: 'restore', setting: null, text: fileRulesOf(output.selector).handBackInWords(output.selector) };
  if (chosen === 'keep') return { action: 'keep', setting: null, text: 'stays as it is' };
  const setting = settingOf(output, chosen);
  return { action: 'write', setting, text: `is set to ${setting.text}` };
}

function exitOfAction(config: Config, output: ActionResource): Exit {
  const onExit = onExitOf(config, output);
  const atRest = output.kind.runsUsersProgram ? (idleValues(config).get(output) ?? []) : [];
  const values = onExit === 'restore' ? atRest : onExit === 'keep' ? [] : [onExit];
  if (!output.kind.command || values.length === 0) return { action: 'none', setting: null, text: 'gets nothing more' };
  const settings = values.map((value) => settingOf(output, value));
  const text = `is run with ${settings.map((setting) => setting.text).join(', and then ')}`;
  return { action: 'write', setting: settings.at(-1)!, text };
}
