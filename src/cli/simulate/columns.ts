import { UserError } from '../../core/base/errors.js';
import { survey } from '../../core/trace/survey.js';
import { openTrace } from '../../core/trace/trace.js';
import { traceOptionsOf } from '../trace-flags.js';
import type { SimulateFlags } from './flags.js';

/** For `--columns`. A flag that asks for a result is refused, since an assertion that was never tried must not pass. */
export async function surveyTrace(name: string, flags: SimulateFlags): ReturnType<typeof survey> {
  const wanted = Object.keys(flags).find((flag) => /^(assert-|(compare|html|format)$)/.test(flag));
  if (wanted)
    throw new UserError(`--columns replays nothing, so it cannot go with --${wanted}.`, { hint: 'Leave one out.' });
  const trace = await openTrace(name, traceOptionsOf(flags));
  return survey(trace).finally(() => trace.close());
}
