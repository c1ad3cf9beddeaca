import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { configFlag, intervalFlag, namedConfig, rootFlag } from '../cli/flags.js';
import { runSonyAction, SONY_ACTIONS } from '../cli/sony-thermonitor.js';
import { watchMachine } from '../cli/watch-machine.js';

export default class Thermonitor extends BaseCommand {
  static override summary = 'Watch temperatures, frequencies and fans live, or record them.';
  static override description = `In a terminal it shows a dashboard with history graphs: the arrow keys select and scroll, and q quits. With a config it adds thresholds and levels. It never changes the hardware.

Piped, or with --output, --format or --count, it records CSV or JSON Lines that "simulate" reads as they are. An existing recording is added to, and never overwritten.

Sony's forms use its binary log: "monitor FILE" adds a record every 10 s, "daemon FILE" does so in the background, and "parse FILE" prints the log.`;
  static override examples = [
    '<%= config.bin %> thermonitor',
    '<%= config.bin %> thermonitor --demo',
    '<%= config.bin %> thermonitor -c thermanager.xml --output afternoon.csv',
    '<%= config.bin %> thermonitor --format jsonl --interval 250 --count 20',
    '<%= config.bin %> thermonitor parse phone.log',
  ];
  static override args = {
    action: Args.string({
      description: `One of Sony's forms: ${SONY_ACTIONS.join(', ')}. Or the config.`,
      ignoreStdin: true,
    }),
    file: Args.string({ description: "The binary log of one of Sony's forms.", ignoreStdin: true }),
  };
  static override flags = {
    config: configFlag,
    root: rootFlag,
    demo: Flags.boolean({
      summary: 'Watch a simulated board under a daemon of its own.',
      exclusive: ['root', 'config'],
    }),
    interval: intervalFlag({ summary: 'The time between samples. Default: 1000, or 10000 for a binary log.' }),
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
