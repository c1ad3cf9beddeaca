import { UserError } from '../../core/base/errors.js';
import type { Assertion, PlantAssertion } from '../../core/sim/observe/assertions.js';
import type { FeedOptions } from '../../core/sim/replay/player.js';
import { SOURCE_UNITS, type SourceUnit } from '../../core/sim/replay/source-unit.js';
import { unitOf } from '../../core/trace/values.js';
import { parseSeconds } from '../trace-flags.js';
import type { SimulateFlags } from './flags.js';
import { setReadingsOf } from './scenario.js';

function malformed(flag: string, text: string, form: string): UserError {
  return new UserError(`--${flag}: cannot read "${text}".`, { hint: `Write it as ${form}.` });
}

/** A header may hold a `=` of its own, so the first one counts. */
export function mapOf(flags: SimulateFlags): Map<string, string> {
  const map = new Map<string, string>();
  for (const text of flags.map ?? []) {
    const [, name, column] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
    if (!name || !column) throw malformed('map', text, "SENSOR=COLUMN, such as soc=temp or 'soc=#2'");
    if (map.has(name)) throw new UserError(`--map names "${name}" twice.`, { hint: 'Keep one of the two.' });
    map.set(name, column);
  }
  return map;
}

export function feedOptionsOf(flags: SimulateFlags): FeedOptions {
  const unitBySensor = new Map<string, SourceUnit>();
  let common: SourceUnit | undefined;
  for (const text of flags.unit ?? []) {
    const [, sensor, written = ''] = /^(?:(.+)=)?(.*)$/s.exec(text)!;
    const unit = SOURCE_UNITS.find((each) => each === (unitOf(written) ?? written));
    if (!unit) throw malformed('unit', text, `one of ${SOURCE_UNITS.join(', ')}, or as SENSOR=UNIT`);
    if (sensor === undefined) common = unit;
    else unitBySensor.set(sensor, unit);
  }
  return { map: mapOf(flags), unit: common, unitBySensor, set: setReadingsOf(flags.set) };
}

export function assertionsOf(flags: SimulateFlags): Assertion[] {
  const counts = (['max-level', 'max-transitions'] as const).flatMap((kind) =>
    (flags[`assert-${kind}`] ?? []).map((text) => {
      const [, control, limit] = /^(.+)=(\d+|off)$/s.exec(text) ?? [];
      if (!control) throw malformed(`assert-${kind}`, text, 'CONTROL=NUMBER, such as cpu=2');
      return { kind, control, limit: Number(limit) || 0 };
    }),
  );
  const times = (flags['assert-max-time-above'] ?? []).map((text) => {
    const [, control, level, time = ''] = /^(.+):(\d+|off)=(.+)$/s.exec(text) ?? [];
    const limit = parseSeconds(time);
    if (!control || limit === undefined)
      throw malformed('assert-max-time-above', text, 'CONTROL:LEVEL=TIME, such as cpu:1=30s');
    return { kind: 'max-time-above' as const, control, level: Number(level) || 0, limit };
  });
  const bans = (['no-halt', 'no-stall'] as const).filter((kind) => flags[`assert-${kind}`]).map((kind) => ({ kind }));
  return [...bans, ...counts, ...times];
}

export function plantAssertionsOf(flags: SimulateFlags): PlantAssertion[] {
  return (['max-peak', 'max-time-over-limit', 'min-work'] as const).flatMap((kind) => {
    const limit = flags[`assert-${kind}`];
    return limit === undefined ? [] : { kind, limit };
  });
}
