import type { DrillStep } from './result.js';

/** What an output was found to hold, or why nothing can be told of it. */
export type Finding = { name: string } & (
  { expected: string; seen: string | null; ok: boolean; unchecked?: undefined } | { unchecked: string }
);

export function isRight(finding: Finding): boolean {
  return finding.unchecked !== undefined || finding.ok;
}

/** Whether an output that did not fit the step before it began has changed, and fits it now. */
export function provesReaction(before: Finding[], after: Finding[]): boolean {
  const wereWrong = readable(before).filter(({ ok }) => !ok);
  return readable(after).some(
    ({ name, seen, ok }) => ok && wereWrong.some((old) => old.name === name && old.seen !== seen),
  );
}

export function summarise(
  before: Finding[],
  after: Finding[],
): Pick<DrillStep, 'expected' | 'seen' | 'wrong' | 'ok' | 'provesReaction'> {
  const checked = readable(after);
  return {
    expected: Object.fromEntries(checked.map(({ name, expected }) => [name, expected])),
    seen: Object.fromEntries(checked.map(({ name, seen }) => [name, seen])),
    wrong: checked.filter(({ ok }) => !ok).map(({ name }) => name),
    ok: after.every(isRight),
    provesReaction: provesReaction(before, after),
  };
}

function readable(findings: Finding[]) {
  return findings.filter((finding) => finding.unchecked === undefined);
}
