// thermanager(1) and a page for each command, from the manifest that --help reads.
import { bold, escape, example, flagItem, item, italic, paragraphs, references, subheading } from './roff.js';

const pageName = (id) => (id === 'thermonitor' ? id : `thermanager-${id}`);
const fillIn = (text, id) => text.replaceAll('<%= config.bin %>', 'thermanager').replaceAll('<%= command.id %>', id);

export function toolkitManuals(manifest, description) {
  const commands = Object.values(manifest.commands).filter(({ hidden }) => !hidden);
  const overview = {
    name: 'thermanager',
    section: 1,
    summary: description,
    sections: {
      SYNOPSIS: [
        `${bold('thermanager')} COMMAND [FLAGS]`,
        '.br',
        `${bold('thermanager')} ${escape('--help | --version')}`,
      ],
      COMMANDS: commands.map(({ id, summary }) => item(bold(id), summary)),
      FILES: [item(italic('/usr/share/doc/thermanager'), 'The manual, and example configs.')],
      'SEE ALSO': references([...commands.map(({ id }) => `${pageName(id)}(1)`), 'thermanagerd(8)']),
    },
  };
  return [overview, ...commands.map(commandManual)];
}

function commandManual({ id, summary, description = '', args, flags, examples = [], strict }) {
  const words = Object.values(args).filter(({ hidden }) => !hidden);
  const options = Object.values(flags).filter(({ hidden }) => !hidden);
  const usage = [
    bold(id === 'thermonitor' ? id : `thermanager ${id}`),
    ...words.map(({ name, required }) => {
      const word = escape(name.toUpperCase()) + (strict ? '' : '...');
      return required ? word : `[${word}]`;
    }),
    ...options.filter(({ required }) => required).map((flag) => `${bold(`--${flag.name}`)} ${italic(valueOf(flag))}`),
    ...(options.length > 0 ? ['[FLAGS]'] : []),
  ];
  const describeWord = ({ name, description = '', options }) =>
    item(italic(name.toUpperCase()), options ? `${description} One of: ${options.join(', ')}.` : description);
  const describeExample = (each) => [
    ...(each.description ? paragraphs(each.description) : []),
    example(fillIn(each.command ?? each, id)),
  ];
  return {
    name: pageName(id),
    section: 1,
    summary,
    sections: {
      SYNOPSIS: [usage.join(' ')],
      DESCRIPTION: paragraphs(`${summary}\n\n${fillIn(description, id)}`.trim()),
      ARGUMENTS: words.map(describeWord),
      FLAGS: describeFlags(options),
      EXAMPLES: examples.flatMap(describeExample),
      'SEE ALSO': references(['thermanager(1)', 'thermanagerd(8)']),
    },
  };
}

function valueOf({ type, helpValue, options }) {
  return type === 'boolean' ? undefined : String(helpValue ?? options?.join('|') ?? 'VALUE');
}

/** Those in no group come first. */
function describeFlags(flags) {
  const describe = (flag) => {
    const fallback = flag.type === 'option' && flag.default !== undefined && `Default: ${flag.default}.`;
    const summary = [flag.summary, flag.description, fallback].filter(Boolean).join(' ');
    return flagItem({ ...flag, name: flag.allowNo ? `[no-]${flag.name}` : flag.name, value: valueOf(flag), summary });
  };
  return [...new Set([undefined, ...flags.map(({ helpGroup }) => helpGroup)])].flatMap((group) => [
    ...(group ? [subheading(group)] : []),
    ...flags.filter(({ helpGroup }) => helpGroup === group).map(describe),
  ]);
}
