import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { reportFailure } from '../cli/failure.js';
import { configFlag, rootFlag } from '../cli/flags.js';
import { findConfig, wasMerelyFound } from '../core/config/file.js';
import { CATALOGUE } from '../core/lint/catalogue.js';
import { jsonReport, sarifReport } from '../ui/finding-reports.js';
import { codesToIgnore, type FileReport, validateFile } from '../core/lint/validate.js';
import { captureProgram } from '../core/system/node/capture-program.js';
import { RealSysfs } from '../core/system/node/real-sysfs.js';
import { renderReport, renderRules, renderTotals } from '../ui/findings.js';

export default class Validate extends BaseCommand {
  static override summary = 'Find the mistakes in configs before a device does.';
  static override description = `Checks names and numbers, then sweeps each sensor up and down through the engine to see how the config behaves. Each finding says what would happen on the device, and how to fix it. With --live or --root it also reads the machine, and runs the programs of command sensors. It never writes to one.

To silence a finding, put <!-- thermanager-ignore CODE --> before its element, or <!-- thermanager-ignore-file CODE --> anywhere in the file.

Exits 0 when all is well, 1 on errors (with --strict, on warnings too), and 2 when a file cannot be read.`;

  static override examples = [
    '<%= config.bin %> validate thermanager.xml',
    '<%= config.bin %> validate --strict --ignore no-default configs/*.xml',
    { description: "Also check this machine's sensors and outputs:", command: '<%= config.bin %> validate --live' },
    { description: 'For code review:', command: '<%= config.bin %> validate --format sarif *.xml > findings.sarif' },
  ];

  static override strict = false;
  static override args = {
    config: Args.string({
      description: 'The configs to check. Default: the one that --config would find.',
      ignoreStdin: true,
    }),
  };

  static override flags = {
    config: configFlag,
    strict: Flags.boolean({ summary: 'Fail on warnings too.' }),
    ignore: Flags.string({
      helpValue: 'CODE',
      multiple: true,
      multipleNonGreedy: true,
      summary: 'Leave out the findings with this code. Repeat it, or use commas.',
    }),
    live: Flags.boolean({ summary: "Also check against this machine's devices and readings." }),
    root: rootFlag,
    format: Flags.option({
      options: ['text', 'json', 'sarif'] as const,
      summary: 'The output format. Default: text.',
    })(),
    json: Flags.boolean({ summary: 'The same as --format json.', exclusive: ['format'] }),
    verbose: Flags.boolean({ summary: 'Show each repeat of a mistake, and each note, in full.' }),
    rules: Flags.boolean({ summary: 'List the rules, and check nothing.' }),
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Validate);
    const format = flags.json ? 'json' : (flags.format ?? 'text');
    if (flags.rules) return this.listRules(format === 'text');

    const { strict, live, root } = flags;
    const ignore = codesToIgnore(flags.ignore ?? []);
    const sysfs = live || root !== undefined ? new RealSysfs(root) : undefined;
    const named = [...(flags.config === undefined ? [] : [flags.config]), ...(argv as string[])];
    const files = named.length > 0 ? named : [findConfig(undefined, { workingDirectory: true, root })];

    const reports: FileReport[] = [];
    for (const file of files) {
      const programs = { capture: captureProgram, wasMerelyFound: wasMerelyFound(file, named[0]) };
      const report = await validateFile(file, { strict, ignore, sysfs, programs });
      reports.push(report);
      if (report.error) reportFailure(report.error, this.id);
    }
    // Set first: a pipe that closes early must not turn a failure into a success.
    process.exitCode = reports.some(({ error }) => error) ? 2 : reports.every(({ ok }) => ok) ? 0 : 1;

    if (format === 'text') this.printText(reports, flags.verbose);
    else this.printJson(format === 'json' ? jsonReport(reports) : sarifReport(reports, this.config.version));
  }

  private printText(reports: FileReport[], verbose: boolean): void {
    const parts = reports.filter(({ error }) => !error).map((report) => renderReport(report, verbose));
    if (reports.length > 1) parts.push(renderTotals(reports));
    if (parts.length > 0) this.print(parts.join('\n\n'));
  }

  private listRules(asText: boolean): void {
    const rules = [...CATALOGUE.values()].map(({ code, severity, summary }) => ({ code, severity, summary }));
    if (asText) this.print(renderRules(rules));
    else this.printJson({ rules });
  }
}
