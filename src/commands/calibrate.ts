import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { SYSTEM_CONFIG_FLAG } from '../cli/flag-specs.js';
import { namedConfig, rootFlag, valueFlag } from '../cli/flags.js';
import { forceFlag } from '../cli/model-flags.js';
import { ResultFile } from '../cli/result-file.js';
import { runCalibration } from '../cli/run-calibration.js';
import { fillIn } from '../core/calibrate/fill-in.js';
import type { FanResult } from '../core/calibrate/result.js';
import { findConfig, readConfigBytes, skippedConfigNotice } from '../core/config/file.js';
import { UserError } from '../core/base/errors.js';
import { loadSource } from '../core/lint/load.js';
import { decodeSource } from '../core/text/source.js';
import { renderCalibration } from '../ui/calibration.js';

const namesFlag = (helpValue: string, summary: string) =>
  Flags.string({ helpValue, summary: `${summary} You can repeat this flag.`, multiple: true, multipleNonGreedy: true });

const hasFindings = ({ tach, outcome }: FanResult) => tach !== null || outcome !== 'not-finished';

export default class Calibrate extends BaseCommand {
  static override summary = 'Measure how each fan starts and stops, and its top speed.';
  static override description = `For each fan in the config, it finds the tachometer, the duties at which the fan starts and stops, and the top speed. It stops and starts one fan at a time, for about a minute each. Stop the daemon first, and keep the machine idle.

It does not slow anything that may be a pump, and gives up as soon as a temperature rises towards a threshold. Each fan is handed back as it was found. If the command is killed, "thermanager restore" hands them back.`;

  static override examples = [
    { description: 'Measure the fans of the installed config:', command: 'sudo thermanager calibrate' },
    {
      description: 'Save the results in a copy of a config:',
      command: 'sudo thermanager calibrate my.xml --output calibrated.xml',
    },
    {
      description: 'Measure a fan that was taken for a pump:',
      command: 'sudo thermanager calibrate --fan rear --slow rear',
    },
  ];

  static override args = { config: Args.string({ description: 'The config, as with --config.', ignoreStdin: true }) };

  static override flags = {
    config: valueFlag(SYSTEM_CONFIG_FLAG),
    root: rootFlag,
    fan: namesFlag('NAME', 'Measure only this fan.'),
    slow: namesFlag('NAME', 'Slow and stop this fan even if it looks like a pump.'),
    ignore: namesFlag('SENSOR', 'Do not watch this sensor, because its reading is false or is not a temperature.'),
    output: Flags.string({
      char: 'o',
      helpValue: 'FILE',
      summary: 'Write a copy of the config, with the tach and start attributes filled in.',
    }),
    force: forceFlag,
    json: Flags.boolean({ summary: 'Print the results as JSON.' }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Calibrate);
    const { root, fan: only, slow, ignore } = flags;
    const named = namedConfig(args.config, flags.config);
    const search = { workingDirectory: false, root };
    const file = findConfig(named, search);
    const skipped = skippedConfigNotice(named, search);
    if (skipped) this.notice(skipped, `Using the config ${file}.`);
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
