import type { Finding } from '../config/finding.js';
import { groupBy } from '../base/group-by.js';
import { CATALOGUE } from './catalogue.js';

/** One mistake, with all that is reported of it. */
export interface Mistake {
  /** One for each place where it is made, in file order. */
  findings: Finding[];
  /** Findings that only follow from it, and go when it is mended. */
  consequences: Finding[];
}

/** All notes of a code count as one mistake. A finding whose cause is not among `findings` stands by itself. */
export function byMistake(findings: Finding[]): Mistake[] {
  const byPlace = groupBy(findings, ({ line, column }) => `${line}:${column}`);
  const causeOf = (finding: Finding): Finding | undefined => {
    const codes = CATALOGUE.get(finding.code)?.followsFrom;
    const cause =
      codes &&
      (finding.causes ?? [finding])
        .flatMap(({ line, column }) => byPlace.get(`${line}:${column}`) ?? [])
        .find(({ code }) => codes.includes(code));
    return cause && (causeOf(cause) ?? cause);
  };
  const byCause = groupBy(findings, (finding) => {
    const cause = causeOf(finding);
    return cause && keyOf(cause);
  });
  return [...groupBy(byCause.get(undefined) ?? [], keyOf)].map(([key, repeats]) => ({
    findings: repeats,
    consequences: byCause.get(key) ?? [],
  }));
}

function keyOf({ code, severity, mistake, message }: Finding): string {
  return severity === 'note' ? code : `${code} ${mistake ?? message}`;
}
