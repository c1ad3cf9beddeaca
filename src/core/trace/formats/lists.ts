import { UserError } from '../../base/errors.js';
import type { Field, Findings, Reading } from '../moments.js';

export interface List {
  field: Field;
  values: Reading[1][];
}

/** For a file that holds each column as a list. `lineOf` says where a row starts. */
export function addLists(findings: Findings, all: List[], lineOf: (row: number) => number): void {
  const lists = all.filter(({ values }) => values.length > 0);
  const [first] = lists;
  const odd = lists.find(({ values }) => values.length !== first!.values.length);
  if (odd) {
    const size = ({ field, values }: List) => `"${field.name}" has ${values.length}`;
    throw new UserError(`${findings.file}: its lists have different lengths: ${size(first!)} and ${size(odd)}.`, {
      hint: 'The file may have been cut short. Copy it again, or remove the list that does not belong.',
    });
  }
  first?.values.forEach((_, row) => {
    findings.add({ line: lineOf(row), readings: lists.map(({ field, values }) => [field, values[row]]) });
  });
}
