import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { configFlag, intervalFlag, namedConfig, rootFlag } from '../cli/flags.js';
import { runSonyAction, SONY_ACTIONS } from '../cli/sony-thermonitor.js';
import { watchMachine } from '../cli/watch-machine.js';

export default class Thermonitor extends BaseCommand {
  static override summary = 'Watch temperatures and fans live, or record them.';
  static override description = `In a terminal, it shows a dashboard with history graphs. The arrow keys select and scroll, and q quits. With a config, the dashboard also shows thresholds and levels. It never changes the hardware.

In a pipe, or with --output, --format or --count, it records CSV or JSON Lines instead. "thermanager simulate" can replay such a recording. If the output file holds a recording already, the new samples are added to it.

It also has the three actions of Sony's thermonitor, which use a binary log. "monitor FILE" adds a record every 10 s, "daemon FILE" does so in the background, and "parse FILE" prints the log.`;
  static override examples = [
    { description: 'Watch this machine:', command: 'thermanager thermonitor' },
    { description: 'Watch a simulated board:', command: 'thermanager thermonitor --demo' },
    {
      description: 'Record until Ctrl-C, with the sensors named as in a config:',
      command: 'thermanager thermonitor -c thermanager.xml --output afternoon.csv',
    },
    {
      description: 'Print 20 samples, four a second:',
      command: 'thermanager thermonitor --format jsonl --interval 250 --count 20',
    },
    { description: "Print a log of Sony's thermonitor:", command: 'thermanager thermonitor parse phone.log' },
  ];
  static override args = {
    action: Args.string({
      description: `The config, or one of Sony's actions: ${SONY_ACTIONS.join(', ')}.`,
      ignoreStdin: true,
    }),
    file: Args.string({ description: "The binary log, for one of Sony's actions.", ignoreStdin: true }),
  };
  static override flags = {
    config: configFlag,
    root: rootFlag,
    demo: Flags.boolean({
      summary: 'Watch a simulated board under a daemon of its own.',
      exclusive: ['root', 'config'],
    }),
    interval: intervalFlag({ summary: 'The milliseconds between samples. Default: 1000, or 10000 for a binary log.' }),
    count: Flags.integer({ min: 1, helpValue: 'N', summary: 'Record this many samples, and stop.' }),
    output: Flags.string({ char: 'o', helpValue: 'FILE', summary: 'Record to this file.' }),
    format: Flags.option({
      options: ['csv', 'jsonl'] as const,
      summary: 'The format of the recording. Default: jsonl for a .jsonl file, else csv.',
    })(),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Thermonitor);
    const notice = (text: string) => this.notice(text);
    // One word that looks like a file is the config, as with the other commands.
    const isConfig = args.file === undefined && /[./]/.test(args.action ?? '') && !flags.demo;
    if (args.action === undefined || isConfig)
      await watchMachine({ ...flags, config: namedConfig(args.action, flags.config) }, notice);
    else await runSonyAction(args.action, args.file, flags, { notice, installation: this.config.root });
  }
}
