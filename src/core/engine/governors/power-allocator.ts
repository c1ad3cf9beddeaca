import type { Sensor } from '../sensor.js';
import type { ActorState } from './actor.js';
import { type GovernorOf, PeriodicGovernor } from './periodic.js';
import { PowerBudget } from './power-budget.js';

const FULL_LOAD = 100;

/** An actor's part in one division of the budget. Powers are in mW. */
interface Share {
  actor: ActorState;
  loadSensor: Sensor | undefined;
  /** Of each state. Infinity where the config states none, so that it never fits a grant. */
  powers: number[];
  maxPower: number;
  /** The last load that could be read, in percent. */
  knownLoad: number;
  /** The load that this division assumes. */
  load: number;
  request: number;
  grant: number;
}

/** Linux's `power_allocator`: a power budget, divided among the actors by what they ask for and by weight. */
export class PowerAllocator extends PeriodicGovernor<GovernorOf<'power-allocator'>> {
  private readonly shares: Share[];
  private readonly budget: PowerBudget;

  constructor(
    settings: GovernorOf<'power-allocator'>,
    actors: ActorState[],
    perDegree: number,
    loadSensors: (Sensor | undefined)[],
  ) {
    super(settings, actors);
    this.shares = actors.map((actor, index) => {
      const stated = new Map(actor.control.levels.map(({ level, power }) => [level, power]));
      const powers = actor.levels.map((level) => stated.get(level) ?? Infinity);
      const maxPower = powers.find(Number.isFinite) ?? 0;
      const loadSensor = loadSensors[index];
      return { actor, loadSensor, powers, maxPower, knownLoad: FULL_LOAD, load: FULL_LOAD, request: 0, grant: 0 };
    });
    this.budget = new PowerBudget(settings, perDegree, {
      least: this.shares.reduce((sum, { powers }) => sum + (powers.findLast(Number.isFinite) ?? 0), 0),
      most: this.shares.reduce((sum, { maxPower }) => sum + maxPower, 0),
    });
  }

  protected step(reading: number, elapsed: number): void {
    const switchedOff = reading < (this.settings.switchOn ?? -Infinity);
    if (switchedOff) this.budget.reset();
    else if (Number.isNaN(elapsed)) this.budget.forgetTrend();
    for (const share of this.shares) {
      share.actor.state = 0;
      share.load = share.knownLoad = loadOf(share) ?? share.knownLoad;
    }
    if (switchedOff) return;
    const budget = this.budget.next(reading);
    this.allocate(budget);

    // Neither the last load nor a full one is the careful guess for every actor, so each takes the stricter result.
    if (this.shares.every((share) => loadOf(share) !== undefined)) return;
    for (const share of this.shares) share.load = loadOf(share) ?? FULL_LOAD;
    this.allocate(budget);
  }

  /** Raises each actor to the first state that fits its part of the budget. */
  private allocate(budget: number): void {
    this.divide(budget);
    this.shareOutExcess();
    for (const { actor, powers, grant, load } of this.shares) {
      const atFullLoad = (grant * FULL_LOAD) / Math.max(load, 1);
      while (actor.state < actor.maxState && powers[actor.state]! > atFullLoad) actor.state++;
    }
  }

  private divide(budget: number): void {
    let requested = 0;
    for (const share of this.shares) {
      share.request = Math.floor(share.actor.weight * Math.floor((share.maxPower * share.load) / FULL_LOAD));
      requested += share.request;
    }
    for (const share of this.shares) share.grant = Math.round((budget * share.request) / (requested || 1));
  }

  /** What an actor cannot use goes to the others, in one pass, by the room that each has left. */
  private shareOutExcess(): void {
    let excess = 0;
    let room = 0;
    for (const share of this.shares) {
      excess += Math.max(0, share.grant - share.maxPower);
      share.grant = Math.min(share.grant, share.maxPower);
      room += share.maxPower - share.grant;
    }
    if (room === 0) return;
    for (const share of this.shares)
      share.grant += Math.round(((share.maxPower - share.grant) * Math.min(excess, room)) / room);
  }

  override forgetHistory(): void {
    super.forgetHistory();
    this.budget.reset();
  }

  protected override carryOnFromStates(): void {
    this.budget.startFrom(this.shares.reduce((sum, { actor, powers }) => sum + powers[actor.state]!, 0));
  }

  protected override inherit(twin: this): void {
    this.budget.inherit(twin.budget);
    for (const share of this.shares) {
      const old = twin.shares.find(({ loadSensor }) => loadSensor?.resource.name === share.loadSensor?.resource.name);
      if (old) share.knownLoad = old.knownLoad;
    }
  }
}

/** Gives nothing while the load cannot be read. An actor that names none is always busy. */
function loadOf({ loadSensor }: Share): number | undefined {
  const load = loadSensor?.value ?? FULL_LOAD;
  return load >= 0 ? Math.min(load, FULL_LOAD) : undefined;
}
