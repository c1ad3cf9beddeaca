import { stripVTControlCharacters } from 'node:util';
import { counted } from '../../core/text/counted.js';
import type { BugReport } from '../../core/bug-report/bug-report.js';
import type { CheckedConfig } from '../../core/bug-report/checked-config.js';
import type { MaskKind } from '../../core/bug-report/tally.js';
import { driverNamed } from '../../core/devices/drivers/index.js';
import { renderTable } from '../table.js';
import { printable } from '../terminal.js';
import { renderStatus } from './status.js';

/** Not the terminal's, so that no name is cut short for a narrow window. */
const WIDTH = 160;

const MASKED_AS: Record<MaskKind, string> = {
  host: 'host name',
  user: 'user name',
  id: 'serial number or address',
  folder: 'folder',
  comment: 'comment',
  argument: 'program argument',
  text: 'other text',
};

/** One block of Markdown code, so that nothing in it is taken for a link, a mention or HTML. */
export function renderBugReport(report: BugReport): string {
  const sections = [
    versionLines(report),
    driverLines(report),
    [renderStatus(report.status, WIDTH), ...surroundingLines(report)],
    ...(report.config ? configSections(report.config) : [['No config was found.']]),
    maskLines(report),
  ];
  const paragraphs = sections.filter((lines) => lines.length > 0).map((lines) => lines.join('\n'));
  const text = stripVTControlCharacters(paragraphs.join('\n\n'));
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `${fence}text\n${text}\n${fence}`;
}

function versionLines({ versions, status, asRoot, copiedTree }: BugReport): string[] {
  const rows = {
    thermanager: `${versions.thermanager}, on Node ${versions.node} for ${versions.architecture}`,
    Daemon: status.daemon ? (versions.daemon ?? 'running, of an unknown version') : 'not running',
    Kernel: versions.kernel,
    Distribution: versions.distribution,
    Machine: versions.machine,
    Firmware: versions.firmware,
    Read: `${asRoot ? 'as root' : 'without root'}${copiedTree ? ', from a copy of /sys (--root)' : ''}`,
  };
  return Object.entries(rows).map(([title, text]) => `${title.padEnd(14)}${printable(text ?? 'unknown')}`);
}

function driverLines({ drivers }: BugReport): string[] {
  if (drivers.length === 0) return [];
  const columns = ['Device', 'Name', 'Driver', 'Hardware'].map((title) => ({ title }));
  const rows = drivers.map(({ id, name, driver, device }) =>
    [id, name ?? '', driver ?? 'unknown', device?.replace('/sys/devices/', '') ?? ''].map(printable),
  );
  return [renderTable(columns, rows, Infinity)];
}

function surroundingLines({ status, otherDaemons }: BugReport): string[] {
  const hasDisks = status.hwmon.some(({ name }) => driverNamed(name).readingKeepsDiskAwake);
  return [
    ...(otherDaemons.length > 0 ? [`Also running: ${otherDaemons.join(', ')}.`] : []),
    ...(hasDisks ? ['The temperatures of disks were not read, so that the disks may sleep.'] : []),
  ];
}

function configSections({ file, text, error, loads, findings }: CheckedConfig): string[][] {
  if (text === null) return [[printable(error ?? '')]];
  const lines = text.split('\n');
  const numbered = (line: string, index: number) =>
    `${String(index + 1).padStart(String(lines.length).length)} | ${printable(line.replaceAll('\t', '  ')).trimEnd()}`;
  return [
    [
      `The config ${printable(file)}${loads ? '' : ', which cannot load'}:`,
      ...lines.flatMap((line, index) => (line.trim() === '' ? [] : numbered(line, index))),
    ],
    [
      findings.length > 0 ? `${counted(findings.length, 'finding')}:` : 'There are no findings.',
      ...findings.map(({ line, severity, code, message, hint }) =>
        printable(`line ${line}: ${severity} [${code}] ${message} Fix: ${hint}`),
      ),
    ],
  ];
}

function maskLines({ masked }: BugReport): string[] {
  const kinds = (Object.keys(MASKED_AS) as MaskKind[]).filter((kind) => masked[kind]);
  const counts = kinds.map((kind) => `${MASKED_AS[kind]} (${masked[kind]})`);
  return [
    counts.length > 0 ? `Masked in square brackets: ${counts.join(', ')}.` : 'Nothing had to be masked.',
    'Host names and serial numbers are left out. The names that the config gives to things are shown, so read this before you post it.',
  ];
}
