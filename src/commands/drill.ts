import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { configFlag, namedConfig, rootFlag } from '../cli/flags.js';
import { refuseForeignStateDirectory } from '../core/daemon/preflight.js';
import { Drill } from '../core/drill/drill.js';
import { RunningDaemon } from '../core/drill/running-daemon.js';
import { loadConfig } from '../core/lint/load.js';
import { environment } from '../core/system/platform.js';
import { RealStateDirectory } from '../core/system/linux/real-state-directory.js';
import { RealSysfs } from '../core/system/linux/real-sysfs.js';
import { obeySignals } from '../core/system/linux/signals.js';
import { describeStep, renderDrill } from '../ui/drill.js';

export default class DrillCommand extends BaseCommand {
  static override summary = 'Fake high temperatures to test the running daemon.';
  static override description = `It makes each thermal zone report the temperatures of the config's thresholds in turn. At each step it reads the real outputs, and prints what it expected beside what it saw. The fans, limits and programs of each level really run. The kernel must have CONFIG_THERMAL_EMULATION.

It never fakes less than the real temperature, and stays below every halt and every critical or hot trip point. The zones report their real temperatures again when it ends. If it is killed, "thermanager restore" sees to that.

It exits with 1 if an output is not as expected, or if nothing could be checked.`;
  static override examples = [
    { description: 'Test the daemon against its own config:', command: 'sudo thermanager drill' },
    {
      description: 'Test it against another file, and print JSON:',
      command: 'sudo thermanager drill thermanager.xml --json',
    },
  ];
  static override args = { config: Args.string({ description: 'The config, as with --config.', ignoreStdin: true }) };
  static override flags = {
    config: {
      ...configFlag,
      summary: "The config that says what to expect. Default: $THERMANAGER_CONFIG, or else the daemon's own.",
    },
    root: rootFlag,
    json: Flags.boolean({ summary: 'Print the result as JSON.' }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(DrillCommand);
    const sysfs = new RealSysfs(flags.root);
    refuseForeignStateDirectory(sysfs);
    const state = new RealStateDirectory(sysfs.root);
    const file = namedConfig(args.config, flags.config) ?? (environment.THERMANAGER_CONFIG || undefined);
    const named = file === undefined ? undefined : loadConfig(file);
    const daemon = new RunningDaemon(state);
    const { config } = named ?? loadConfig(daemon.configPath);
    this.notice(`Using the config ${config.source.file}.`);

    const drill = new Drill({ sysfs, state, daemon, config, onStep: (step) => this.notice(describeStep(step)) });
    let failure: { error: unknown } | undefined;
    const fail = (error: unknown) => {
      failure ??= { error };
      drill.stop();
    };
    // Ctrl-Z and a hang-up stop it too, since a suspended drill would leave its zone emulated.
    obeySignals({ stop: drill.stop, reload: drill.stop, fail }, () => undefined);
    process.on('SIGTSTP', drill.stop);
    process.stderr.on('error', drill.stop);

    const result = await drill.run();
    if (failure) throw failure.error;
    process.exitCode = result.ok ? 0 : 1;
    if (flags.json) this.printJson(result);
    else this.print(renderDrill(result));
  }
}
