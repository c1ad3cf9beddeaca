import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { EVENT_FORMATS, RUN_FLAGS } from '../cli/flag-specs.js';
import { namedConfig, rootFlag, valueFlag } from '../cli/flags.js';
import { exitCodeOf, logFor, optionsFrom, startDaemon } from '../cli/start-daemon.js';
import { UserError } from '../core/base/errors.js';
import { exitNow } from '../core/system/node/exit.js';
import { keepFootprintSmall } from '../core/system/node/small-footprint.js';

export default class Run extends BaseCommand {
  static override summary = 'Run the daemon, which drives the fans and limits.';
  static override description = `It reads the sensors, sets the fans and limits as the config says, and logs each decision. SIGHUP makes it reload the config. On SIGINT or SIGTERM, or when its terminal closes, it hands the hardware back and stops.

With --dry-run, --root or --demo, it never powers the machine off, and it only reports the config's exec and intent actions.

"thermanager CONFIG", the way to start Sony's daemon, means the same as "thermanager run CONFIG".`;

  static override examples = [
    { description: 'Watch it cool a simulated board, without root or sensors:', command: 'thermanager run --demo' },
    { description: 'See what a config would do to this machine:', command: 'thermanager run my.xml --dry-run' },
    { description: 'Drive a copy of /sys:', command: 'thermanager run my.xml --root ./tree --format jsonl' },
    { description: 'Drive the real hardware:', command: 'sudo thermanager run /etc/thermanager.xml' },
  ];

  static override args = { config: Args.string({ description: 'The config, as with --config.', ignoreStdin: true }) };

  static override flags = {
    config: valueFlag(RUN_FLAGS.config),
    root: rootFlag,
    interval: valueFlag(RUN_FLAGS.interval),
    'dry-run': Flags.boolean(RUN_FLAGS['dry-run']),
    demo: Flags.boolean({ summary: 'Cool a simulated board for 18 seconds.' }),
    format: Flags.option({ options: EVENT_FORMATS, default: 'text' as const })({ summary: RUN_FLAGS.format.summary }),
    quiet: Flags.boolean(RUN_FLAGS.quiet),
    'no-events': Flags.boolean(RUN_FLAGS['no-events']),
    'halt-deadline': valueFlag(RUN_FLAGS['halt-deadline']),
    metrics: valueFlag(RUN_FLAGS.metrics),
    'metrics-file': valueFlag(RUN_FLAGS['metrics-file']),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Run);
    const named = namedConfig(args.config, flags.config);
    keepFootprintSmall();
    if (!flags.demo) return this.finish(await startDaemon(named, flags));

    if (named !== undefined || flags.root !== undefined || flags['dry-run']) {
      throw new UserError('--demo brings its own board and config, so it takes no config, --root or --dry-run.', {
        hint: 'To try your config on a model, use "thermanager simulate --plant".',
      });
    }
    const { runDemo } = await import('../cli/run-demo.js');
    const print = flags.format === 'text' ? (text: string) => this.print(text) : undefined;
    const log = logFor(flags);
    return this.finish(await exitCodeOf(runDemo(optionsFrom(flags), log, print, this.config.root), log));
  }

  /** The cooling must outlive whoever reads the log. */
  protected override onOutputError(): void {}

  /** Exits outright, since a hung driver, program or log reader would otherwise keep the process. */
  private finish(exitCode: number): never {
    process.exitCode = exitCode;
    exitNow();
  }
}
