import type { Command } from '@oclif/core';

export const SHELLS = ['bash', 'zsh', 'fish'] as const;

interface Option {
  name: string;
  char: string | undefined;
  summary: string;
  /** What may follow it: nothing, one of some words, a directory, a file, or text that cannot be completed. */
  takes: 'nothing' | 'directory' | 'file' | 'text' | readonly string[];
}

interface Completable {
  id: string;
  summary: string;
  options: Option[];
  /** The choices for its first argument. Files are offered too. */
  words: readonly string[];
}

const HELP: Option = { name: 'help', char: 'h', summary: 'Show help', takes: 'nothing' };

/** A script that completes `thermanager` and `thermonitor`, made from the commands' own definitions. */
export function completionScript(shell: (typeof SHELLS)[number], definitions: Command.Loadable[]): string {
  const commands = definitions.map(({ id, summary, flags, args }) => ({
    id,
    summary: firstSentence(summary),
    options: [...Object.values(flags).map(optionOf), HELP],
    words: Object.values(args)[0]?.options ?? [],
  }));
  return { bash, zsh, fish }[shell](commands);
}

function optionOf(flag: Command.Flag.Cached): Option {
  const option = { name: flag.name, char: flag.char, summary: firstSentence(flag.summary ?? flag.description) };
  if (flag.type === 'boolean') return { ...option, takes: 'nothing' };
  const placeholder = String(flag.helpValue);
  const kind = placeholder === 'DIR' ? 'directory' : /FILE|TRACE|CONFIG|PLANT/.test(placeholder) ? 'file' : 'text';
  return { ...option, takes: flag.options ?? kind };
}

/** Without the characters that some shell would have to have escaped. */
function firstSentence(text = ''): string {
  return text.split(/\.(?: |$)/)[0]!.replace(/[^\w ,./°%()-]/g, '');
}

const spellings = ({ name, char }: Option) => [`--${name}`, ...(char ? [`-${char}`] : [])];

function bash(commands: Completable[]): string {
  const reply = (takes: Option['takes']) => {
    if (typeof takes !== 'string') return `words='${takes.join(' ')}'; compopt +o default`;
    return takes === 'file' ? '' : `compopt +o default${takes === 'directory' ? ' -o dirnames' : ''}`;
  };
  const cases = commands.flatMap(({ id, options, words }) => [
    ...options
      .filter(({ takes }) => takes !== 'nothing')
      .map(
        (option) =>
          `${spellings(option)
            .map((flag) => `${id}:${flag}:*`)
            .join('|')}) ${reply(option.takes)} ;;`,
      ),
    `${id}:*:-*) words='${options.map(({ name }) => `--${name}`).join(' ')}' ;;`,
    ...(words.length > 0 ? [`${id}:${id}:*) words='${words.join(' ')}' ;;`] : []),
  ]);
  return `_thermanager() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]##*/} command=\${COMP_WORDS[1]} words=
  if [[ \${COMP_WORDS[0]} == *thermonitor ]]; then command=thermonitor; elif ((COMP_CWORD == 1)); then command=; fi
  case $command:$previous:$current in
    :*) words='${commands.map(({ id }) => id).join(' ')} --help --version' ;;
    ${cases.join('\n    ')}
  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _thermanager thermanager thermonitor`;
}

function zsh(commands: Completable[]): string {
  const value = (takes: Option['takes']) => {
    if (typeof takes !== 'string') return `:value:(${takes.join(' ')})`;
    return { nothing: '', directory: ':directory:_files -/', file: ':file:_files', text: ':value: ' }[takes];
  };
  const cases = commands.map(({ id, options, words }) => {
    const flags = options.flatMap((option) =>
      spellings(option).map((flag) => `'*${flag}[${option.summary}]${value(option.takes)}'`),
    );
    const first = words.length > 0 ? [`'1:word:(${words.join(' ')})'`] : [];
    return `${id}) _arguments ${[...flags, ...first, "'*:file:_files'"].join(' \\\n      ')} ;;`;
  });
  return `#compdef thermanager thermonitor
_thermanager() {
  if [[ $words[1] != *thermonitor ]]; then
    if ((CURRENT == 2)); then
      local -a choices=(${commands.map(({ id, summary }) => `'${id}:${summary}'`).join('\n        ')})
      _describe command choices || _files
      return
    fi
    shift words
    ((CURRENT--))
  fi
  case \${words[1]:t} in
    ${cases.join('\n    ')}
  esac
}
compdef _thermanager thermanager thermonitor`;
}

function fish(commands: Completable[]): string {
  const value = (takes: Option['takes']) => {
    if (typeof takes !== 'string') return ` -x -a '${takes.join(' ')}'`;
    return { nothing: '', directory: " -x -a '(__fish_complete_directories)'", file: ' -r', text: ' -x' }[takes];
  };
  const lines = commands.flatMap(({ id, summary, options, words }) => {
    const starts = [`complete -c thermanager -n '__fish_seen_subcommand_from ${id}'`];
    if (id === 'thermonitor') starts.push('complete -c thermonitor');
    const endings = options.map(
      ({ name, char, summary, takes }) => `-l ${name}${char ? ` -s ${char}` : ''}${value(takes)} -d '${summary}'`,
    );
    if (words.length > 0) endings.push(`-a '${words.join(' ')}'`);
    return [
      `complete -c thermanager -n __fish_use_subcommand -f -a ${id} -d '${summary}'`,
      ...starts.flatMap((start) => endings.map((ending) => `${start} ${ending}`)),
    ];
  });
  return lines.join('\n');
}
