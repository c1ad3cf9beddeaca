import type { Random } from '../plant/random.js';

export interface Search {
  dimensions: number;
  random: Random;
  /** The cost of a point of the unit cube. It may give up, with any higher number, once it is above `toBeat`. */
  cost(point: number[], toBeat: number): number;
  /** How much of the budget is spent, from 0 to 1. */
  progress(): number;
}

interface Candidate {
  point: number[];
  cost: number;
}

const POPULATION = { perDimension: 4, least: 16, most: 32 };
const CROSSOVER = 0.9;
const STEP = { least: 0.4, most: 0.9 };
/** Trials lean towards one of this share of the best, and not always the very best, so as not to settle early. */
const ELITE = 0.25;

/** Differential evolution, which needs no gradient: levels and polls make the cost a staircase. Gives its last points, best first. */
export function minimise(search: Search): number[][] {
  const { dimensions, random } = search;
  const size = Math.min(POPULATION.most, Math.max(POPULATION.least, POPULATION.perDimension * dimensions));
  const members: Candidate[] = [];
  do {
    const point = Array.from({ length: dimensions }, () => random.uniform());
    members.push({ point, cost: search.cost(point, Infinity) });
  } while (members.length < size && search.progress() < 1);

  const ranked = () => members.toSorted((a, b) => a.cost - b.cost);
  for (let turn = 0; search.progress() < 1; turn = (turn + 1) % size) {
    const parent = members[turn]!;
    const point = trialFrom(parent.point, ranked(), random);
    const cost = search.cost(point, parent.cost);
    if (cost <= parent.cost) members[turn] = { point, cost };
  }
  return ranked().map(({ point }) => point);
}

function trialFrom(parent: number[], ranked: Candidate[], random: Random): number[] {
  const pick = (share: number) => ranked[Math.floor(random.uniform() * ranked.length * share)]!.point;
  const [leader, a, b] = [pick(ELITE), pick(1), pick(1)];
  const step = STEP.least + (STEP.most - STEP.least) * random.uniform();
  return parent.map((value, index) => {
    if (random.uniform() > CROSSOVER) return value;
    const moved = value + step * (leader[index]! - value + a[index]! - b[index]!);
    // A move over an edge goes halfway to it.
    return moved < 0 || moved > 1 ? (value + Number(moved > 1)) / 2 : moved;
  });
}
