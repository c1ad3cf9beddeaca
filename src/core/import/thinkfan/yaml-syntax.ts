import { didYouMean } from '../../text/nearest.js';
import { type Draft, quoted } from '../draft.js';
import { type Fields, parseYaml, type Value } from '../yaml.js';
import type { FanEntry, Level, Place, SensorEntry, ThinkfanConfig } from './types.js';

const SECTIONS = ['sensors', 'fans', 'levels'];

export function readYamlSyntax(text: string, draft: Draft): ThinkfanConfig {
  const config: ThinkfanConfig = { sensors: [], fans: [], levels: [] };
  // A section that is repeated adds to the first.
  for (const { key, line, value } of parseYaml(text, draft).entries()) {
    if (!SECTIONS.includes(key))
      throw draft.refusal(line, `${quoted(key)} is no section of thinkfan's. ${didYouMean(key, SECTIONS)}`.trim());
    const entries = value.isEmpty ? [] : value.list();
    if (key === 'sensors') config.sensors.push(...entries.map((entry) => readSensor(draft, entry)));
    if (key === 'fans') config.fans.push(...entries.map((entry) => readFan(draft, entry)));
    if (key === 'levels') config.levels.push(...entries.map((entry) => readLevel(draft, entry)));
    draft.limit(line, Math.max(config.sensors.length, config.fans.length, config.levels.length), key);
  }
  return config;
}

/** yaml-cpp reads whole numbers as C does. */
function integer(draft: Draft, value: Value, least?: number): number {
  if (!/^[+-]?0[0-7]+$/.test(value.text())) return value.integer(least);
  const number = parseInt(value.text(), 8);
  if (number !== value.integer(least))
    draft.note(value.line, `The leading zero makes ${value.text()} octal: it is ${number}.`);
  return number;
}

function readPlace(draft: Draft, path: Value, fields: Fields<'name model indices max_errors'>): Place {
  if (fields.max_errors)
    draft.note(
      fields.max_errors.line,
      'max_errors is left out. A device that fails is tried again for as long as it takes.',
    );
  const indices = fields.indices?.oneOrList().map((index) => integer(draft, index, 0));
  if (indices?.length === 0) throw fields.indices!.wrong('at least one index');
  return { line: path.line, path: path.text(), name: fields.name?.text(), model: fields.model?.text(), indices };
}

function readSensor(draft: Draft, entry: Value): SensorEntry {
  const fields = entry.fields('hwmon tpacpi nvml atasmart chip ids name model indices correction optional max_errors');
  const source = fields.hwmon ? 'file' : (['tpacpi', 'nvml', 'atasmart', 'chip'] as const).find((key) => fields[key]);
  if (source === undefined) throw entry.missing('one of hwmon, tpacpi, nvml, atasmart and chip');
  const sources = [fields.hwmon, fields.tpacpi, fields.nvml, fields.atasmart, fields.chip].flatMap(
    (each) => each ?? [],
  );
  if (sources[1])
    draft.note(sources[1].line, `This ${sources[1].name} has no dash of its own, so thinkfan ignores it.`);
  if (source === 'chip' && !fields.ids) throw entry.missing('ids');
  return {
    ...readPlace(draft, sources[0]!, fields),
    source,
    ids: fields.ids?.oneOrList().map((id) => id.text()),
    corrections: fields.correction?.oneOrList().map((each) => integer(draft, each)) ?? [],
    optional: fields.optional?.flag(),
  };
}

function readFan(draft: Draft, entry: Value): FanEntry {
  const fields = entry.fields('hwmon tpacpi name model indices levels optional max_errors');
  const path = fields.hwmon ?? fields.tpacpi;
  if (!path) throw entry.missing('hwmon or tpacpi');
  if (fields.optional)
    draft.note(fields.optional.line, 'A fan has no "optional". One that is missing is reported, and waited for.');
  const levels = fields.levels?.list().map((level) => readLevel(draft, level));
  return { ...readPlace(draft, path, fields), isThinkpad: !fields.hwmon, levels };
}

function readLevel(draft: Draft, entry: Value): Level {
  const limits = (value: Value | undefined) =>
    value?.oneOrList().map((each) => (each.text() === '_' ? Infinity : integer(draft, each)));
  const level = (speed: Value, low?: Value, high?: Value): Level => {
    if (low && high && low.isList !== high.isList) throw entry.missing('two lists of limits, or two single ones');
    const speeds = speed.oneOrList().map((each) => each.text());
    return {
      line: entry.line,
      speeds,
      lows: limits(low),
      highs: limits(high),
      perSensor: (low ?? high)?.isList === true,
    };
  };
  if (entry.isList) {
    const [speed, low, high, extra] = entry.list();
    if (!speed || !low || extra) throw entry.missing('the form [LEVEL, LOW, HIGH]');
    return level(speed, low, high);
  }
  const { speed, lower_limit, upper_limit } = entry.fields('speed lower_limit upper_limit');
  if (!speed) throw entry.missing('a speed');
  return level(speed, lower_limit, upper_limit);
}
