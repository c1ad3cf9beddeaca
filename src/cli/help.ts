import { type Command, CommandHelp, type Config, Help } from '@oclif/core';
import { wrap } from '../core/text/wrap.js';

/** Every command belongs in one group, in the order in which a person would use them. */
const COMMAND_GROUPS = {
  'LOOK AT THIS MACHINE': ['status', 'thermonitor'],
  'WRITE A CONFIG': ['init', 'import', 'calibrate'],
  'CHECK A CONFIG BEFORE IT RUNS': ['validate', 'explain', 'simulate'],
  'COOL THE MACHINE': ['run', 'drill', 'restore'],
  'GET MORE WORK OUT OF A HOT DEVICE': ['fit', 'tune'],
  'SET UP YOUR SHELL': ['completion'],
};

const ADVICE =
  'To see it work on a simulated board, try "thermanager run --demo". For the flags and examples of a command, try "thermanager COMMAND --help".';

/** Where oclif would show help. After `--` nothing is a flag. */
export function asksForHelp(argv: string[]): boolean {
  const first = argv.find((word) => ['-h', '--help', '--'].includes(word));
  return argv.length === 0 || (first !== undefined && first !== '--');
}

export function showHelp(argv: string[], config: Config): Promise<void> {
  return new GroupedHelp(config, { showFlagOptionsInTitle: true }).showHelp(argv);
}

/** Says what a command does before it lists the flags, and does not repeat the summary that heads the page. */
class ReadableCommandHelp extends CommandHelp {
  protected override sections() {
    const place = (header: string) => ['USAGE', 'DESCRIPTION', header].indexOf(header);
    return super.sections().toSorted((a, b) => place(a.header) - place(b.header));
  }

  /** The flags are listed below, so only those that are required appear here. */
  protected override defaultUsage(): string {
    const { id, args, flags } = this.command;
    const all = Object.values(flags);
    const required = all.flatMap((flag) =>
      flag.required && flag.type === 'option' ? `--${flag.name} ${String(flag.helpValue)}` : [],
    );
    const words = Object.values(args).map((arg) => this.arg(arg) + (this.command.strict === false ? '...' : ''));
    return [id, ...words, ...required, ...(all.length > 0 ? ['[FLAGS]'] : [])].join(' ');
  }

  /** A default is a last sentence, as in the summaries that describe their own. */
  protected override flags(flags: Command.Flag.Any[]) {
    const withDefault = (flag: Command.Flag.Any) =>
      flag.type === 'option' && flag.default !== undefined
        ? { ...flag, default: undefined, summary: `${flag.summary} Default: ${String(flag.default)}.` }
        : flag;
    return super.flags(flags.map(withDefault));
  }

  protected override description(): string | undefined {
    return this.command.description && this.wrap(this.command.description);
  }

  /** A command stays on one line, so that it can be pasted. */
  protected override examples(examples: Command.Example[]): string {
    const linesOf = (example: Command.Example) =>
      typeof example === 'string' ? [`$ ${example}`] : [this.wrap(example.description), `  $ ${example.command}`];
    return this.render(examples.flatMap(linesOf).join('\n'));
  }
}

/** Groups the commands by what a person wants to do. */
class GroupedHelp extends Help {
  protected override CommandHelpClass = ReadableCommandHelp;

  protected override formatCommands(commands: Command.Loadable[]): string {
    const width = Math.max(...commands.map(({ id }) => id.length));
    const rowOf = (id: string) => [id.padEnd(width), commands.find((command) => command.id === id)?.summary];
    const groups = Object.entries(COMMAND_GROUPS).map(([title, ids]) =>
      this.section(title, this.renderList(ids.map(rowOf), { indentation: 2 })),
    );
    return [...groups, wrap(ADVICE, this.opts.maxWidth).join('\n')].join('\n\n');
  }
}
