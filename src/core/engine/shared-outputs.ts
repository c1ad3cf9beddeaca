import { outputsBehind, quantityOf, takesMostCooling } from '../config/resources.js';
import type { Config, Declared, DeviceResource, Resource, Value } from '../config/types.js';
import { coolingOf } from '../devices/output-rules.js';
import { groupBy } from '../base/group-by.js';
import { handsBackFan } from './auto.js';
import type { EngineEvent } from './events.js';

/** What one control asks of the output at one of its levels. */
interface OutputClaim extends Declared {
  level: number;
  resource: DeviceResource;
  value: string;
  cooling: number;
  /** It leaves a fan to its firmware, at a speed that nobody knows. */
  isAuto: boolean;
  /** It is a speed above the one at which its control rests. */
  isRaised: boolean;
  /** For `isAuto`: the highest speed of its control's lower levels, which it stands for if it is overruled. */
  floor?: OutputClaim;
}

/** What a shared output needs to know of a control. */
interface Claimant {
  /** `null` until its first vote. */
  readonly level: number | null;
}

/** An output that several controls write, and whose kind lets the demand that cools most stand. */
export class SharedOutput {
  /** By control's name, lowest level first. */
  readonly claims = new Map<string, OutputClaim[]>();
  private written: string | undefined;

  /**
   * A level that writes nothing to it keeps the claim of the level below, as a file would keep its value.
   * A fan's `auto` outranks the speeds at which controls rest, and yields to a raised one.
   */
  settle(t: number, controls: ReadonlyMap<string, Claimant>, events: EngineEvent[]): void {
    let strongest: OutputClaim | undefined;
    let auto: OutputClaim | undefined;
    let isRaised = false;
    for (const [name, claims] of this.claims) {
      const { level } = controls.get(name)!;
      const claim = level === null ? undefined : claims.findLast((each) => each.level <= level);
      if (!claim) continue;
      if (claim.isAuto) auto ??= claim;
      isRaised ||= claim.isRaised;
      strongest = stronger(strongest, claim.isAuto ? claim.floor : claim);
    }
    if (auto && !isRaised) strongest = auto;
    if (!strongest || strongest.value === this.written) return;
    this.written = strongest.value;
    events.push({ t, event: 'write', resource: strongest.resource.name, value: strongest.value });
  }
}

function stronger(a: OutputClaim | undefined, b: OutputClaim | undefined): OutputClaim | undefined {
  return !a || (b && b.cooling > a.cooling) ? b : a;
}

/** The strongest speed among a control's claims. Its last `auto` already knows that of those before it. */
function floorOf(claims: OutputClaim[]): OutputClaim | undefined {
  const lastAuto = claims.findLastIndex(({ isAuto }) => isAuto);
  return claims.slice(lastAuto + 1).reduce(stronger, claims[lastAuto]?.floor);
}

/** `lower` are the same control's claims so far. */
function claimOf(
  resource: DeviceResource,
  level: number,
  { element, text: value }: Value,
  lower: OutputClaim[],
): OutputClaim {
  const cooling = coolingOf(quantityOf(resource)!, value);
  const isAuto = handsBackFan(resource, value, level);
  // This must not search all the claims so far, or a control of many levels would take quadratic time.
  const firstRaised = lower.findIndex((claim) => claim.level > 0);
  const atRest = lower.at(firstRaised < 0 ? -1 : firstRaised - 1);
  const resting = Math.max(0, atRest?.level === 0 ? atRest.cooling : 0);
  const floor = isAuto ? floorOf(lower) : undefined;
  return { element, level, resource, value, cooling, isAuto, isRaised: level > 0 && cooling > resting, floor };
}

/** By each resource that names one. */
export function findSharedOutputs(config: Config): Map<Resource, SharedOutput> {
  const candidates = [...config.resourceByName.values()].filter(takesMostCooling);
  if (candidates.length === 0 || config.controlByName.size < 2) return new Map();
  const outputs = new Map<Resource, SharedOutput>();
  for (const twins of groupBy(
    candidates,
    ({ kind, selector }) => kind.type + kind.output!.fileKey(selector),
  ).values()) {
    const output = new SharedOutput();
    for (const resource of twins) outputs.set(resource, output);
  }

  for (const { name, mitigations } of config.controlByName.values()) {
    for (const { level, values } of mitigations.toSorted((a, b) => a.level - b.level)) {
      for (const value of values.filter(({ text }) => text !== '')) {
        for (const resource of outputsBehind(config, value.resource).filter(takesMostCooling)) {
          const { claims } = outputs.get(resource)!;
          if (!claims.has(name)) claims.set(name, []);
          claims.get(name)!.push(claimOf(resource, level, value, claims.get(name)!));
        }
      }
    }
  }
  return new Map([...outputs].filter(([, { claims }]) => claims.size > 1));
}
