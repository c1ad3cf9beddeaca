import { Calibration, type CalibrationOptions, type CalibrationResult } from '../core/calibrate/calibration.js';
import type { Config } from '../core/config/types.js';
import { STDERR } from '../core/system/descriptors.js';
import { captureProgram } from '../core/system/linux/capture-program.js';
import { LogStream } from '../core/system/linux/log-stream.js';
import { RealStateDirectory } from '../core/system/linux/real-state-directory.js';
import { RealSysfs } from '../core/system/linux/real-sysfs.js';
import { obeySignals } from '../core/system/linux/signals.js';
import { within } from '../core/system/time.js';
import { CalibrationDisplay } from '../ui/calibration.js';
import { ProgressLine } from '../ui/progress-line.js';

const DRAIN_PATIENCE_MS = 1000;
const USUAL_COLUMNS = 80;

/** Joins a calibration to the real process and machine, and runs it. */
export async function runCalibration(
  config: Config,
  { root, ...options }: CalibrationOptions & { root?: string },
): Promise<CalibrationResult> {
  // A reader that stalls must not hold up the watch on the temperatures, and one that has gone ends the work.
  const stream = new LogStream(
    STDERR,
    () => undefined,
    () => calibration.stop(),
  );
  const columns = new ProgressLine().isWanted ? () => process.stderr.columns || USUAL_COLUMNS : undefined;
  const { show, log, clear } = new CalibrationDisplay((text) => stream.write(text), columns);
  const sysfs = new RealSysfs(root);
  const host = { sysfs, state: new RealStateDirectory(sysfs.root), captureProgram, log, report: () => undefined };
  const calibration: Calibration = new Calibration(host, config, { ...options, onProgress: show });

  // There is nothing to reload, and a suspended process would leave a fan standing, so both stop it.
  const { stop, fail } = calibration;
  obeySignals({ stop, reload: stop, fail }, () => undefined);
  process.on('SIGTSTP', stop);
  const place = root === undefined ? '' : ` under ${root}`;
  log('info', `Calibrating the fans of ${config.source.file}${place}, in about a minute each. Ctrl-C stops it.`);
  try {
    return await calibration.run();
  } finally {
    clear();
    await within(DRAIN_PATIENCE_MS, stream.drained());
  }
}
