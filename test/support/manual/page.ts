// Reads a page of the manual, and compares the output that it shows with what was printed.

/** A line that stands for any number of lines that the page leaves out. */
const GAP = '…';

/** The fenced blocks, each with the `<!-- name: value -->` comments that stand directly before it. */
export function blocksOf(text) {
  const fenced = /((?:^ *<!-- \w+: .* -->\n+)*)^( *)(`{3,}|~{3,})(.*)\n([^]*?)^\2\3$/gm;
  const blocks = [...text.matchAll(fenced)].map(
    ({ 0: whole, 1: comments, 2: indent, 3: fence, 4: language, 5: body, index }) => {
      const end = index + whole.length - indent.length - fence.length;
      return {
        language,
        notes: [...comments.matchAll(/<!-- (\w+): (.*) -->/g)].map(([, name, value]) => ({ name, value })),
        lines: linesOf(body).map((line) => line.slice(indent.length)),
        lineNumber: text.slice(0, index + comments.length).split('\n').length,
        replace: (page, lines) =>
          page.slice(0, end - body.length) +
          lines.map((line) => `${line && indent}${line}\n`).join('') +
          page.slice(end),
      };
    },
  );
  const stray = /^[ >]*(```|~~~).*/m.exec(text.replace(fenced, ''));
  if (stray) throw new Error(`The fence "${stray[0]}" belongs to no block that can be read.`);
  return blocks;
}

export const linesOf = (text) =>
  text === ''
    ? []
    : text
        .replace(/\n$/, '')
        .split('\n')
        .map((line) => line.trimEnd());

/** The commands of an `sh` or `console` block. Only the second kind has `shown`, the lines below each command. */
export function commandsOf({ language, lines }) {
  if (language === 'sh') return lines.filter((line) => !/^\s*(#|$)/.test(line)).map((command) => ({ command }));
  if (!lines[0]?.startsWith('$ ')) throw new Error('A console block must start with "$ " and a command.');
  const commands = [];
  for (const line of lines) {
    if (line.startsWith('$ ')) commands.push({ command: line.slice(2), shown: [] });
    else commands.at(-1).shown.push(line);
  }
  return commands;
}

/** Times and process ids differ in every run. */
const steady = (line) => line.replace(/\d{4}-\d\d-\d\d \d\d:\d\d:\d\d/g, 'TIME').replace(/\bpid \d+/g, 'pid N');

export function matches(shown, printed) {
  const [first, ...rest] = shown;
  if (first === undefined) return printed.length === 0;
  if (first.trim() === GAP) return [...printed, ''].some((_, skipped) => matches(rest, printed.slice(skipped)));
  return printed.length > 0 && steady(first) === steady(printed[0]) && matches(rest, printed.slice(1));
}

export const showsSomething = (shown = []) => shown.some((line) => line.trim() !== GAP);
