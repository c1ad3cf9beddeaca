import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { CHECK_FLAGS } from '../cli/flag-specs.js';
import { configFlag, rootFlag } from '../cli/flags.js';
import { exitCodeOfReports, validateFiles } from '../cli/run-validation.js';
import { CATALOGUE } from '../core/lint/catalogue.js';
import { jsonReport } from '../ui/finding-json.js';
import { sarifReport } from '../ui/finding-sarif.js';
import { renderReports, renderRules } from '../ui/findings.js';

export default class Validate extends BaseCommand {
  static override summary = 'Find the mistakes in a config.';
  static override description = `It checks the names and numbers, and then simulates each sensor warming up and cooling down to see how the config behaves. Each finding says what would happen on the device, and how to fix it.

With --live or --root, it also compares the config with the machine's devices, and runs the programs of any command sensors. It never writes to a device.

To silence a finding, put <!-- thermanager-ignore CODE --> before its element, or <!-- thermanager-ignore-file CODE --> anywhere in the file.

It exits with 1 if it finds an error, and with 2 if a file cannot be read.`;

  static override examples = [
    { description: 'Check one config:', command: 'thermanager validate thermanager.xml' },
    { description: 'Also check it against this machine:', command: 'thermanager validate thermanager.xml --live' },
    {
      description: 'Check many, and fail on every kind of warning but one:',
      command: 'thermanager validate --strict --ignore no-default configs/*.xml',
    },
    {
      description: 'Write the findings for a code review tool:',
      command: 'thermanager validate --format sarif *.xml > findings.sarif',
    },
  ];

  static override strict = false;
  static override args = {
    config: Args.string({
      description: 'The configs to check. Default: as for --config.',
      ignoreStdin: true,
    }),
  };

  static override flags = {
    config: configFlag,
    strict: Flags.boolean(CHECK_FLAGS.strict),
    ignore: Flags.string({
      helpValue: 'CODE',
      multiple: true,
      multipleNonGreedy: true,
      summary: 'Leave out the findings with this code. Repeat it, or use commas.',
    }),
    live: Flags.boolean(CHECK_FLAGS.live),
    root: rootFlag,
    format: Flags.option({
      options: ['text', 'json', 'sarif'] as const,
      summary: 'The output format. Default: text.',
    })(),
    json: Flags.boolean({ summary: 'The same as --format json.', exclusive: ['format'] }),
    verbose: Flags.boolean(CHECK_FLAGS.verbose),
    rules: Flags.boolean({ summary: 'List the rules, and check nothing.' }),
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Validate);
    const format = flags.json ? 'json' : (flags.format ?? 'text');
    if (flags.rules) return this.listRules(format === 'text');

    const reports = await validateFiles(argv as string[], flags);
    // Set first: a pipe that closes early must not turn a failure into a success.
    process.exitCode = exitCodeOfReports(reports);

    if (format === 'json') return this.printJson(jsonReport(reports));
    if (format === 'sarif') return this.printJson(sarifReport(reports, this.config.version));
    const text = renderReports(reports, flags.verbose);
    if (text !== '') this.print(text);
  }

  private listRules(asText: boolean): void {
    const rules = [...CATALOGUE.values()].map(({ code, severity, summary }) => ({ code, severity, summary }));
    if (asText) this.print(renderRules(rules));
    else this.printJson({ rules });
  }
}
