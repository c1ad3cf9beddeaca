// The markup of manual pages.

/** Text that roff shows as it is. Hyphens and quotes stay the ones that a shell takes. */
export function escape(text) {
  const special = { '\\': '\\e', '-': '\\-', "'": '\\(aq', '"': '\\(dq', '`': '\\(ga', '~': '\\(ti', '^': '\\(ha' };
  return text
    .replace(/[\\\-'"`~^]/g, (character) => special[character])
    .replace(/[^\n -~]/gu, (character) => `\\[u${character.codePointAt(0).toString(16).toUpperCase().padStart(4, 0)}]`)
    .replace(/^\./gm, '\\&.');
}

export const bold = (text) => `\\fB${escape(text)}\\fR`;
export const italic = (text) => `\\fI${escape(text)}\\fR`;
export const paragraphs = (text) => text.split(/\n{2,}/).map((each) => `.PP\n${escape(each)}`);
export const item = (term, text) => `.TP\n${term}\n${escape(text)}`;
export const example = (command) => `.IP\n.EX\n${escape(command)}\n.EE`;
export const subheading = (title) => `.SS ${escape(title)}`;

export function flagItem({ name, char, value, summary }) {
  const spellings = [...(char ? [`-${char}`] : []), `--${name}`].map(bold).join(', ');
  return item(value ? `${spellings} ${italic(value)}` : spellings, summary);
}

/** Takes pages as "thermanager(1)". */
export function references(pages) {
  return [pages.map((page) => page.replace(/^[^(]+/, bold)).join(',\n')];
}

/** `sections` has the lines under each heading. An empty one is left out. */
export function manualPage({ name, section, summary, sections }, { version, time }) {
  const date = new Date(time * 1000).toISOString().slice(0, 10);
  const lines = [
    `.TH ${escape(name.toUpperCase())} ${section} ${date} "thermanager ${version}"`,
    // A flag or a path must not be split.
    '.nh',
    '.ad l',
    '.SH NAME',
    `${name} \\- ${escape(summary.replace(/\.$/, ''))}`,
    ...Object.entries(sections).flatMap(([title, body]) => (body.length > 0 ? [`.SH ${title}`, ...body] : [])),
  ];
  return `${lines.join('\n').replace(/^(\.S[HS] .*\n)\.PP\n/gm, '$1')}\n`;
}
