import type { Config } from '../../core/config/types.js';
import { checkAssertions } from '../../core/sim/observe/assertions.js';
import type { SessionOptions, Simulation } from '../../core/sim/observe/session.js';
import { replay } from '../../core/sim/replay/replay.js';
import { openTrace } from '../../core/trace/trace.js';
import type { Progress } from '../../core/trace/types.js';
import { ProgressLine } from '../../ui/progress-line.js';
import { traceOptionsOf } from '../trace-flags.js';
import { EventPrinter } from './event-printer.js';
import type { SimulateFlags } from './flags.js';
import { assertionsOf, feedOptionsOf, mapOf, plantAssertionsOf } from './options.js';
import { setReadingsOf, stallsOf } from './scenario.js';
import type { Subject } from './subject.js';

interface Job {
  name: string;
  configs: Config[];
  flags: SimulateFlags;
  session: SessionOptions;
  printer: EventPrinter | undefined;
  progress: ProgressLine | undefined;
}

/** Runs the simulation that the flags ask for. With `--format jsonl` it prints the events on the way. */
export async function runSimulation(
  { kind, name }: Subject,
  configs: Config[],
  flags: SimulateFlags,
): Promise<Simulation> {
  const assertions = assertionsOf(flags);
  checkAssertions(assertions, configs[0]!);
  const printer = flags.format === 'jsonl' ? new EventPrinter() : undefined;
  const progress = printer && process.stdout.isTTY ? undefined : new ProgressLine();
  const charts = flags.html !== undefined || !(flags.json || printer);
  const job = { name, configs, flags, printer, progress, session: { assertions, charts, onEvent: printer?.add } };
  try {
    return await (kind === 'plant' ? runPlant(job) : runTrace(job));
  } finally {
    progress?.clear();
    await printer?.flush();
  }
}

async function runTrace({ name, configs, flags, session, printer, progress }: Job): Promise<Simulation> {
  const feed = feedOptionsOf(flags);
  const onProgress = async ({ rows, fraction }: Progress) => {
    const share = fraction === undefined ? '' : `${Math.floor(fraction * 100)}%, `;
    progress?.update(() => `Replaying: ${share}${rows} rows`);
    await printer?.flush();
  };
  const trace = await openTrace(name, traceOptionsOf(flags));
  try {
    return await replay(trace, configs, { ...session, ...feed, onProgress });
  } finally {
    trace.close();
  }
}

async function runPlant({ name, configs, flags, session, progress }: Job): Promise<Simulation> {
  const { loadPlant, openLoad } = await import('../../core/sim/plant/index.js');
  const { simulatePlant } = await import('../../core/sim/plant-simulation.js');
  const { duration, limit, sensor, ambient, seed, interval } = flags;
  return simulatePlant(loadPlant(name), configs, {
    ...session,
    name,
    duration,
    limit,
    sensor,
    ambient,
    seed,
    load: await openLoad(flags.load ?? 'sustained', { ...traceOptionsOf(flags), column: flags['load-column'] }),
    interval: interval === undefined ? undefined : interval / 1000,
    map: mapOf(flags),
    set: setReadingsOf(flags.set),
    stalls: stallsOf(flags.stall),
    plantAssertions: plantAssertionsOf(flags),
    onProgress: (t) => progress?.update(() => `Simulating: ${Math.floor(t)} s`),
  });
}
