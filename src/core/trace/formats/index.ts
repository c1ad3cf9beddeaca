import type { Chunks } from '../input.js';
import type { Layout, Table } from '../layout.js';
import { LINE_BREAK } from '../lines.js';
import { makeTable } from '../made-table.js';
import { Findings } from '../moments.js';
import { findLoop } from '../stamp-lines.js';
import type { TraceOptions } from '../types.js';
import { armbianmonitor } from './armbianmonitor.js';
import { bcmstat } from './bcmstat.js';
import { decode, type LogFormat } from './format.js';
import { ipmitool } from './ipmitool.js';
import { jsonArray } from './json-array.js';
import { mangohud } from './mangohud.js';
import { nvidiaDmon } from './nvidia-dmon.js';
import { sensorsJson } from './sensors-json.js';
import { sensorsLines, sensorsText } from './sensors-text.js';
import { stressberry } from './stressberry.js';
import { tegrastats } from './tegrastats.js';
import { turbostat } from './turbostat.js';

/** The first that recognises a file reads it. A report may quote other tools, so it comes before them. */
const FORMATS: LogFormat[] = [
  sensorsJson,
  jsonArray,
  armbianmonitor,
  tegrastats,
  turbostat,
  nvidiaDmon,
  mangohud,
  bcmstat,
  stressberry,
  ipmitool,
  sensorsText,
  sensorsLines,
];

const LINES_JUDGED = 3000;
/** A line of bare numbers tells of no tool, and looking at it would only slow the start of a plain table. */
const WORDED_LINE = /^(?:[^\r\nA-Za-z[{]*[A-Za-z[{]| *- ).*/gm;
/** Moments are handed on in small batches, so that they die young and memory stays low. */
const PIECE_BYTES = 32 * 1024;

export interface Recognised {
  format: LogFormat;
  head: string[];
}

export function recognise(start: Buffer, options: TraceOptions): Recognised | undefined {
  const bytes = start.toString('latin1');
  const clean = (texts: string[]) => texts.map((text) => decode(text).trimEnd()).filter(Boolean);
  const worded = clean((bytes.match(WORDED_LINE) ?? []).slice(0, LINES_JUDGED));
  const format = FORMATS.find((each) => each.recognises(worded, options));
  if (format?.yieldsToPlainLoop && options.step === undefined && findLoop(start)) return undefined;
  return format && { format, head: clean(bytes.split(LINE_BREAK, LINES_JUDGED)) };
}

export function formatAsTable(
  name: string,
  chunks: Chunks,
  { format, head }: Recognised,
  plain: Layout | undefined,
): Promise<Table> {
  const findings = new Findings(name);
  async function* batches() {
    const reader = format.open(findings, head);
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
        reader.push(chunk.toString('latin1', at, at + PIECE_BYTES));
        yield findings.take();
      }
    }
    reader.end();
    yield findings.take();
  }
  return makeTable({ format: format.name, statesTime: !format.leavesTimeOpen, findings, batches: batches(), plain });
}
