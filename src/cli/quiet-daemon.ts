import { Daemon } from '../core/daemon/daemon.js';
import { loadConfig } from '../core/lint/load.js';
import { RealStateDirectory } from '../core/system/linux/real-state-directory.js';
import type { Sysfs } from '../core/system/sysfs.js';

/** The daemon without a log and without programs, for a dashboard on the demo board. Resolves once it runs. */
export function startQuietDaemon(sysfs: Sysfs, configFile: string): Promise<{ stop(): Promise<void> }> {
  const silent = () => undefined;
  const host = { sysfs, state: new RealStateDirectory(sysfs.root), log: silent, report: silent };
  return new Promise((resolve, reject) => {
    const stop = async () => {
      daemon.stop();
      await finished;
    };
    const daemon = new Daemon(host, { load: () => loadConfig(configFile), onReady: () => resolve({ stop }) });
    const finished = daemon.run().catch(reject);
  });
}
