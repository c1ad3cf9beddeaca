import { BaseCommand } from '../cli/base-command.js';
import { configFlag } from '../cli/flags.js';
import { findConfig } from '../core/config/file.js';
import { loadConfig } from '../core/lint/load.js';

export default class Run extends BaseCommand {
  static override flags = { config: configFlag };

  async run(): Promise<void> {
    const { flags } = await this.parse(Run);
    loadConfig(findConfig(flags.config, { workingDirectory: false }));
  }
}
