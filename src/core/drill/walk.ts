import { now, pause } from '../system/time.js';
import { Ceiling } from './ceiling.js';
import type { DrillContext } from './context.js';
import { type Finding, isRight, provesReaction, summarise } from './findings.js';
import { Forecast, inputsBeside, type Situation } from './forecast.js';
import { type PlannedStep, planWalk } from './plan.js';
import { addOnce, type DrillStep, WalkEnded } from './result.js';
import { around, type Span, spanning } from './spans.js';
import { StepWatcher } from './step-watcher.js';
import { Surroundings } from './surroundings.js';
import { type Timing, timingOf } from './timing.js';
import { findTwins } from './twins.js';
import type { DrilledZone } from './zones.js';

/** Looks come less often as a step goes on. */
const LOOK_MS = { first: 100, later: 500 };
/** An output has to be right this many times in a row, since another program may be undoing it. */
const STEADY_LOOKS = 3;
/** In seconds: how long the real temperature may go unseen, and how long a step may need. */
const LONGEST_BLINDNESS = 10;
const LONGEST_STEP = 300;

type Step = Omit<PlannedStep, 'direction'> & Pick<DrillStep, 'direction'>;

/** Takes one zone up through its thresholds, down again, and back to its real temperature. */
export class Walk {
  private readonly timing: Timing;
  private readonly forecast: Forecast;
  /** The latest real temperature, and the highest. */
  private real: number;
  private floor: number;
  private sawRealAt = now();
  private soFar: Span;

  private constructor(
    private readonly context: DrillContext,
    private readonly zone: DrilledZone,
    private readonly others: Surroundings,
    private readonly ceiling: Ceiling,
    real: number,
  ) {
    const { config, daemon } = context;
    this.real = this.floor = real;
    this.soFar = around(real);
    this.timing = timingOf(config, zone, daemon.pollPeriod);
    this.forecast = new Forecast(config, zone, others, daemon.status());
  }

  /** The caller ends the emulation, however this ends. */
  static async through(context: DrillContext, zone: DrilledZone): Promise<void> {
    const { configs, devices, emulation } = context;
    const real = await emulation.begin(zone);
    zone.chooseUnit(real);
    const beside = configs.flatMap((config) => inputsBeside(zone, config));
    const others = new Surroundings(devices, beside);
    await others.look();
    const ceiling = await Ceiling.of(devices, zone, configs, others);
    await findTwins(context, zone, ceiling, real, beside);
    await new Walk(context, zone, others, ceiling, real).run();
  }

  private async run(): Promise<void> {
    const { zone, real, ceiling, others, context } = this;
    const { steps, skipped } = planWalk({ zone, real, ceiling, others }, context.configs);
    for (const { name, reason } of skipped) addOnce(context.result.skipped, name, reason);
    let peak: Step | undefined;
    for (const step of steps) {
      const before = await this.comparer(step)();
      await this.lookAtRealTemperature();
      const reason = this.whyNot(step, peak);
      if (reason) addOnce(context.result.skipped, `${zone.name} at ${zone.format(step.reading)}`, reason);
      else if (step.direction === 'up') await this.take((peak = step), before);
      else await this.take(step, before, await this.approachFromAbove(step, peak!));
    }
    if (!peak) return;
    await this.lookAtRealTemperature();
    await this.take({ reading: this.real, direction: 'real', purpose: 'emulation ended' }, []);
  }

  private whyNot({ reading, direction }: Step, peak: Step | undefined): string | undefined {
    if (reading <= this.floor) return `the real temperature has reached ${this.zone.format(this.floor)}`;
    if (direction === 'down' && !(peak && peak.reading > reading)) return 'the drill has not been above it';
    if (this.timing.rising + (direction === 'down' ? this.timing.holding : 0) > LONGEST_STEP)
      return `the config lets the daemon take more than ${LONGEST_STEP / 60} minutes over it`;
    const obstacle = this.ceiling.obstacleTo(this.real, reading);
    return obstacle && `the drill stays below ${obstacle}`;
  }

  /** The daemon may have glimpsed the real temperature, and let go of a threshold that the step should find set. */
  private async approachFromAbove(step: Step, peak: Step): Promise<number | undefined> {
    const { noticing, holding, hasAverages } = this.timing;
    const isQuick = !hasAverages && holding === 0 && 2 * noticing < LONGEST_BLINDNESS;
    if (!isQuick || this.whyNot(peak, peak) || !this.forecast.dependsOnPast(step.reading, peak.reading))
      return undefined;
    await this.emulate(peak.reading);
    for (const end = now() + noticing; now() < end; await pause(LOOK_MS.first)) await this.keepSafe(peak);
    return peak.reading;
  }

  /** `before` is how the outputs compared with this step's forecast before it began. */
  private async take(step: Step, before: Finding[], cameFrom?: number): Promise<void> {
    const { zone, timing, context } = this;
    const start = now();
    if (step.direction !== 'real') await this.emulate(step.reading);
    const compare = this.comparer(step, cameFrom);
    const patience = timing.rising + (this.awaitsHolds(step) ? timing.holding : 0);
    let findings: Finding[];
    for (let rightLooks = 0; ; await pauseAfter(now() - start)) {
      await this.keepSafe(step);
      // A look that began in time counts, however slow the machine is.
      const waited = now() - start;
      findings = await compare();
      rightLooks = findings.every(isRight) ? rightLooks + 1 : 0;
      // Short of more cooling, only time shows that the daemon has seen this step and not an earlier reading.
      const isSeen = waited >= timing.noticing || (step.direction === 'up' && provesReaction(before, findings));
      if (rightLooks === 0 ? waited >= patience : rightLooks >= STEADY_LOOKS && isSeen) break;
    }
    for (const { name, unchecked } of findings) if (unchecked) addOnce(context.result.unchecked, name, unchecked);
    const seconds = Math.round((now() - start) * 10) / 10;
    context.onStep({ sensor: zone.name, unit: zone.unit, ...step, ...summarise(before, findings), seconds });
  }

  private awaitsHolds({ direction }: Step): boolean {
    return direction !== 'up' && this.timing.rising + this.timing.holding <= LONGEST_STEP;
  }

  /** Makes the function that compares the outputs with the forecast for a step. */
  private comparer(step: Step, cameFrom?: number): () => Promise<Finding[]> {
    const { config, daemon, outputs } = this.context;
    const awaited = this.awaitsHolds(step) ? this.timing.controls.map(({ name }) => name) : [];
    const watcher = new StepWatcher(config, this.forecast, outputs, awaited);
    const { sawRealAt } = this;
    let span = around(step.reading);
    return () => {
      if (step.direction === 'real') span = spanning(span, around(this.real, this.zone.perDegree));
      const situation: Situation = {
        now: span,
        soFar: spanning(this.soFar, span),
        cameFrom: this.sawRealAt === sawRealAt ? cameFrom : undefined,
        isRising: step.direction === 'up',
      };
      return watcher.compare(situation, daemon.status());
    };
  }

  /** Call at every look. It throws when the emulation must not go on. */
  private async keepSafe({ reading, direction }: Step): Promise<void> {
    const { emulation } = this.context;
    this.context.confirmWanted();
    await this.others.look();
    if (direction === 'real') return void (this.real = await emulation.readRealTemperature());
    await emulation.keepUp();
    const obstacle = this.ceiling.obstacleTo(this.real, reading);
    if (obstacle) throw new WalkEnded(`Another sensor has brought ${this.zone.name} too close to ${obstacle}.`, true);
    if (now() < this.sawRealAt + LONGEST_BLINDNESS) return;
    await this.lookAtRealTemperature();
    await this.emulate(reading);
  }

  private async emulate(reading: number): Promise<void> {
    this.context.confirmWanted();
    this.soFar = spanning(this.soFar, around(reading));
    await this.context.emulation.set(reading);
  }

  private async lookAtRealTemperature(): Promise<void> {
    const { zone } = this;
    const { emulation } = this.context;
    const emulated = emulation.value ?? Infinity;
    this.real = await emulation.lookAtRealTemperature();
    this.sawRealAt = now();
    this.floor = Math.max(this.floor, this.real);
    this.soFar = spanning(this.soFar, around(this.real));
    if (this.real <= emulated) return;
    const passed = `has risen to ${zone.format(this.real)}, above the ${zone.format(emulated)} that was emulated`;
    throw new WalkEnded(`The real temperature of ${zone.name} ${passed}. Drill when the machine is idle.`, true);
  }
}

function pauseAfter(seconds: number): Promise<void> {
  return pause(Math.min(LOOK_MS.later, LOOK_MS.first * Math.max(1, seconds)));
}
