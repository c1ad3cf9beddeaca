import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { configFlag, namedConfig } from '../cli/flags.js';
import { celsiusFlag, forceFlag, numberFlag, partMapOf } from '../cli/model-flags.js';
import { ResultFile } from '../cli/result-file.js';
import { setReadingsOf } from '../cli/simulate/scenario.js';
import { traceFlags, traceOptionsOf } from '../cli/trace-flags.js';
import { findConfig } from '../core/config/file.js';
import { UserError } from '../core/base/errors.js';
import { loadConfig } from '../core/lint/load.js';
import { loadPlant, openLoad } from '../core/sim/plant/index.js';
import { encodeSource } from '../core/sim/tune/encode.js';
import { SHAPES } from '../core/sim/tune/reshape.js';
import { DEFAULT_OVERSHOOT, tune } from '../core/sim/tune/tune.js';
import { shareProgress } from '../ui/progress-line.js';
import { renderTuning } from '../ui/tuning.js';

export default class Tune extends BaseCommand {
  static override summary = 'Find the fastest settings that hold a temperature limit.';
  static override description = `It tries settings on a plant, which is a thermal model of the device, and writes a new config with those that get the most work done. It tunes the config's governors. If there are none, it tunes the thresholds, so that they also suit Sony's daemon, which polls every 5 s. Halts, comments and everything else stay as they are.

It then checks the result under bursts of load, in warmer air, and on a plant that is 20% off. With a plant from "thermanager fit", it also allows for a slow sensor and leaves a margin. It then says whether the real device should hold the limit, or that it cannot tell.

If no setting holds the limit, it writes nothing and exits with 1.`;
  static override examples = [
    {
      description: 'Tune for the device that you recorded:',
      command: 'thermanager tune thermanager.xml --plant plant.json --limit 70',
    },
    {
      description: 'Replace thresholds with a PID governor:',
      command: 'thermanager tune example-configs/raspberry-pi.xml --plant fanless-board --limit 75 --as pid',
    },
    {
      description: 'Replace a governor with thresholds:',
      command: 'thermanager tune example-configs/pid-frequency.xml --plant reference --as thresholds -o classic.xml',
    },
  ];
  static override args = { config: Args.string({ description: 'The config, as with --config.', ignoreStdin: true }) };
  static override flags = {
    config: configFlag,
    plant: Flags.string({
      required: true,
      helpValue: 'FILE',
      summary: 'A plant from "fit", or a built-in one: phone, fanless-board, laptop, desktop, big-little or reference.',
    }),
    limit: celsiusFlag({ helpValue: 'CELSIUS', summary: "The temperature to stay under. Default: the plant's own." }),
    overshoot: numberFlag(
      'an overshoot in °C',
      0,
      20,
    )({
      default: DEFAULT_OVERSHOOT,
      helpValue: 'CELSIUS',
      summary: 'How far a peak may go over the limit.',
    }),
    as: Flags.option({ options: SHAPES })({
      summary: 'Write a PID governor, or plain thresholds, whatever the config has now.',
    }),
    load: Flags.string({
      default: 'sustained',
      helpValue: 'LOAD',
      summary: 'The load to get the most work from: sustained, bursts, spikes, uneven, or a trace.',
    }),
    'load-column': Flags.string({ helpValue: 'COLUMN', summary: 'The column of that trace that holds the load.' }),
    ...traceFlags,
    ambient: celsiusFlag({ helpValue: 'CELSIUS', summary: "The air's temperature. Default: the plant's own." }),
    sensor: Flags.string({
      helpValue: 'NAME',
      summary: "The plant's sensor that the limit is for. Default: its first.",
    }),
    map: Flags.string({
      multiple: true,
      multipleNonGreedy: true,
      helpValue: 'RESOURCE=PART',
      summary: 'The sensor, source or fan of the plant that a resource stands for, or "none".',
    }),
    set: Flags.string({
      multiple: true,
      multipleNonGreedy: true,
      helpValue: 'RESOURCE=VALUE',
      summary: 'Fix the reading of a resource that a "when" attribute names, as in ac=0, to tune for that state.',
    }),
    seed: Flags.integer({
      default: 1,
      min: 0,
      helpValue: 'N',
      summary: 'The seed of the search and the sensor noise. The same seed gives the same result.',
    }),
    quick: Flags.boolean({ summary: 'Search far less, for a first impression.' }),
    output: Flags.string({
      char: 'o',
      default: 'tuned.xml',
      helpValue: 'FILE',
      summary: 'Write the tuned config to this file.',
    }),
    force: forceFlag,
    json: Flags.boolean({ summary: 'Print the changes and the checks as JSON.' }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Tune);
    const file = findConfig(namedConfig(args.config, flags.config), { workingDirectory: true });
    const { config } = loadConfig(file);
    const plant = loadPlant(flags.plant);
    const limit = flags.limit ?? (flags.sensor === undefined ? plant.limit : undefined);
    if (limit === undefined) throw new UserError('There is no limit to tune for.', { hint: 'Add --limit CELSIUS.' });
    const set = setReadingsOf(flags.set);
    if (set.some(({ from, to }) => from > 0 || to < Infinity))
      throw new UserError('tune takes one state for the whole run.', { hint: 'Leave the times out of --set.' });
    const output = new ResultFile(flags.output, flags.force, [file, flags.plant, flags.load]);

    const { overshoot, ambient, sensor, seed, quick, as: shape } = flags;
    const options = { limit, overshoot, ambient, sensor, seed, quick, shape, set, map: partMapOf(flags.map) };
    const load = await openLoad(flags.load, { ...traceOptionsOf(flags), column: flags['load-column'] });
    this.notice(`Tuning ${file} on the plant ${flags.plant}, for ${limit} °C.`);
    const { source, ...tuning } = tune(config, plant, { ...options, load, onProgress: shareProgress('Searching') });
    output.write(encodeSource(source));

    for (const note of tuning.notes) this.notice(note);
    const result = { config: file, plant: flags.plant, output: output.path, ...tuning };
    if (flags.json) this.printJson(result);
    else this.print(renderTuning(result));
  }
}
