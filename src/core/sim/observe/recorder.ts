import { handsBack, tellsOnlyOfStalls, watchersOf } from '../../config/resources.js';
import type { Config } from '../../config/types.js';
import { setPointsOf } from '../../config/units.js';
import type { Engine } from '../../engine/engine.js';
import type { EngineEvent } from '../../engine/events.js';
import { shownUnits, temperatureUnitOf } from '../../config/shown-units.js';
import { unitsWithTerms } from '../../config/term-units.js';
import { autoLevelsOf } from './auto-levels.js';
import { ChartRecorder, type Charts } from './charts.js';
import { ControlStats, type ControlSummary, isTransition } from './control-stats.js';
import { type Observer, tidy } from './observer.js';
import { SensorStats, type SensorSummary } from './sensor-stats.js';
import { Spells, type SpellSummary } from './spells.js';

/** What `--json` prints for one config. Times are in seconds. */
export interface Summary {
  samples: number;
  duration: number;
  sensors: Record<string, SensorSummary>;
  controls: Record<string, ControlSummary>;
  halted: boolean;
  haltedAt: number | null;
  /** How often a halt was armed and then called off in time. */
  haltsCancelled: number;
  /** When a halt that was still counting down at the end would fire. */
  haltPendingAt: number | null;
  /** By resource, if there were any: the times that an output was handed back, and that a fan was stalled. */
  auto?: Record<string, SpellSummary>;
  stalls?: Record<string, SpellSummary>;
}

export interface Run {
  config: Config;
  summary: Summary;
  /** The first events that changed anything, writes aside, and how many there were in all. */
  timeline: EngineEvent[];
  eventCount: number;
  charts: Charts | undefined;
}

/** A replay's mean is that of its samples. The daemon polls faster near a threshold, so a closed loop's is over time. */
export type Weighting = 'samples' | 'time';

export interface RecorderOptions {
  weighting: Weighting;
  charts: boolean;
  /** Called after the steps that have any. */
  onEvents: (events: readonly EngineEvent[]) => void;
}

const LONGEST_TIMELINE = 500;

/** Sums up what one engine does. */
export class Recorder implements Observer {
  private readonly sensors: SensorStats[];
  private readonly controls: Map<string, ControlStats>;
  private readonly charts: ChartRecorder | undefined;
  private readonly timeline: EngineEvent[] = [];
  private readonly auto = new Spells();
  private readonly stalls = new Spells();
  private eventCount = 0;
  private samples = 0;
  private totalWeight = 0;
  private haltedAt: number | null = null;
  private haltsCancelled = 0;

  constructor(
    private readonly engine: Engine,
    private readonly options: RecorderOptions,
  ) {
    const watchers = watchersOf(engine.config);
    const units = shownUnits(engine.config, unitsWithTerms(engine.config));
    const watched = new Set(watchers.map(({ sensor }) => sensor));
    this.sensors = [...new Set([...watched, ...engine.inputs.map(({ name }) => name)])].flatMap((name) => {
      const sensor = engine.sensors.get(name);
      const points = new Set(watchers.filter((watcher) => watcher.sensor === name).flatMap(setPointsOf));
      const rising = [...points].sort((a, b) => a - b);
      return sensor ? [new SensorStats(sensor, temperatureUnitOf(units.get(name)), rising)] : [];
    });
    this.controls = new Map(
      engine.controls.map(({ name }) => [name, new ControlStats(autoLevelsOf(engine.config, name))]),
    );
    const charted = this.sensors.filter(
      ({ sensor: { resource } }) => watched.has(resource.name) && !tellsOnlyOfStalls(engine.config, resource.name),
    );
    this.charts = options.charts ? new ChartRecorder(charted, engine.controls) : undefined;
  }

  observe(t: number, events: readonly EngineEvent[], isSample: boolean): void {
    if (isSample) {
      const { sensors } = this;
      const weight = this.options.weighting === 'time' ? t - this.totalWeight : 1;
      this.samples++;
      this.totalWeight += weight;
      for (let index = 0; index < sensors.length; index++) sensors[index]!.sample(t, weight);
    }
    this.charts?.observe(t, events, isSample);
    if (events.length === 0) return;
    for (const event of events) this.take(event);
    this.options.onEvents(events);
  }

  finish(end: number): Run {
    const { engine, samples, haltedAt, haltsCancelled, timeline, eventCount } = this;
    const pending = Math.min(...engine.halts.map(({ deadline }) => deadline));
    const [auto, stalls] = [this.auto.finish(end), this.stalls.finish(end)];
    const summary = {
      samples,
      duration: end,
      sensors: Object.fromEntries(
        this.sensors.map((stats) => [stats.sensor.resource.name, stats.finish(end, this.totalWeight)]),
      ),
      controls: Object.fromEntries([...this.controls].map(([name, stats]) => [name, stats.finish(end)])),
      halted: haltedAt !== null,
      haltedAt,
      haltsCancelled,
      haltPendingAt: pending === Infinity ? null : tidy(pending),
      ...(auto && { auto }),
      ...(stalls && { stalls }),
    };
    return { config: engine.config, summary, timeline, eventCount, charts: this.charts?.finish() };
  }

  private take(event: EngineEvent): void {
    if (event.event === 'write') {
      const output = this.engine.config.resourceByName.get(event.resource)!;
      return this.auto.note(event.t, event.resource, handsBack(output, event.value));
    }
    if (event.event === 'fan-stalled' || event.event === 'fan-recovered')
      this.stalls.note(event.t, event.resource, event.event === 'fan-stalled');
    if (event.event === 'halt') this.haltedAt ??= tidy(event.t);
    if (event.event === 'halt-cancelled') this.haltsCancelled++;
    if (event.event === 'level') {
      this.controls.get(event.control)!.change(event);
      if (event.to === 0 && !isTransition(event)) return;
    }
    if (this.eventCount++ < LONGEST_TIMELINE) this.timeline.push(event);
  }
}
