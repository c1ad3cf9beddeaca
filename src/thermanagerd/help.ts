import { wrap } from '../core/text/wrap.js';
import type { Subcommand } from './commands.js';

const WIDTH = 80;
const FLAG_COLUMN = 30;

export function helpFor(subcommands: Subcommand[]): string {
  return subcommands.map(describe).join('\n\n');
}

function describe({ usage, summary, flags }: Subcommand): string {
  const flagLines = Object.entries(flags).flatMap(([name, spec]) => {
    const form = `  ${spec.char ? `-${spec.char},` : '   '} --${name}${'parse' in spec ? ` ${spec.helpValue}` : ''}`;
    return wrap(spec.summary, WIDTH - FLAG_COLUMN - 2).map(
      (line, index) => (index === 0 ? form : '').padEnd(FLAG_COLUMN + 2) + line,
    );
  });
  return [`thermanagerd ${usage}`, ...wrap(summary, WIDTH - 2).map((line) => `  ${line}`), '', ...flagLines].join('\n');
}
