import { orUndefined } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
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
  const inTurn = async (ofOneResource: ProgramRecord[]) => {
    const results: HandBackResult[] = [];
    for (const record of ofOneResource) {
      results.push(await handBackProgram(host, record));
      if (!results.at(-1)!.failure) originals.forgetPrograms([record]);
    }
    return results;
  };
  return (await Promise.all([...groupBy(records, ({ name }) => name).values()].map(inTurn))).flat();
}

async function handBackProgram(
  { runProgram, state }: HandBackHost,
  { name, value, command }: ProgramRecord,
): Promise<HandBackResult> {
  if (!runProgram) return { name };
  // Whoever could write the record could run any program.
  const exposure = isRoot() ? orUndefined(() => exposureOf(`${state.path}/${STATE_FILE}`)) : undefined;
  if (exposure) return { name, failure: `its program is not run, because ${exposure}` };
  const run = () => runProgram(command.words, command.timeLimit, command.environment);
  const failure = (await run()) && (await run());
  return failure ? { name, failure: `running "${command.words[0]}" failed: ${failure}` } : { name, restored: value };
}
