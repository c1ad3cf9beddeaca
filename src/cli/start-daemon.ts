// From the flags of `run` to its exit code.
import { findConfig, skippedConfigNotice } from '../core/config/file.js';
import { logcatDrained, useLogcatOf } from '../core/system/linux/logcat.js';
import { DaemonLog } from './daemon-log.js';
import { reportFailure } from './failure.js';
import type { FlagValues, RUN_FLAGS } from './flag-specs.js';
import { runDaemon, type RunOptions } from './run-daemon.js';

type RunFlags = FlagValues<typeof RUN_FLAGS>;

export function logFor(flags: RunFlags): DaemonLog {
  return new DaemonLog({ jsonl: flags.format === 'jsonl', quiet: flags.quiet ?? false });
}

export function optionsFrom(flags: RunFlags): Omit<RunOptions, 'configFile'> {
  return {
    root: flags.root,
    interval: flags.interval && flags.interval / 1000,
    dryRun: flags['dry-run'],
    haltDeadline: flags['halt-deadline'],
    kernelEvents: !flags['no-events'],
    metrics: flags.metrics,
    metricsFile: flags['metrics-file'],
  };
}

/** Runs the daemon on the config that was named, or else on the one that it finds. Resolves to the exit code. */
export function startDaemon(named: string | undefined, flags: RunFlags): Promise<number> {
  useLogcatOf(flags.root);
  const [log, options] = [logFor(flags), optionsFrom(flags)];
  const search = { workingDirectory: false, root: flags.root };
  const configFile = findConfig(named, search);
  const skipped = skippedConfigNotice(named, search);
  if (skipped) log.log('warning', skipped);
  const manner = [flags.root && ` under ${flags.root}`, options.dryRun && ', as a dry run: nothing is written'];
  log.log('info', `Starting with ${configFile}${manner.filter(Boolean).join('')}.`);
  return exitCodeOf(runDaemon({ ...options, configFile }, log), log);
}

export async function exitCodeOf(running: Promise<boolean>, log: DaemonLog): Promise<number> {
  try {
    const handedBack = await running.finally(() => log.drained());
    return handedBack ? 0 : 1;
  } catch (error) {
    const exitCode = reportFailure(error, 'run');
    await logcatDrained();
    return exitCode;
  }
}
