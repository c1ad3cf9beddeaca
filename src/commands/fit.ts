import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { celsiusFlag, forceFlag, numberFlag } from '../cli/model-flags.js';
import { ResultFile } from '../cli/result-file.js';
import { secondsFlag, traceFlags, traceOptionsOf } from '../cli/trace-flags.js';
import { DEFAULT_HOLD_OUT, fitFirstUsable } from '../core/sim/fit/fit.js';
import { describeColumns, readRecordings, type Recording } from '../core/sim/fit/recording.js';
import { openTrace } from '../core/trace/trace.js';
import { renderFit } from '../ui/fit.js';
import { toJson } from '../ui/terminal.js';

const columnFlag = (summary: string) =>
  Flags.string({ multiple: true, multipleNonGreedy: true, helpValue: 'COLUMN', helpGroup: 'Column', summary });

export default class Fit extends BaseCommand {
  static override summary = 'Make a thermal model of a device from a recording.';
  static override description = `The model is called a plant, and "thermanager simulate --plant" and "thermanager tune" use it. The recording needs a temperature, and at least one of load, frequency and power. It should show the device heating up and cooling down, twice if possible.

The end of the recording is kept back as a test, which the plant must predict without seeing the measured temperature. Its error is printed beside that of guessing one constant temperature.

Columns are found by their names and units. To choose one yourself, give its header, or #N for the Nth column, or "none". Repeat a flag to average several columns.`;
  static override examples = [
    { description: 'Write plant.json from a recording by thermonitor:', command: 'thermanager fit recording.csv' },
    {
      description: "Choose the columns of another tool's log:",
      command: 'thermanager fit log.csv --temperature temp --load usage --ambient 22 -o board.json',
    },
  ];
  static override args = {
    recording: Args.string({ required: true, ignoreStdin: true, description: 'A log of readings, or - for stdin.' }),
  };
  static override flags = {
    temperature: columnFlag('The temperature to model.'),
    load: columnFlag("The processor's load."),
    frequency: columnFlag("The processor's frequency."),
    power: columnFlag('The power that heats the device.'),
    fan: columnFlag("A fan's duty or speed."),
    ...traceFlags,
    ambient: celsiusFlag({
      helpValue: 'CELSIUS',
      summary:
        "The air's temperature during the recording. Default: fitted if the recording has the power, or else 25.",
    }),
    'sensor-lag': secondsFlag({
      summary:
        'How slowly the sensor follows, as a time constant. It is 0 for a sensor on the die. Default: fitted, and tune then allows for the longest lag that fits.',
    }),
    'hold-out': numberFlag(
      'a percentage',
      5,
      80,
    )({
      default: DEFAULT_HOLD_OUT,
      helpValue: 'PERCENT',
      summary: 'How much of the recording to keep back as the test.',
    }),
    output: Flags.string({
      char: 'o',
      default: 'plant.json',
      helpValue: 'FILE',
      summary: 'Write the plant to this file.',
    }),
    force: forceFlag,
    json: Flags.boolean({ summary: 'Print the plant and its errors as JSON.' }),
  };

  async run(): Promise<void> {
    const { args, flags, metadata } = await this.parse(Fit);
    const output = new ResultFile(flags.output, flags.force, [args.recording]);
    const trace = await openTrace(args.recording, traceOptionsOf(flags));
    const recordings = await readRecordings(trace, flags).finally(() => trace.close());
    this.tellColumns(recordings[0]!);

    const holdOut = metadata.flags['hold-out']?.setFromDefault ? undefined : flags['hold-out'];
    const options = { ambient: flags.ambient, lag: flags['sensor-lag'], holdOut };
    const {
      recording,
      fit: { curves, ...fit },
      passedOver,
    } = fitFirstUsable(recordings, options);
    if (passedOver.length > 0) {
      this.notice(`${passedOver[0]!.error.problem} So another processor in it is fitted.`);
      this.tellColumns(recording, recordings[0]!.notices);
    }
    const others = recordings.slice(passedOver.length + 1).map((each) => describeColumns(each).temperature![0]!);
    if (others.length > 0) this.notice(`For another processor, give --temperature with one of: ${others.join(', ')}.`);

    const columns = describeColumns(recording);
    output.write(`${toJson(fit.plant, 2)}\n`);
    if (flags.json) this.printJson({ recording: recording.name, output: output.path, columns, ...fit });
    else this.print(renderFit({ ...fit, curves }, output.path, process.stdout.columns || undefined));
  }

  private tellColumns(recording: Recording, told: string[] = []): void {
    for (const notice of recording.notices) if (!told.includes(notice)) this.notice(notice);
    for (const [signal, names] of Object.entries(describeColumns(recording)))
      this.notice(`Taking the ${signal} from ${names.join(', ')}.`);
  }
}
