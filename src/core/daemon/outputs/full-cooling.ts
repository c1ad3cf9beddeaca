import type { Config, Resource } from '../../config/types.js';
import { wholeInteger } from '../../devices/attribute-io.js';
import { prefixOf } from '../../devices/value-prefix.js';
import { FULL_SPEED, handsBackFan } from '../../engine/auto.js';
import { ControlState } from '../../engine/control.js';
import { Engine } from '../../engine/engine.js';
import { groupBy } from '../../base/group-by.js';
import { valuesAt } from './output-plan.js';

/** What a halt needs to know of an output or a program. */
export interface SettingFacts {
  /** Equal for two writes that replace each other. */
  setting: string;
  /** The value that was last asked of that setting. */
  present: string | undefined;
  /** Greater for a value that cools more, where the file's rules tell. */
  cooling: number | undefined;
}

/** One control's offer for a setting: its values for it at one level. */
interface Offer extends SettingFacts {
  resource: Resource;
  values: string[];
  /** Decides where nothing says which offer cools more. */
  rank: number;
}

const RANK = { inForce: 0, atRest: 1, raised: 2, wroteLast: 3, halting: 4 };

/**
 * What to write when the machine is powering off: of the levels in force and each control's highest level that does
 * not halt, the value that cools most.
 */
export function fullCooling(
  engine: Engine,
  factsOf: (resource: Resource, value: string) => SettingFacts,
): { resource: Resource; value: string }[] {
  const offers = engine.controls.flatMap((control) => offersOf(engine.config, control, factsOf));
  return [...groupBy(offers, ({ setting }) => setting).values()].flatMap((rivals) => {
    const byCooling = rivals.every(({ cooling }) => cooling !== undefined);
    const { resource, values, present } = rivals.reduce((a, b) =>
      (byCooling ? b.cooling! > a.cooling! : b.rank >= a.rank) ? b : a,
    );
    return values.length === 1 && values[0] === present ? [] : values.map((value) => ({ resource, value }));
  });
}

function offersOf(
  config: Config,
  control: ControlState,
  factsOf: (resource: Resource, value: string) => SettingFacts,
): Offer[] {
  const at = (wanted: number | null | undefined) =>
    valuesAt(config, (level, { name }) => name === control.name && level === wanted);
  const idle = at(0);
  const offersAt = (level: number | undefined, rank: number): Offer[] =>
    [...at(level)].flatMap(([resource, all]) =>
      [...groupBy(all, (value) => factsOf(resource, value).setting).values()].map((asked) => {
        // Nobody knows what a firmware makes of a fan, so only full speed is sure to cool as much.
        const values = asked.map((value) => (handsBackFan(resource, value, level!) ? FULL_SPEED : value));
        const facts = factsOf(resource, values.at(-1)!);
        return {
          ...facts,
          resource,
          values,
          rank,
          cooling: facts.cooling ?? coolingFrom(idle.get(resource), values.at(-1)!),
        };
      }),
    );
  const inForce = offersAt(control.level || undefined, control.halts(control.level ?? 0) ? RANK.halting : RANK.inForce);
  const highest = control.levels.findLast(({ level, halts }) => level > 0 && halts.length === 0)?.level;
  const wroteLast = ({ setting }: Offer) =>
    inForce.some((each) => each.setting === setting && each.values.at(-1) === each.present);
  const strongest = offersAt(highest, control.level ? RANK.raised : RANK.atRest);
  return [...inForce, ...strongest.map((offer) => (wroteLast(offer) ? { ...offer, rank: RANK.wroteLast } : offer))];
}

/** For a plain file, the way from level 0's value to this one is taken to be the way that cools. */
function coolingFrom(idleValues: string[] = [], value: string): number | undefined {
  const prefix = prefixOf(value);
  const numberIn = (text: string | undefined) => wholeInteger(text?.slice(prefix.length)) ?? NaN;
  const direction = Math.sign(numberIn(value) - numberIn(idleValues.findLast((idle) => prefixOf(idle) === prefix)));
  return direction ? direction * numberIn(value) : undefined;
}
