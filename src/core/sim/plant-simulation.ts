import type { Config } from '../config/types.js';
import { UserError } from '../base/errors.js';
import { didYouMean } from '../text/nearest.js';
import type { PlantAssertion, Verdict } from './observe/assertions.js';
import { tidy } from './observe/observer.js';
import type { Recorder } from './observe/recorder.js';
import { Session, type SessionOptions, type Simulation } from './observe/session.js';
import { bindPlant, describeBinding } from './plant/binding.js';
import { type ClosedLoopOptions, type ClosedLoopResult, limitedSensor, runClosedLoop } from './plant/closed-loop.js';
import { SUSTAINED } from './plant/load-profile.js';
import { NO_DAEMON } from './plant/no-daemon.js';
import type { Plant } from './plant/types.js';
import { maySeeStall, type Stall } from './plant/watched-fans.js';
import { checkSetReadings } from './set-readings.js';

/** In seconds: a lag this much longer than the plant's makes peaks clearly higher. */
const TELLING_LAG = 1;

export interface PlantSimulationOptions extends SessionOptions, Omit<ClosedLoopOptions, 'binding'> {
  /** What the user called the plant. */
  name: string;
  plantAssertions: readonly PlantAssertion[];
  /** With the simulated seconds so far. */
  onProgress?: (t: number) => void;
}

/** Runs one config against a plant, or two in turn, with the same load and the same noise. */
export function simulatePlant(plant: Plant, configs: Config[], options: PlantSimulationOptions): Simulation {
  const { set = [], stalls = [] } = options;
  checkSetReadings(set, configs);
  checkStalls(stalls, plant);
  const sensor = limitedSensor(plant, options.sensor);
  const watch = new PlantWatch(options.plantAssertions, options.limit ?? (sensor === 0 ? plant.limit : undefined));
  const session = new Session(options, configs.length);
  const notices = new Set(describeLag(plant));

  const results = configs.map((config, side) => {
    const binding = bindPlant(config, plant, mapFor(config, configs, options.map), set);
    const assertsNoStall = side === 0 && options.assertions.some(({ kind }) => kind === 'no-stall');
    if (assertsNoStall && !maySeeStall(plant.fans ?? [], binding.outputs, stalls)) {
      throw new UserError('--assert-no-stall could never fail: the config watches no fan that can stand.', {
        hint: 'It needs a pwm with a tachometer, for a fan of the plant that has a "stopDuty" or a "startDuty".',
      });
    }
    for (const notice of describeBinding(config, plant, binding)) {
      if (!notices.has(notice)) notices.add(side === 0 ? notice : `${config.source.file}: ${notice}`);
    }
    let recorder: Recorder | undefined;
    return runClosedLoop(config, plant, { ...options, binding }, (t, engine, events, model) => {
      recorder ??= session.record(engine, 'time');
      recorder.observe(t, events, true);
      if (side === 0) watch.observe(t, model.temperature(sensor));
      options.onProgress?.(t);
    });
  });

  const outcome = session.finish(results[0]!.duration);
  return {
    ...outcome,
    // With no daemon there are no levels to differ from.
    ...(configs.includes(NO_DAEMON) && { firstDifference: null }),
    verdicts: [...outcome.verdicts, ...watch.finish(results[0]!)],
    source: { kind: 'plant', name: options.name, load: (options.load ?? SUSTAINED).name, results },
    notices: [...notices],
  };
}

function describeLag({ sensors, evidence }: Plant): string[] {
  const slowest = evidence?.slowSensor?.lag ?? 0;
  if (slowest < (sensors[0]!.lag ?? 0) + TELLING_LAG) return [];
  return [
    `The recording leaves open that the sensor lags ${slowest.toFixed(1)} s, and peaks would then be higher than these. "thermanager tune" checks that case.`,
  ];
}

function checkStalls(stalls: readonly Stall[], { fans = [] }: Plant): void {
  const names = fans.map(({ name }) => name);
  const unknown = stalls.find(({ fan }) => !names.includes(fan))?.fan;
  if (unknown === undefined) return;
  throw new UserError(`--stall: the plant has no fan "${unknown}".`, {
    hint: names.length > 0 ? `${didYouMean(unknown, names)}Its fans are: ${names.join(', ')}.` : 'It has no fans.',
  });
}

/** Leaves out the resources that only the other config has. */
function mapFor(config: Config, configs: Config[], map: ClosedLoopOptions['map']): ClosedLoopOptions['map'] {
  const isKnown = (name: string) => configs.some(({ resourceByName }) => resourceByName.has(name));
  return new Map([...(map ?? [])].filter(([name]) => config.resourceByName.has(name) || !isKnown(name)));
}

/** The verdicts come from the model's own measures. This finds the poll by which each limit had been passed. */
class PlantWatch {
  private readonly failedAt: (number | undefined)[] = [];
  private last = { t: 0, celsius: -Infinity };
  private hottest = this.last;
  private timeOverLimit = 0;

  constructor(
    private readonly assertions: readonly PlantAssertion[],
    private readonly limit: number | undefined,
  ) {
    if (limit === undefined && assertions.some(({ kind }) => kind === 'max-time-over-limit')) {
      throw new UserError('--assert-max-time-over-limit needs a limit, and the plant has none for this sensor.', {
        hint: 'Give one in °C with --limit.',
      });
    }
  }

  observe(t: number, celsius: number): void {
    const { last, limit = Infinity } = this;
    const [low, high] = [Math.min(last.celsius, celsius), Math.max(last.celsius, celsius)];
    if (high > limit) this.timeOverLimit += (t - last.t) * (low >= limit ? 1 : (high - limit) / (high - low));
    this.last = { t, celsius };
    if (celsius > this.hottest.celsius) this.hottest = this.last;
    this.assertions.forEach(({ kind, limit: allowed }, index) => {
      if (kind !== 'min-work' && (kind === 'max-peak' ? celsius : this.timeOverLimit) > allowed)
        this.failedAt[index] ??= t;
    });
  }

  finish({ peak, timeOverLimit, work, duration }: ClosedLoopResult): Verdict[] {
    return this.assertions.map((assertion, index) => {
      const { kind, limit } = assertion;
      const actual = tidy({ 'max-peak': peak, 'max-time-over-limit': timeOverLimit, 'min-work': work }[kind]);
      const passed = kind === 'min-work' ? actual >= limit : actual <= limit;
      const moment = this.failedAt[index] ?? (kind === 'min-work' ? duration : this.hottest.t);
      return { ...assertion, passed, actual, failedAt: passed ? null : tidy(moment) };
    });
  }
}
