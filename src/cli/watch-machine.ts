import { hostname } from 'node:os';
import { UserError } from '../core/base/errors.js';
import { Reader } from '../core/discovery/reader.js';
import { RealSysfs } from '../core/system/linux/real-sysfs.js';
import { formatForFile, type FormatName, FORMATS } from '../core/monitor/formats.js';
import { record } from '../core/monitor/recording.js';
import { Sampler, samples } from '../core/monitor/sampler.js';
import { monitorConfigIfAny } from './optional-config.js';

export interface WatchFlags {
  config?: string;
  root?: string;
  demo?: boolean;
  interval?: number;
  count?: number;
  output?: string;
  format?: FormatName;
}

type Notice = (text: string) => void;

const INTERVAL_MS = 1000;
/** The demo board heats up within seconds. */
const DEMO_INTERVAL_MS = 500;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/** Shows the dashboard or records, until the count is reached, `q` is pressed or a signal comes. */
export async function watchMachine(flags: WatchFlags, notice: Notice): Promise<void> {
  const stop = new AbortController();
  for (const signal of STOP_SIGNALS) process.once(signal, () => stop.abort());
  dieOfHangUp();
  if (!flags.demo) return watch(flags, stop, notice).finally(() => stop.abort());

  const [{ startDemoBoard }, { startQuietDaemon }] = await Promise.all([
    import('./demo.js'),
    import('./quiet-daemon.js'),
  ]);
  const board = startDemoBoard();
  try {
    const daemon = await startQuietDaemon(new RealSysfs(board.root), board.configFile);
    const onBoard = {
      ...flags,
      root: board.root,
      config: board.configFile,
      interval: flags.interval ?? DEMO_INTERVAL_MS,
    };
    await watch(onBoard, stop, notice).finally(() => daemon.stop());
  } finally {
    board.stop();
  }
}

/** Node aborts when it exits from a terminal that has hung up. This lets it tidy up, and then die of the signal. */
function dieOfHangUp(): void {
  const arrange = () => process.once('exit', () => process.removeAllListeners('SIGHUP').kill(process.pid, 'SIGHUP'));
  process.once('SIGHUP', arrange);
  // A write may fail before the signal arrives.
  if (process.stdout.isTTY) process.stdout.prependOnceListener('error', arrange);
}

async function watch(flags: WatchFlags, stop: AbortController, notice: Notice): Promise<void> {
  const { root, demo, interval: intervalMs = INTERVAL_MS, count, output, format } = flags;
  const sysfs = new RealSysfs(root);
  const reader = new Reader(sysfs);
  const monitor = await monitorConfigIfAny(flags.config, reader, demo ? () => undefined : notice);
  stop.signal.addEventListener('abort', () => monitor?.close());
  const sampler = new Sampler(reader, monitor);
  const first = await sampler.sample(performance.now() / 1000);
  const isEmpty = first.readings.length + first.sensors.length === 0;
  const stream = samples(sampler, { intervalMs, count, signal: stop.signal });

  const hasScreen = process.stdout.isTTY && process.env.TERM !== 'dumb';
  if (hasScreen && (output ?? format ?? count) === undefined) {
    const hint = 'To try the dashboard on a simulated board: thermanager thermonitor --demo';
    if (isEmpty) throw new UserError('No sensors were found on this machine.', { hint, exitCode: 1 });
    const { showDashboard } = await import('../ui/dashboard/show.js');
    const place = demo ? ['a simulated board'] : [root ?? hostname(), monitor?.config.source.file];
    const title = ['thermonitor', ...place].filter(Boolean).join(' · ');
    return showDashboard(stream, { title, intervalMs, sysfs, monitor, quit: () => stop.abort() });
  }

  if (isEmpty) notice('No sensors were found, so only the CPU load is recorded. Try --demo for a simulated board.');
  // A recording has no place to say why a column is empty.
  for (const { name, problem } of first.sensors) if (problem !== null) notice(`${name}: ${problem}.`);
  const stdout = { write: (text: string | Uint8Array) => void process.stdout.write(text), close: () => undefined };
  const to = output === undefined || output === '-' ? stdout : output;
  return record(stream, { format: FORMATS[format ?? formatForFile(output)], to, monitor, notice });
}
