import { pause, within } from '../system/time.js';
import { readInteger } from './attribute-io.js';
import type { Fan } from './fan.js';
import type { WritableFile } from './output-rules.js';

const PUSH_MS = 2000;
const TACHOMETERS_PATIENCE_MS = 2000;

/**
 * A fan needs a higher duty to start than to keep turning, and nobody will kick one that we leave. So one that has just
 * gone from `before` to `duty`, and may stand, runs at full speed for a moment. Returns whether it did.
 */
export async function startIfStanding(
  fan: Fan,
  file: WritableFile,
  before: number | undefined,
  duty: number,
): Promise<boolean> {
  const { lowestTurningDuty, fullDuty } = fan.driver;
  if (!(duty >= lowestTurningDuty && duty < fullDuty)) return false;
  const wasSlower = before === undefined || before < duty;
  // A running daemon has kept its fans turning, and an empty header must not make each `auto` roar.
  if (!wasSlower && (file.drivenAt || (await within(TACHOMETERS_PATIENCE_MS, anyFanStands(file))) !== true))
    return false;
  await fan.writeDuty(fullDuty);
  file.onPush?.();
  await pause(PUSH_MS);
  await fan.writeDuty(duty);
  return true;
}

/** Which of the chip's tachometers is this fan's is not on record, and not even known during a calibration. */
async function anyFanStands({ neighbours, directory }: WritableFile): Promise<boolean> {
  for (const entry of neighbours.list(directory).filter((each) => /^fan\d+_input$/.test(each)))
    if ((await readInteger(neighbours, `${directory}/${entry}`)) === 0) return true;
  return false;
}
