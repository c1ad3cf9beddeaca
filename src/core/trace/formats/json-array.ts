import { readHeading } from '../headers.js';
import { type Field, field, type Findings, type Reading } from '../moments.js';
import type { LogFormat } from './format.js';
import { byObjects, isObject, type JsonObject } from './json-objects.js';
import { addLists } from './lists.js';

const ARRAY_OF_OBJECTS = /^\s*\[[\s[]*\{/;
const OBJECT_OVER_LINES = /^\s*\{\s*\n/;
const OBJECT_OF_LISTS = /^\s*\{.*":\s*\[/;
const MOST_KNOWN_FIELDS = 10_000;
const DEEPEST = 8;

const toValue = (value: unknown) => (typeof value === 'number' || typeof value === 'string' ? value : undefined);

/** The members of an object at every depth, with names such as `gpu.temp` and `cores.0`. */
function membersOf(value: unknown, path = '', depth = 0): [string, unknown][] {
  if (typeof value !== 'object' || value === null || depth > DEEPEST) return [[path, value]];
  return Object.entries(value).flatMap(([key, inner]) => membersOf(inner, path ? `${path}.${key}` : key, depth + 1));
}

function listsIn(object: JsonObject, depth = 0): [string, unknown[]][] {
  return Object.entries(object).flatMap(([key, value]): [string, unknown[]][] => {
    if (Array.isArray(value)) return [[key, value]];
    return isObject(value) && depth < DEEPEST ? listsIn(value, depth + 1) : [];
  });
}

class JsonRows {
  private readonly fields = new Map<string, Field>();

  constructor(private readonly findings: Findings) {}

  addRow(row: unknown, line: number): void {
    const readings = membersOf(row).map(([path, value]): Reading => [this.fieldOf(path), toValue(value)]);
    if (readings.length > 0) this.findings.add({ line, readings });
  }

  /** A file that is one object holds its rows in its longest list, or each of its columns in a list. */
  addDocument(document: JsonObject, line: number): void {
    const lists = listsIn(document).sort(([, a], [, b]) => b.length - a.length);
    const [key, longest] = lists[0] ?? [];
    if (!longest) return this.addRow(document, line);
    if (longest.some(isObject)) {
      this.findings.notices.push(`Took the rows from the list "${key}".`);
      return longest.forEach((row) => this.addRow(row, line));
    }
    const columns = lists.filter(([, values]) => values.length * 2 > longest.length);
    addLists(
      this.findings,
      columns.map(([name, values]) => ({ field: this.fieldOf(name), values: values.map(toValue) })),
      () => line,
    );
  }

  private fieldOf(header: string): Field {
    const known = this.fields.get(header);
    if (known) return known;
    const { name, unit } = readHeading(header, new Set(this.fields.keys()));
    const made = { ...field(name, { header, unit }), key: header };
    if (this.fields.size < MOST_KNOWN_FIELDS) this.fields.set(header, made);
    return made;
  }
}

/** JSON that is not one flat object a line: an array of objects, objects one after another, or one that holds lists. */
export const jsonArray: LogFormat = {
  name: 'JSON',
  leavesTimeOpen: true,
  mayTakeTurns: true,
  recognises(head) {
    const start = head.slice(0, 3).join('\n');
    const isOneLine = head.length === 1 && OBJECT_OF_LISTS.test(start);
    return ARRAY_OF_OBJECTS.test(start) || OBJECT_OVER_LINES.test(start) || isOneLine;
  },
  open(findings, head) {
    const rows = new JsonRows(findings);
    let mayBeDocument = head[0]!.trimStart().startsWith('{');
    let first: [JsonObject, number] | undefined;
    return byObjects(findings, {
      object(value, line) {
        if (first) rows.addRow(...first);
        first = mayBeDocument ? [value, line] : undefined;
        if (!mayBeDocument) rows.addRow(value, line);
        mayBeDocument = false;
      },
      text: (text, line) => findings.skip(line, text),
      end: () => first && rows.addDocument(...first),
    });
  },
};
