import { findConfigIfAny, wasMerelyFound } from '../core/config/file.js';
import { readLiveStatus } from '../core/daemon/live-status.js';
import { UserError } from '../core/base/errors.js';
import type { Reader } from '../core/discovery/reader.js';
import type { ConfigMonitor } from '../core/monitor/config-monitor.js';

/**
 * For commands that also work without a config. Unless one is named, that of a running daemon comes first, and one
 * that cannot load is only reported. The config code is loaded only when there is one.
 */
export async function monitorConfigIfAny(
  flag: string | undefined,
  reader: Reader,
  notice: (text: string) => void,
): Promise<ConfigMonitor | undefined> {
  const { sysfs } = reader;
  const named = flag ?? (process.env.THERMANAGER_CONFIG || undefined);
  const file = findConfigIfAny(named ?? readLiveStatus(sysfs)?.config, { workingDirectory: true, root: sysfs.root });
  if (file === undefined) return undefined;

  const [{ loadConfig }, { ConfigMonitor }, { programAccessFor }, { captureProgram }] = await Promise.all([
    import('../core/lint/load.js'),
    import('../core/monitor/config-monitor.js'),
    import('../core/config/program-trust.js'),
    import('../core/system/linux/capture-program.js'),
  ]);
  try {
    const { config } = loadConfig(file);
    const policy = { capture: captureProgram, wasMerelyFound: wasMerelyFound(file, named) };
    const monitor = new ConfigMonitor(config, reader, programAccessFor(config, sysfs.root, policy));
    notice(`Using the config ${file}.`);
    return monitor;
  } catch (error) {
    if (named !== undefined || !(error instanceof UserError)) throw error;
    for (const line of [...error.message.split('\n'), 'Going on without a config.']) notice(line);
    return undefined;
  }
}
