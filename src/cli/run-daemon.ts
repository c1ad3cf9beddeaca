import { besideLoop } from '#runtime/long-work';
import { shownUnits } from '../core/config/shown-units.js';
import type { Config } from '../core/config/types.js';
import type { ControlLoop, LoopOptions } from '../core/daemon/control-loop.js';
import { Daemon } from '../core/daemon/daemon.js';
import type { Host } from '../core/daemon/host.js';
import { loadConfig } from '../core/lint/load.js';
import { captureProgram } from '../core/system/linux/capture-program.js';
import { watchKernelEvents } from '../core/system/linux/kernel-events.js';
import type { MetricsAddress } from '../core/system/linux/metrics-export.js';
import { runProgram } from '../core/system/linux/programs.js';
import { RealStateDirectory } from '../core/system/linux/real-state-directory.js';
import { RealSysfs } from '../core/system/linux/real-sysfs.js';
import { connectServiceManager } from '../core/system/linux/service-manager.js';
import { ignoreSentFaultSignals, obeySignals } from '../core/system/linux/signals.js';
import { within } from '../core/system/time.js';
import type { DaemonLog } from './daemon-log.js';

const CLEAN_UP_PATIENCE_MS = 1000;

export interface RunOptions extends LoopOptions {
  configFile: string;
  root?: string;
  kernelEvents: boolean;
  metrics?: MetricsAddress;
  metricsFile?: string;
  onReady?(loop: ControlLoop, daemon: Daemon): void;
}

type Voice = Pick<DaemonLog, 'log' | 'report' | 'units'>;

/** Joins the daemon to the real process and machine, and runs it. Resolves to whether everything was handed back. */
export async function runDaemon(options: RunOptions, voice: Voice): Promise<boolean> {
  const { configFile, root, dryRun } = options;
  const sysfs = new RealSysfs(root);
  const isReal = root === undefined && !dryRun;
  const usesKernelEvents = options.kernelEvents && root === undefined;
  const host: Host = {
    sysfs,
    state: new RealStateDirectory(sysfs.root),
    runProgram: isReal ? runProgram : undefined,
    captureProgram,
    besideLoop,
    service: connectServiceManager(),
    log: voice.log,
    report: voice.report,
  };
  const load = () => loadConfig(configFile);
  const onConfig = (config: Config) => void (voice.units = shownUnits(config));

  const cleanUps: (() => unknown)[] = [];
  const onReady = (loop: ControlLoop) => {
    if (usesKernelEvents) cleanUps.push(wakeOnKernelEvents(loop, host));
    void exportMetrics(loop, options, host).then((stops) => cleanUps.push(...stops), daemon.fail);
    options.onReady?.(loop, daemon);
  };
  const daemon = new Daemon(host, { ...options, load, onConfig, onReady });
  obeySignals(daemon, host.log);
  // Under Node this takes koffi, and is not by itself worth the memory that koffi needs.
  if (usesKernelEvents || host.service) ignoreSentFaultSignals();
  try {
    return await daemon.run();
  } finally {
    await within(CLEAN_UP_PATIENCE_MS, Promise.all(cleanUps.map((cleanUp) => cleanUp())));
  }
}

function wakeOnKernelEvents(loop: ControlLoop, host: Host): () => void {
  const events = watchKernelEvents(loop.readSoon);
  const { sources } = events;
  host.log('info', sources.length > 0 ? `Waking on ${sources.join(' and ')}.` : 'No kernel events here: polling only.');
  return () => events.close();
}

async function exportMetrics(loop: ControlLoop, { metrics, metricsFile }: RunOptions, { log }: Host) {
  if (!metrics && metricsFile === undefined) return [];
  const { renderMetrics } = await import('../core/daemon/metrics/metrics.js');
  const { serveMetrics, writeMetrics } = await import('../core/system/linux/metrics-export.js');
  const render = () => renderMetrics(loop);
  return [
    ...(metrics ? [serveMetrics(metrics, render, log)] : []),
    ...(metricsFile === undefined ? [] : [writeMetrics(metricsFile, render, log)]),
  ];
}
