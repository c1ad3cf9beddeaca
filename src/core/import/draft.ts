import type { Selector } from '../devices/location.js';
import { UserError } from '../base/errors.js';
import { type AttributeValues, block, comment, leaf } from '../init/xml-text.js';

/** Something that was not carried over exactly, or a mistake in the file. */
export interface Notice {
  line: number;
  text: string;
}

/** No real config comes near this many sensors, fans, curves or levels, and the work grows with their product. */
const MOST_OF_A_KIND = 256;
const MAY_BE_ABSENT = '<!-- thermanager-ignore failed-read, missing-device -->';
const MOST_NOTICES = 2000;
const LONGEST_QUOTE = 200;
/** XML has no way to hold these. */
const UNWRITABLE = /[^\P{Cc}\t\n]|[\p{Cs}\ufffe\uffff]/u;

/** Text from the user's file, for a message of one line. */
export function quoted(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return harmless(JSON.stringify(short));
}

/** These could act on a terminal, reorder what an editor shows, or pass for a space. */
function harmless(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\u00a0\u2028\u2029]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

/** The config that is being written, with all that must be said about it. Lines are those of the user's file. */
export class Draft {
  private readonly noticeByKey = new Map<string, Notice>();
  private readonly resourceByKey = new Map<string, string>();
  private readonly names = new Set<string>();
  private readonly resources: string[] = [];
  private readonly sections: string[][] = [];

  constructor(readonly file: string) {}

  get notices(): Notice[] {
    return [...this.noticeByKey.values()].sort((a, b) => a.line - b.line);
  }

  note(line: number, text: string): void {
    this.noticeByKey.set(`${line} ${text}`, { line, text: harmless(text) });
    this.limit(line, this.noticeByKey.size, 'things to point out in this file', MOST_NOTICES);
  }

  refusal(line: number, cause: string, hint = 'Correct it, and import it again. No config was written.'): UserError {
    return new UserError(`${this.file}:${line}: ${cause}`, { hint });
  }

  limit(line: number, count: number, things: string, most = MOST_OF_A_KIND): void {
    if (count > most) throw this.refusal(line, `There are more than ${most} ${things}.`);
  }

  /** For text that becomes a path, a chip's name or a program's argument, and so must not change on the way. */
  verbatim(line: number, text: string): string {
    if (!UNWRITABLE.test(text)) return text;
    throw this.refusal(line, `${quoted(text)} holds a control character, which a config cannot.`);
  }

  /** Declares a resource, unless the same one is there already, and gives its name. */
  resource(
    wantedName: string,
    { path, ...selector }: Selector,
    more: AttributeValues = {},
    children: string[] = [],
  ): string {
    const key = JSON.stringify([path, selector, more, children]);
    const known = this.resourceByKey.get(key);
    if (known !== undefined) return known;
    const attributes = { name: this.freeName(wantedName), ...selector, ...more };
    this.resourceByKey.set(key, attributes.name);
    const lines = children.length > 0 ? block('resource', attributes, children) : [leaf('resource', attributes, path)];
    if (more.optional) lines[0] += ` ${MAY_BE_ABSENT}`;
    this.resources.push(...lines);
    return attributes.name;
  }

  /** Adds controls and what votes for them, under a comment. */
  section(explanation: string, lines: string[]): void {
    this.sections.push(['', ...comment(explanation), ...lines]);
  }

  render(tool: string): string {
    const notices = this.notices.map(({ line, text }) => `- Line ${line}: ${text}`);
    const introduction = comment(
      `Imported from the ${tool} config ${quoted(this.file)}.`,
      ...(notices.length > 0 ? ['', 'Where this differs, and what to check:', ...notices] : []),
    );
    const body = [...block('resources', {}, this.resources), ...this.sections.flat()];
    return [...introduction, ...block('thermanager', {}, body), ''].join('\n');
  }

  private freeName(wanted: string): string {
    const stem = wanted.replace(/[^\p{L}\p{N}_.]+/gu, '-').replace(/^-|-$/g, '') || 'unnamed';
    let name = stem;
    for (let count = 2; this.names.has(name); count++) name = `${stem}-${count}`;
    this.names.add(name);
    return name;
  }
}
