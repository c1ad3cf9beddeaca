import { orUndefined } from '../../errors.js';
import { exposureOf, isRoot } from '../../system/platform.js';
import type { HandBackHost } from '../host.js';
import type { HandBackResult } from './hand-back.js';
import { Originals } from './originals.js';
import { type ProgramRecord, STATE_FILE } from './state-file.js';

/** Runs each recorded program with the value that hands it back. Those that succeed are forgotten. */
export async function handBackPrograms(
  host: HandBackHost,
  originals: Originals,
  records: ProgramRecord[],
): Promise<HandBackResult[]> {
  const { runProgram, state } = host;
  // Whoever could write the record could run any program.
  const exposure =
    records.length > 0 && runProgram && isRoot()
      ? orUndefined(() => exposureOf(`${state.path}/${STATE_FILE}`))
      : undefined;
  return Promise.all(
    records.map(async (record): Promise<HandBackResult> => {
      const { name, value, command } = record;
      if (exposure) return { name, failure: `its program is not run, because ${exposure}` };
      const run = async () => runProgram?.(command.words, command.timeLimit, command.environment);
      const failure = (await run()) && (await run());
      if (failure) return { name, failure: `running "${command.words[0]}" failed: ${failure}` };
      originals.update({ programs: originals.programs.filter((each) => each !== record) });
      return runProgram ? { name, restored: value } : { name };
    }),
  );
}
