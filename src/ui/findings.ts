import type { Finding, Severity } from '../core/config/finding.js';
import { counted } from '../core/text/counted.js';
import { groupBy } from '../core/base/group-by.js';
import { byMistake, type Mistake } from '../core/lint/causes.js';
import type { RuleInfo } from '../core/lint/rule.js';
import type { FileReport } from '../core/lint/validate.js';
import { wrap } from '../core/text/wrap.js';
import { codeFrame } from './code-frame.js';
import { colours, printable, wrappingWidth } from './terminal.js';

const PAINTS = { error: colours.red.bold, warning: colours.yellow.bold, note: colours.cyan };
const SEVERITIES = Object.keys(PAINTS) as Severity[];
const MAX_LINE_RUNS = 12;
const DEFAULT_WIDTH = 100;

/** Notes that are common and harmless, and what each counts. */
const LEFTOVERS = new Map([
  ['unused-resource', 'resource'],
  ['unused-level', 'level'],
]);

/** Empty if no file could be read. */
export function renderReports(reports: FileReport[], verbose: boolean): string {
  const parts = reports.filter(({ error }) => !error).map((report) => renderReport(report, verbose));
  return [...parts, ...(reports.length > 1 ? [renderTotals(reports)] : [])].join('\n\n');
}

/** One file's findings and its verdict. Unless `verbose`, one mistake is one entry, and so are all notes of a code. */
export function renderReport(report: FileReport, verbose: boolean): string {
  const { file, findings, text = '' } = report;
  const lines = text.split('\n');
  const mistakes = verbose
    ? findings.map((finding) => ({ findings: [finding], consequences: [] }))
    : byMistake(findings);
  const isBrief = ({ findings: [first] }: Mistake) => !verbose && first!.severity === 'note';
  const notes = mistakes.filter(isBrief).map((note) => note.findings);
  const isLeftover = ([first]: Finding[]) => LEFTOVERS.has(first!.code);
  return [
    ...mistakes.filter((mistake) => !isBrief(mistake)).map((mistake) => renderEntry(file, lines, mistake)),
    ...notes.filter((entry) => !isLeftover(entry)).map((entry) => renderNotes(file, entry)),
    ...renderLeftovers(file, notes.filter(isLeftover)),
    verdict(report),
  ].join('\n');
}

function renderLeftovers(file: string, entries: Finding[][]): string[] {
  if (entries.length === 0) return [];
  const counts = entries.map(
    ({ length, 0: first }) => `${counted(length, LEFTOVERS.get(first!.code)!)} [${first!.code}]`,
  );
  return [colours.dim(`${printable(file)}: not used: ${counts.join(', ')}. --verbose shows which.`)];
}

function heading(file: string, { line, column, severity, code }: Finding): string {
  return `${colours.bold(`${printable(file)}:${line}:${column}:`)} ${PAINTS[severity](severity)} ${colours.dim(`[${code}]`)}`;
}

function renderEntry(file: string, lines: string[], { findings: entry, consequences }: Mistake): string {
  const first = entry[0]!;
  const following = () =>
    `It also causes ${counted(consequences.length, 'finding')} on ${linesOf(consequences)}, which --verbose shows.`;
  return [
    heading(file, first),
    paragraph(first.message),
    ...codeFrame(lines, first, PAINTS[first.severity]),
    ...(entry.length > 1 ? [colours.dim(paragraph(`The same mistake ${repeatsOf(entry)}.`))] : []),
    ...(consequences.length > 0 ? [colours.dim(paragraph(following()))] : []),
    paragraph(`Fix: ${first.hint}`).replace('Fix:', colours.green('Fix:')),
    '',
  ].join('\n');
}

function renderNotes(file: string, entry: Finding[]): string {
  const first = entry[0]!;
  const more = entry.length > 1 ? ` Likewise ${repeatsOf(entry)}.` : '';
  return `${heading(file, first)}\n${paragraph(first.message + more)}\n`;
}

/** "3 more times, on lines 7-8, 12". */
function repeatsOf([, ...repeats]: Finding[]): string {
  return `${counted(repeats.length, 'more time')}, on ${linesOf(repeats)}`;
}

function linesOf(findings: Finding[]): string {
  const runs: { from: number; to: number }[] = [];
  for (const { line } of findings) {
    const last = runs.at(-1);
    if (last && line <= last.to + 1) last.to = line;
    else runs.push({ from: line, to: line });
  }
  const listed = runs.slice(0, MAX_LINE_RUNS).map(({ from, to }) => (from === to ? from : `${from}-${to}`));
  const lines = `line${findings[0]!.line === findings.at(-1)!.line ? '' : 's'} ${listed.join(', ')}`;
  return `${lines}${runs.length > MAX_LINE_RUNS ? ' and later' : ''}`;
}

/** Indented, and wrapped only for a terminal, so that a pipe can be searched for a whole sentence. */
function paragraph(text: string): string {
  const indent = '  ';
  const columns = wrappingWidth(DEFAULT_WIDTH);
  if (columns === undefined) return indent + printable(text);
  const lines = wrap(printable(text), Math.max(1, columns - indent.length));
  return lines.map((line) => indent + line).join('\n');
}

function tally(findings: Finding[]): string {
  const bySeverity = groupBy(findings, ({ severity }) => severity);
  const counts = SEVERITIES.filter((each) => bySeverity.has(each)).map((each) =>
    counted(bySeverity.get(each)!.length, each),
  );
  return counts.join(', ') || 'no findings';
}

function verdict({ file, ok, findings }: FileReport): string {
  return `${printable(file)}: ${ok ? colours.green.bold('ok') : colours.red.bold('failed')}, ${tally(findings)}`;
}

export function renderTotals(reports: FileReport[]): string {
  const failed = reports.filter(({ ok }) => !ok).length;
  const findings = reports.flatMap(({ findings }) => findings);
  return colours.bold(`${counted(reports.length, 'file')}, ${failed} failed: ${tally(findings)}`);
}

export function renderRules(rules: RuleInfo[]): string {
  const width = Math.max(...rules.map(({ code }) => code.length));
  const row = ({ code, severity, summary }: RuleInfo) =>
    `${code.padEnd(width)}  ${PAINTS[severity](severity.padEnd('warning'.length))}  ${summary}`;
  return rules.map(row).join('\n');
}
