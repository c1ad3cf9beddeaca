import { AMBIENT, joins, type Plant } from './types.js';

type Layout = Pick<Plant, 'ambient' | 'nodes' | 'links' | 'fans'>;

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
  private readonly longestStep: number;
  private readonly startFlow: Float64Array;
  private readonly endFlow: Float64Array;

  constructor(private readonly layout: Layout) {
    const { nodes, links, fans = [], ambient } = layout;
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

  advance(seconds: number): void {
    const { temperatures, capacities, startFlow, endFlow } = this;
    const count = Math.ceil(seconds / this.longestStep);
    const step = seconds / count;
    for (let done = 0; done < count; done++) {
      this.netFlow(startFlow);
      for (let node = 0; node < capacities.length; node++)
        temperatures[node]! += (step * startFlow[node]!) / capacities[node]!;
      this.netFlow(endFlow);
      for (let node = 0; node < capacities.length; node++)
        temperatures[node]! += (step * (endFlow[node]! - startFlow[node]!)) / (2 * capacities[node]!);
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
    const { temperatures, heat, links } = this;
    for (let node = 0; node < into.length; node++) into[node] = heat[node]!;
    for (let index = 0; index < links.length; index++) {
      const { from, to, conductance } = links[index]!;
      const watts = (temperatures[from]! - temperatures[to]!) * conductance;
      into[from]! -= watts;
      into[to]! += watts;
    }
  }
}
