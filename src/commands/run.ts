import { Args, Errors, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { DaemonLog } from '../cli/daemon-log.js';
import { reportFailure } from '../cli/failure.js';
import { configFlag, durationFlag, intervalFlag, namedConfig, rootFlag } from '../cli/flags.js';
import { runDaemon } from '../cli/run-daemon.js';
import { findConfig } from '../core/config/file.js';
import type { MetricsAddress } from '../core/system/node/metrics-export.js';
import { UserError } from '../core/errors.js';
import { exitNow } from '../core/system/node/exit.js';

const metricsFlag = Flags.custom<MetricsAddress>({
  helpValue: '[HOST:]PORT',
  parse: (text) => {
    const [, bracketed, plain, port] = /^(?:(?:\[(.+)\]|([^:]*)):)?(\d{1,5})$/.exec(text) ?? [];
    if (Number(port) <= 65535) return Promise.resolve({ host: bracketed || plain || '127.0.0.1', port: Number(port) });
    return Promise.reject(new Errors.CLIError(`"${text}" is not an address: give a port, such as 9877, or HOST:PORT.`));
  },
});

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
    interval: intervalFlag({ summary: 'Poll at this fixed period. Default: 50 ms to 2 s, by distance and slope.' }),
    'dry-run': Flags.boolean({ summary: 'Read the sensors and log each decision, but write nothing.' }),
    demo: Flags.boolean({
      summary: 'Run for one load cycle on a built-in virtual board.',
    }),
    format: Flags.option({ options: ['text', 'jsonl'] as const, default: 'text' as const })({
      summary: 'jsonl prints each event as JSON on stdout.',
    }),
    quiet: Flags.boolean({ char: 'q', summary: 'Log only warnings and errors.' }),
    'no-events': Flags.boolean({ summary: 'Do not listen for netlink events and uevents. Only poll.' }),
    'halt-deadline': durationFlag({
      summary: 'How long an orderly power-off may take before it is forced. Default: 30s.',
    }),
    metrics: metricsFlag({ summary: 'Serve Prometheus metrics at /metrics, on 127.0.0.1 unless HOST is given.' }),
    'metrics-file': Flags.string({
      helpValue: 'FILE',
      summary: "Keep the metrics in FILE, for node_exporter's textfile collector.",
    }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Run);
    const named = namedConfig(args.config, flags.config);
    const log = new DaemonLog({ jsonl: flags.format === 'jsonl', quiet: flags.quiet });
    const options = {
      root: flags.root,
      interval: flags.interval && flags.interval / 1000,
      dryRun: flags['dry-run'],
      haltDeadline: flags['halt-deadline'],
      kernelEvents: !flags['no-events'],
      metrics: flags.metrics,
      metricsFile: flags['metrics-file'],
    };

    if (flags.demo) {
      if (named !== undefined || flags.root !== undefined || options.dryRun) {
        throw new UserError('--demo brings its own board and config, so it takes no config, --root or --dry-run.', {
          hint: 'To try your config on a model, use "thermanager simulate --plant".',
        });
      }
      const { runDemo } = await import('../cli/run-demo.js');
      const print = flags.format === 'text' ? (text: string) => this.print(text) : undefined;
      return this.finish(log, runDemo(options, log, print));
    }

    const configFile = findConfig(named, { workingDirectory: false, root: flags.root });
    const manner = [flags.root && ` under ${flags.root}`, options.dryRun && ', as a dry run: nothing is written'];
    log.log('info', `Starting with ${configFile}${manner.filter(Boolean).join('')}.`);
    return this.finish(log, runDaemon({ ...options, configFile }, log));
  }

  /** The cooling must outlive whoever reads the log. */
  protected override onOutputError(): void {}

  /** Exits outright, since a hung driver, program or log reader would otherwise keep the process. */
  private async finish(log: DaemonLog, running: Promise<boolean>): Promise<never> {
    try {
      const handedBack = await running.finally(() => log.drained());
      process.exitCode = handedBack ? 0 : 1;
    } catch (error) {
      process.exitCode = reportFailure(error, 'run');
    }
    exitNow();
  }
}
