import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { configFlag, namedConfig } from '../cli/flags.js';
import { findConfig, readSource } from '../core/config/file.js';
import { compare } from '../core/explain/compare.js';
import { explain } from '../core/explain/explain.js';
import type { Explanation } from '../core/explain/types.js';
import { applyRules } from '../core/lint/apply.js';
import { loadSource } from '../core/lint/load.js';
import { THOROUGH_RULES } from '../core/lint/rules/thorough.js';
import { shellWord } from '../core/text/shell-word.js';
import { renderComparison } from '../ui/explain/comparison.js';
import { plainJson } from '../ui/explain/json.js';
import { renderExplanation } from '../ui/explain/text.js';

export default class Explain extends BaseCommand {
  static override summary = 'Show in plain words what a config does, or where two differ.';
  static override description = `Takes each sensor from cold up to its halt and back through the daemon's own engine. Prints what every output then is, a chart of each curve, and what happens on a lost sensor and on exit. It needs no device and no root, and runs no program.

Exits 0, whether or not two configs differ, and 2 when a config cannot load or is too large to explain.`;

  static override examples = [
    '<%= config.bin %> explain thermanager.xml',
    { description: 'What a change does:', command: '<%= config.bin %> explain old.xml --compare new.xml' },
    {
      description: 'The same for what is not committed yet:',
      command: '<%= config.bin %> explain <(git show HEAD:thermanager.xml) --compare thermanager.xml',
    },
  ];

  static override args = {
    config: Args.string({ description: 'The config. Default: the one that --config would find.', ignoreStdin: true }),
  };

  static override flags = {
    config: configFlag,
    compare: Flags.string({ helpValue: 'CONFIG', summary: 'Show only where this other config does something else.' }),
    json: Flags.boolean({ summary: 'Print JSON, with every range in full.' }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Explain);
    const explanation = this.explainFile(
      findConfig(namedConfig(args.config, flags.config), { workingDirectory: true }),
    );
    const comparison = flags.compare === undefined ? undefined : compare(explanation, this.explainFile(flags.compare));
    if (flags.json) return this.printJson(plainJson(comparison ?? explanation));
    const width = process.stdout.columns || Number(process.env.COLUMNS) || Infinity;
    this.print(comparison ? renderComparison(comparison, width) : renderExplanation(explanation, width));
  }

  private explainFile(file: string): Explanation {
    const { config, findings } = loadSource(readSource(file));
    const explanation = explain(config);
    if (
      findings.length > 0 ||
      applyRules(THOROUGH_RULES, config, undefined).some(({ severity }) => severity !== 'note')
    ) {
      this.notice(`${file} may not do what was meant. "thermanager validate ${shellWord(file)}" says why.`);
    }
    return explanation;
  }
}
