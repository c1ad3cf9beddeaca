import { leakedWatts } from './leakage.js';
import { AMBIENT, joins, type Leakage, type Plant } from './types.js';

interface Layout extends Pick<Plant, 'ambient' | 'nodes' | 'links' | 'fans'> {
  sensors?: { node: string; lag?: number }[];
  sources?: { node: string; leakage?: Leakage }[];
}

/** A sensor that lags. `trails` is how far it is behind its node, in °C. The rest is kept for steps of one length. */
interface Follower {
  node: number;
  lag: number;
  trails: number;
  before: number;
  decay: number;
  pickUp: number;
}

/** At this share of the quickest time constant, Heun's method is stable and within a few percent on that node. */
const STEP_SHARE = 0.4;

/** The time constant of each node against all its links, with the fans at full speed. */
export function timeConstants({ nodes, links, fans = [] }: Layout): number[] {
  return nodes.map(({ name, capacity }) => {
    const touching = links.filter(({ from, to }) => from === name || to === name);
    const resistances = touching.map((link) => (fans.find((fan) => joins(link, fan)) ?? link).resistance);
    return capacity / resistances.reduce((sum, resistance) => sum + 1 / resistance, 0);
  });
}

/** Heat capacities joined by resistances. Advancing it allocates nothing. */
export class ThermalNetwork {
  /** Of each node, and last of the air. */
  readonly temperatures: Float64Array;
  /** The watts that go into each node. */
  readonly heat: Float64Array;
  private readonly capacities: Float64Array;
  private readonly links: { from: number; to: number; conductance: number }[];
  private readonly fans: { link: { conductance: number }; stopped: number; gain: number }[];
  /** For each sensor, if it lags. */
  private readonly followerOf: (Follower | undefined)[];
  private readonly followers: Follower[];
  private readonly leaks: { node: number; leakage: Leakage; watts: number }[];
  private readonly sensorNodes: number[];
  private lastStep = 0;
  private readonly longestStep: number;
  private readonly startFlow: Float64Array;
  private readonly endFlow: Float64Array;

  constructor(private readonly layout: Layout) {
    const { nodes, links, fans = [], sensors = [], sources = [], ambient } = layout;
    const perNode = () => new Float64Array(nodes.length + 1);
    this.temperatures = perNode().fill(ambient);
    this.heat = perNode();
    this.startFlow = perNode();
    this.endFlow = perNode();
    this.capacities = Float64Array.from(nodes, ({ capacity }) => capacity);
    this.links = links.map(({ from, to, resistance }) => ({
      from: this.indexOf(from),
      to: this.indexOf(to),
      conductance: 1 / resistance,
    }));
    this.fans = fans.map((fan) => {
      const link = this.links[links.findIndex((each) => joins(each, fan))]!;
      return { link, stopped: link.conductance, gain: 1 / fan.resistance - link.conductance };
    });
    fans.forEach(({ duty = 0 }, index) => this.setFan(index, duty));
    this.sensorNodes = sensors.map(({ node }) => this.indexOf(node));
    this.followerOf = sensors.map(({ node, lag }) =>
      lag ? { node: this.indexOf(node), lag, trails: 0, before: 0, decay: 0, pickUp: 0 } : undefined,
    );
    this.followers = this.followerOf.filter((follower) => follower !== undefined);
    this.leaks = sources.flatMap(({ node, leakage }) =>
      leakage ? { node: this.indexOf(node), leakage, watts: 0 } : [],
    );
    this.longestStep = STEP_SHARE * Math.min(...timeConstants(layout));
  }

  indexOf(node: string): number {
    const { nodes } = this.layout;
    return node === AMBIENT ? nodes.length : nodes.findIndex(({ name }) => name === node);
  }

  /** The conductance grows in step with `duty`, from 0 to 1. */
  setFan(index: number, duty: number): void {
    const { link, stopped, gain } = this.fans[index]!;
    link.conductance = stopped + gain * duty;
  }

  /** What a sensor has come to, before its noise and rounding. */
  sensed(sensor: number): number {
    return this.temperatures[this.sensorNodes[sensor]!]! - (this.followerOf[sensor]?.trails ?? 0);
  }

  /** The leakage of all sources on a node, in watts. It is not part of `heat`. */
  leakedInto(node: number): number {
    let watts = 0;
    for (const leak of this.leaks) if (leak.node === node) watts += leakedWatts(leak.leakage, this.temperatures[node]!);
    return watts;
  }

  advance(seconds: number): void {
    const { temperatures, capacities, startFlow, endFlow, followers, leaks } = this;
    const count = Math.ceil(seconds / this.longestStep);
    const step = seconds / count;
    if (count > 0 && step !== this.lastStep) this.prepareFollowers(step);
    for (let done = 0; done < count; done++) {
      for (let index = 0; index < leaks.length; index++) {
        const leak = leaks[index]!;
        leak.watts = leakedWatts(leak.leakage, temperatures[leak.node]!);
      }
      for (let index = 0; index < followers.length; index++)
        followers[index]!.before = temperatures[followers[index]!.node]!;
      this.netFlow(startFlow);
      for (let node = 0; node < capacities.length; node++)
        temperatures[node]! += (step * startFlow[node]!) / capacities[node]!;
      this.netFlow(endFlow);
      for (let node = 0; node < capacities.length; node++)
        temperatures[node]! += (step * (endFlow[node]! - startFlow[node]!)) / (2 * capacities[node]!);
      for (let index = 0; index < followers.length; index++) {
        const each = followers[index]!;
        each.trails = each.trails * each.decay + (temperatures[each.node]! - each.before) * each.pickUp;
      }
    }
  }

  /** Exact for a node that moves evenly through the step, so a lag may be as short as it likes. */
  private prepareFollowers(step: number): void {
    this.lastStep = step;
    for (const follower of this.followers) {
      const settled = -Math.expm1(-step / follower.lag);
      follower.decay = 1 - settled;
      follower.pickUp = (settled * follower.lag) / step;
    }
  }

  /** The most heat that a node can take for `seconds` and not pass `celsius`, if its neighbours stay as they are. */
  wattsToReach(node: number, celsius: number, seconds: number): number {
    const { temperatures } = this;
    let conductance = 0;
    let outflow = 0;
    for (const link of this.links) {
      if (link.from !== node && link.to !== node) continue;
      conductance += link.conductance;
      outflow += (temperatures[node]! - temperatures[link.from === node ? link.to : link.from]!) * link.conductance;
    }
    const settled = -Math.expm1((-seconds * conductance) / this.capacities[node]!);
    return outflow + ((celsius - temperatures[node]!) * conductance) / settled;
  }

  private netFlow(into: Float64Array): void {
    const { temperatures, heat, links, leaks } = this;
    for (let node = 0; node < into.length; node++) into[node] = heat[node]!;
    for (let index = 0; index < leaks.length; index++) into[leaks[index]!.node]! += leaks[index]!.watts;
    for (let index = 0; index < links.length; index++) {
      const { from, to, conductance } = links[index]!;
      const watts = (temperatures[from]! - temperatures[to]!) * conductance;
      into[from]! -= watts;
      into[to]! += watts;
    }
  }
}
