import { reportFailure } from '../cli/failure.js';
import { runRestore } from '../cli/run-restore.js';
import { loadState } from '../core/daemon/hand-back/state-file.js';
import { readLiveStatus } from '../core/daemon/live-status.js';
import { isAndroid, RealStateDirectory } from '../core/system/platform.js';
import { notice } from './output.js';

/**
 * For a daemon that has failed. Android's init runs `restore` only for a service that is stopped, and restarts one that
 * fails for ever. If the config no longer loads, the outputs would stay as the last daemon left them.
 */
export async function restoreIfAbandoned(root: string | undefined): Promise<void> {
  if (!isAndroid(root) || readLiveStatus({ root })) return;
  const { originals, programs } = loadState(new RealStateDirectory(root));
  if (originals.length + programs.length === 0) return;
  await runRestore({ root, 'keep-votes': true }, { print: notice, notice }).catch((error: unknown) =>
    reportFailure(error, 'restore'),
  );
}
