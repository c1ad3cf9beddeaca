import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { configFlag, namedConfig, rootFlag } from '../cli/flags.js';
import { monitorConfigIfAny } from '../cli/optional-config.js';
import { Reader } from '../core/discovery/reader.js';
import { RealSysfs } from '../core/system/linux/real-sysfs.js';
import { readStatus } from '../core/monitor/status.js';
import { renderStatus } from '../ui/status/status.js';

export default class Status extends BaseCommand {
  static override summary = 'Show temperatures, fans, frequencies and any throttling.';
  static override description = `It lists the machine's sensors, fans and frequency limits. If there is a config, it also shows the reading and the next threshold of each sensor in it. If the daemon is running, it shows each control's level, and which sensors voted for that level.

It needs no root and writes nothing.`;
  static override examples = [
    { description: 'Look at this machine:', command: 'thermanager status' },
    { description: 'See it as a config does:', command: 'thermanager status -c thermanager.xml' },
    {
      description: 'Read a copy of another machine, as JSON:',
      command: 'thermanager status --root ./copy-of-a-machine --json',
    },
    { description: 'Collect what a bug report needs:', command: 'thermanager status --report' },
  ];
  static override args = { config: Args.string({ description: 'The config, as with --config.', ignoreStdin: true }) };
  static override flags = {
    config: configFlag,
    root: rootFlag,
    json: Flags.boolean({ summary: 'Print everything that was found as JSON, with null for what cannot be read.' }),
    report: Flags.boolean({
      summary:
        'Print the versions, devices, config and findings for a bug report. Host names, serial numbers and secrets are masked.',
    }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Status);
    const reader = new Reader(new RealSysfs(flags.root));
    if (flags.report) {
      const { bugReportText } = await import('../cli/run-bug-report.js');
      const config = namedConfig(args.config, flags.config);
      return this.print(await bugReportText(reader.sysfs, config, this.config.version, flags.json));
    }
    const monitor = await monitorConfigIfAny(namedConfig(args.config, flags.config), reader, (text) =>
      this.notice(text),
    );
    const status = await readStatus(reader, monitor);
    if (flags.json) this.printJson(status);
    else this.print(renderStatus(status, process.stdout.columns || undefined));
  }
}
