import { Args } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { completionScript, SHELLS } from '../ui/completion.js';

export default class Completion extends BaseCommand {
  static override summary = 'Print a script that completes commands and flags.';

  static override examples = [
    { description: 'In ~/.bashrc:', command: 'source <(thermanager completion bash)' },
    { description: 'In ~/.zshrc, after compinit:', command: 'source <(thermanager completion zsh)' },
    { description: 'In ~/.config/fish/config.fish:', command: 'thermanager completion fish | source' },
  ];

  static override args = {
    shell: Args.string({
      description: 'The shell to write the script for.',
      options: [...SHELLS],
      required: true,
      ignoreStdin: true,
    }),
  };

  async run(): Promise<void> {
    const { args } = await this.parse(Completion);
    this.print(completionScript(args.shell as (typeof SHELLS)[number], this.config.commands));
  }
}
