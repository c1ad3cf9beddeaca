import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { configFlag, namedConfig, rootFlag } from '../cli/flags.js';
import { forceFlag } from '../cli/model-flags.js';
import { ResultFile } from '../cli/result-file.js';
import { runCalibration } from '../cli/run-calibration.js';
import { fillIn } from '../core/calibrate/fill-in.js';
import type { FanResult } from '../core/calibrate/result.js';
import { findConfig, readConfigBytes } from '../core/config/file.js';
import { UserError } from '../core/base/errors.js';
import { loadSource } from '../core/lint/load.js';
import { decodeSource } from '../core/text/source.js';
import { renderCalibration } from '../ui/calibration.js';

const namesFlag = (helpValue: string, summary: string) =>
  Flags.string({ helpValue, summary: `${summary} May be repeated.`, multiple: true, multipleNonGreedy: true });

const hasFindings = ({ tach, outcome }: FanResult) => tach !== null || outcome !== 'not-finished';

export default class Calibrate extends BaseCommand {
  static override summary = 'Find the tachometer, the start and stop duties and the top speed of each fan.';
  static override description =
    'It stops and starts one fan at a time, for about a minute each, so run it on an idle machine with the daemon stopped. ' +
    'It never slows what may be a pump, gives up as soon as a temperature rises towards a threshold, ' +
    'and hands each fan back as it found it. After a kill, "thermanager restore" does that.';

  static override examples = [
    { description: 'Measure the fans of the installed config:', command: 'sudo thermanager calibrate' },
    { description: 'Fill in tach and start:', command: 'sudo thermanager calibrate my.xml --output calibrated.xml' },
    {
      description: 'Measure a fan that was taken for a pump:',
      command: 'sudo thermanager calibrate --fan rear --slow rear',
    },
  ];

  static override args = { config: Args.string({ description: 'The config, as with --config.', ignoreStdin: true }) };

  static override flags = {
    config: configFlag,
    root: rootFlag,
    fan: namesFlag('NAME', 'Measure only this fan.'),
    slow: namesFlag('NAME', 'Slow and stop this fan even if it looks like a pump.'),
    ignore: namesFlag('SENSOR', 'Do not watch this sensor, because its reading is false or no temperature.'),
    output: Flags.string({ char: 'o', helpValue: 'FILE', summary: 'Write the config with tach and start filled in.' }),
    force: forceFlag,
    json: Flags.boolean({ summary: 'Print the results as JSON.' }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Calibrate);
    const { root, fan: only, slow, ignore } = flags;
    const file = findConfig(namedConfig(args.config, flags.config), { workingDirectory: false, root });
    const bytes = readConfigBytes(file);
    const { config } = loadSource(decodeSource(bytes, file));
    const output = flags.output === undefined ? undefined : new ResultFile(flags.output, flags.force, [file]);

    const { fans, failure } = await runCalibration(config, { root, only, slow, ignore });
    if (failure instanceof UserError && failure.exitCode === 2) throw failure;
    try {
      if (!failure) output?.write(fillIn(config, bytes, fans));
    } finally {
      if (flags.json) this.printJson({ fans });
      else if (fans.some(hasFindings)) this.print(renderCalibration(fans, process.stdout.columns));
    }
    if (output) this.notice(failure ? `${output.path} was not written.` : `Wrote ${output.path}.`);
    if (failure) throw failure;

    const failed = fans.filter(({ outcome }) => outcome === 'failed').map(({ resource }) => resource);
    if (failed.length > 0) throw new UserError(`Could not measure ${failed.join(', ')}.`, { exitCode: 1 });
  }
}
