import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { UserError } from '../core/base/errors.js';
import { Reader } from '../core/discovery/reader.js';
import { RealSysfs } from '../core/system/linux/real-sysfs.js';
import { monitorToSonyLog, openSonyLog, parseSonyLog, SONY_INTERVAL_MS } from '../core/monitor/sony.js';
import { didYouMean } from '../core/text/nearest.js';
import { printable } from '../ui/terminal.js';
import type { WatchFlags } from './watch-machine.js';

export const SONY_ACTIONS = ['monitor', 'daemon', 'parse'];
const USAGE = `Sony's forms are: thermonitor ${SONY_ACTIONS.join('|')} FILE.`;
const FOREIGN_FLAGS = ['config', 'demo', 'output', 'format'] as const;

interface CommandOutput {
  notice: (text: string) => void;
  /** The folder that holds `bin`. */
  installation: string;
}

export async function runSonyAction(
  action: string,
  file: string | undefined,
  flags: WatchFlags,
  host: CommandOutput,
): Promise<void> {
  if (!SONY_ACTIONS.includes(action)) {
    throw new UserError(`thermonitor has no action "${action}".`, { hint: didYouMean(action, SONY_ACTIONS) + USAGE });
  }
  if (file === undefined) throw new UserError(`"thermonitor ${action}" needs the log's file name.`, { hint: USAGE });
  const foreign = FOREIGN_FLAGS.find((flag) => flags[flag]);
  if (foreign) {
    throw new UserError(`--${foreign} does not go with "${action}": the binary log has fixed sensors and one format.`, {
      hint: 'To record CSV or JSON Lines, use "thermonitor --output FILE".',
    });
  }
  if (action === 'parse') return printLog(file, host);

  const reader = new Reader(new RealSysfs(flags.root));
  // Opened here for `daemon` too, so that a refusal reaches the terminal.
  const log = await openSonyLog(file, host.notice);
  try {
    if (action === 'daemon') await monitorInBackground(file, flags, host);
    else await monitorToSonyLog(log, reader, { intervalMs: flags.interval ?? SONY_INTERVAL_MS, count: flags.count });
  } finally {
    log.close();
  }
}

async function printLog(file: string, { notice }: CommandOutput): Promise<void> {
  for await (const line of parseSonyLog(file, notice)) {
    if (!process.stdout.write(`${printable(line)}\n`)) await once(process.stdout, 'drain');
  }
}

async function monitorInBackground(
  file: string,
  { root, interval, count }: WatchFlags,
  host: CommandOutput,
): Promise<void> {
  const flags = Object.entries({ root: root && resolve(root), interval, count }).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}=${value}`],
  );
  const command = [join(host.installation, 'bin', 'thermonitor.js'), 'monitor', resolve(file), ...flags];
  const child = spawn(process.execPath, command, { cwd: '/', detached: true, stdio: 'ignore' });
  await once(child, 'spawn');
  child.unref();
  host.notice(`Logging to ${file} in the background. Stop it with: kill ${child.pid}`);
}
