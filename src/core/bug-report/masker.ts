import type { Identifiers } from './identifiers.js';
import type { MaskKind, Tally } from './tally.js';

/** A shorter name is masked only as a whole word. */
const DISTINCTIVE_LENGTH = 5;

const apart = (pattern: string) => `(?<![a-z\\d])(?:${pattern})(?![a-z\\d])`;
const hex = (count: number | string) => `[\\da-f]{${count}}`;
const GROUP = hex('1,4');

/** What tells one device or person from all others, by its shape alone. */
const ID_SHAPES = [
  String.raw`\b[a-z]{2,12}://[^\s"'<>]+`,
  String.raw`(?<![\w.+-])[\w.+-]+@[a-z][\w-]*(?:\.[a-z]{2,})+(?![\w.])`,
  String.raw`(?<=/by-(?:id|uuid|partuuid|label|partlabel)/)[^\s"'<>/]+`,
  // A keyboard's or a mouse's battery is named after its serial number or its Bluetooth address.
  String.raw`(?<=\bhid[-_])[^\s"'<>/]+?(?=[-_]battery)`,
  apart(`${hex(8)}(?:-${hex(4)}){3}-${hex(12)}`),
  // IPv6, in full or shortened. A PCI address has neither as many groups nor a double colon.
  `(?<![\\w:])(?:(?:${GROUP}:){7}${GROUP}|(?:${GROUP}:){1,6}(?::${GROUP}){1,6})(?!:?\\w)`,
  apart(`(?:${hex(2)}[:_-]){5}${hex(2)}`),
  `(?<=\\b(?:enx|wlx|wwx))${hex(12)}`,
  // World-wide names of disks, and 1-Wire's serial numbers. A plain number may be a reading.
  `(?<=(?:naa|eui)\\.|wwn-0x|\\b${hex(2)}-)${hex('12,')}`,
  apart(`(?:0x)?(?=\\d*[a-f])${hex('12,')}`),
  String.raw`(?<![\w.]|\d-)(?:\d{1,3}\.){3}\d{1,3}(?![\w-]|\.\d)`,
];

/** Not the end of a URL, which is masked as a whole. */
const PATH = /(?<![\w.<\]/~-])(?!(?<=:)\/\/)(?:~[\w-]*|\.{1,2})?(?:\/+[^\s"'<>/]+)+/g;
const HOME = /^\/(home|media)\/[^/]+$/;
const PUBLIC_FOLDER =
  /^(\/+(sys|proc|dev(?!\/shm\/))(\/.*)?|(\/usr(\/local)?|\/system|\/vendor)?\/(s?bin|etc)|\/(run|tmp|var)|\/etc\/default|\.)?$/;

/** A name is also spelt with the other of "-" and "_", where a program allows only one. */
const plain = (name: string) => name.toLowerCase().replaceAll('_', '-');
const escaped = (name: string) => name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll('-', '[-_]');

/** Takes the names of a machine and its owner out of any text. Equal ones get the same number. */
export class Masker {
  private readonly kinds = new Map<string, MaskKind>();
  private readonly pattern: RegExp;

  /** A host or a user that is called by one of the `commonWords` stays: masking "thinkpad" would only give it away. */
  constructor(
    { hosts, users, serials }: Identifiers,
    commonWords: string[],
    private readonly tally: Tally,
  ) {
    const common = new Set(commonWords.map(plain));
    const lists = { id: serials, user: users, host: hosts };
    for (const [kind, names] of Object.entries(lists) as [MaskKind, string[]][]) {
      for (const name of names.map(plain))
        if (name.length > 1 && (kind === 'id' || !common.has(name))) this.kinds.set(name, kind);
    }
    const names = [...this.kinds.keys()]
      .sort((a, b) => b.length - a.length)
      .map((name) => (name.length < DISTINCTIVE_LENGTH ? apart(escaped(name)) : escaped(name)));
    this.pattern = new RegExp([...ID_SHAPES, ...names].join('|'), 'gi');
  }

  text(text: string): string {
    return text.replace(this.pattern, (found) => {
      const name = plain(found);
      const kind = this.kinds.get(name) ?? 'id';
      const number = this.tally.add(kind, name);
      return kind === 'id' ? `[id-${number}]` : `[${kind}]`;
    });
  }

  /**
   * Masks the folder of each path, unless it is one of the system's: it may be named after a person or a server.
   * `files` and `root` are named because they may hold spaces, or be relative.
   */
  paths(text: string, files: string[], root: string | undefined): string {
    const longestFirst = files.toSorted((a, b) => b.length - a.length);
    const rest = longestFirst.reduce((each, file) => each.replaceAll(file, () => this.path(file)), text);
    return (root ? rest.replaceAll(root, () => this.folder(root)) : rest).replace(PATH, (path) => this.path(path));
  }

  private path(path: string): string {
    if (HOME.test(path)) return this.folder(path);
    const end = Math.max(0, path.lastIndexOf('/'));
    return PUBLIC_FOLDER.test(path.slice(0, end)) ? path : this.folder(path.slice(0, end)) + path.slice(end);
  }

  private folder(path: string): string {
    return `[folder-${this.tally.add('folder', path)}]`;
  }
}

/** A copy of plain data in which each text has been through `change`. */
export function withTextsChanged<Data>(data: Data, change: (text: string) => string): Data {
  return JSON.parse(JSON.stringify(data), (_, value: unknown) =>
    typeof value === 'string' ? change(value) : value,
  ) as Data;
}
