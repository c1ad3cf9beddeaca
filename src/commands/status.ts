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
  static override description = `With a config it adds each sensor's device, reading and next threshold. With a daemon running it adds each control's level and who voted for it.

It needs no root and writes nothing.`;
  static override examples = [
    '<%= config.bin %> status',
    '<%= config.bin %> status -c thermanager.xml',
    '<%= config.bin %> status --root ./copy-of-a-machine --json',
    '<%= config.bin %> status --report',
  ];
  static override args = { config: Args.string({ description: 'The config, as with --config.', ignoreStdin: true }) };
  static override flags = {
    config: configFlag,
    root: rootFlag,
    json: Flags.boolean({ summary: 'Print everything that was found as JSON, with null for what cannot be read.' }),
    report: Flags.boolean({
      summary: 'Print one paste for a bug report, with host names, serial numbers and secrets masked.',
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
