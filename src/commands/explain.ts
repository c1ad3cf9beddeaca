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
  static override summary = 'Show what a config does, or how two configs differ.';
  static override description = `For each sensor, it prints a table of what the fans and limits are set to at each temperature, going up and coming down. It also draws each curve, and says what happens when a sensor is lost and when the daemon stops. The answers come from the daemon's own engine. It needs no device and no root, and runs no program.

It exits with 2 if a config cannot load or is too large to explain. Two configs that differ are no failure.`;

  static override examples = [
    { description: 'Explain a config:', command: 'thermanager explain thermanager.xml' },
    { description: 'See what an edit changes:', command: 'thermanager explain old.xml --compare new.xml' },
    {
      description: 'Compare a config with its last commit:',
      command: 'thermanager explain <(git show HEAD:thermanager.xml) --compare thermanager.xml',
    },
  ];

  static override args = {
    config: Args.string({ description: 'The config, as with --config.', ignoreStdin: true }),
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
