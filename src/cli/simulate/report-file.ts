import { UserError } from '../../core/base/errors.js';
import type { Simulation } from '../../core/sim/observe/session.js';
import { renderReport, REPORT_START } from '../../ui/report/html.js';
import { ResultFile } from '../result-file.js';
import { startOf } from './subject.js';

/** Checks the path before the run, which may be long. An earlier report is replaced without being asked. */
export function prepareReport(path: string, force: boolean, inputs: string[]): (simulation: Simulation) => void {
  if (path === '-') throw new UserError('The report needs a file of its own.', { hint: 'Try --html report.html.' });
  const paths = inputs.map((input) => (input === '-' ? '/dev/stdin' : input));
  const file = new ResultFile(path, force || startOf(path).startsWith(REPORT_START), paths, '--html');
  return (simulation) => file.write(renderReport(simulation));
}
