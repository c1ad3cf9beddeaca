import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { EVENT_FORMATS, RUN_FLAGS } from '../cli/flag-specs.js';
import { configFlag, namedConfig, rootFlag, valueFlag } from '../cli/flags.js';
import { exitCodeOf, logFor, optionsFrom, startDaemon } from '../cli/start-daemon.js';
import { UserError } from '../core/base/errors.js';
import { exitNow } from '../core/system/node/exit.js';
import { keepFootprintSmall } from '../core/system/node/small-footprint.js';

export default class Run extends BaseCommand {
  static override summary = 'Run the daemon: watch the sensors and drive the controls.';
  static override description =
    'SIGHUP reloads the config. SIGINT, SIGTERM and closing its terminal hand the hardware back and stop. ' +
    'Under --root, --dry-run and --demo, halt, intent and exec are reported and never carried out. ' +
    '"thermanager CONFIG", the form of Sony\'s daemon, means the same as "thermanager run CONFIG".';

  static override examples = [
    { description: 'Watch it cool a virtual board, without root or sensors:', command: 'thermanager run --demo' },
    { description: 'See what a config would do to this machine:', command: 'thermanager run my.xml --dry-run' },
    { description: 'Drive a copy of /sys:', command: 'thermanager run my.xml --root ./tree --format jsonl' },
    { description: 'Drive the real hardware:', command: 'sudo thermanager run /etc/thermanager.xml' },
  ];

  static override args = { config: Args.string({ description: 'The config, as with --config.', ignoreStdin: true }) };

  static override flags = {
    config: configFlag,
    root: rootFlag,
    interval: valueFlag(RUN_FLAGS.interval),
    'dry-run': Flags.boolean(RUN_FLAGS['dry-run']),
    demo: Flags.boolean({ summary: 'Run for one load cycle on a built-in virtual board.' }),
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
    return this.finish(await exitCodeOf(runDemo(optionsFrom(flags), log, print), log));
  }

  /** The cooling must outlive whoever reads the log. */
  protected override onOutputError(): void {}

  /** Exits outright, since a hung driver, program or log reader would otherwise keep the process. */
  private finish(exitCode: number): never {
    process.exitCode = exitCode;
    exitNow();
  }
}
