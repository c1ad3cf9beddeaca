import { counted } from '../../text/counted.js';
import { UserError } from '../../base/errors.js';
import { looksLikeTemperature } from '../columns.js';
import { MAX_COLUMNS } from '../limits.js';
import { type Field, type Findings, NO_NEWS, type Reading } from '../moments.js';
import { tooManyColumns } from '../sample.js';
import { Tally } from '../tally.js';
import { parseValue } from '../values.js';
import type { DeviceColumns } from './device-fields.js';
import { ShiftWatch } from './shift-watch.js';
import type { Rhythm, Turns } from './turns.js';

/** A row of one device. */
export interface DeviceRow {
  device: string;
  seconds: number;
  line: number;
  followsBreak: boolean;
  /** For each of the device's readings. */
  values: Reading[1][];
  units: (string | undefined)[];
}

/** With more of its rounds incomplete, a rhythm was not what it seemed. */
const BROKEN_SHARE = 0.2;

/** Joins the rows of several devices into one moment a round. */
export class RoundMaker {
  readonly fields = new Map<string, Field[]>();
  private round = new Map<string, DeviceRow>();
  private last: DeviceRow | undefined;
  private rounds = 0;
  private start = 0;
  private readonly broken = new Tally();
  private readonly shifts = new ShiftWatch();
  private readonly placeholders: Map<number, Field>;

  constructor(
    private readonly findings: Findings,
    private readonly turns: Turns,
    private readonly columns: DeviceColumns,
    timeCell: number | undefined,
    devices: string[],
  ) {
    this.placeholders = columns.placeholders(timeCell);
    for (const device of devices) this.addDevice(device, 1);
  }

  add(row: DeviceRow): void {
    if (this.last && this.endsRound(row, this.last)) this.close(false);
    const device = this.turns.kind === 'rhythm' ? String(this.round.size) : row.device;
    if (!this.fields.has(device)) this.addDevice(device, row.line);
    this.round.set(device, row);
    this.last = row;
  }

  end(): void {
    this.close(true);
    const { broken, rounds, findings } = this;
    if (broken.count === 0) return;
    const finding = `${counted(broken.count, 'round')} of ${rounds} did not have a row for each device: ${broken.places()}`;
    if (broken.count > Math.max(1, rounds * BROKEN_SHARE)) {
      throw new UserError(`${findings.file}: ${finding}.`, {
        hint: 'Record a column that names the device, or say how many take turns with --devices. 1 is a single series.',
      });
    }
    findings.notices.push(
      `Warning: ${finding}. There is no telling whose rows they are, so they count as failed reads.`,
    );
  }

  private addDevice(device: string, line: number): void {
    const { fields } = this;
    if ((fields.size + 1) * this.columns.sources.length > MAX_COLUMNS) throw tooManyColumns(this.findings.file, line);
    fields.set(device, this.columns.fieldsOf(device, fields.size === 0));
  }

  private endsRound(row: DeviceRow, last: DeviceRow): boolean {
    const { turns, round } = this;
    const step = Math.abs(row.seconds - last.seconds);
    if (turns.kind === 'rhythm')
      return round.size === turns.count || step > turns.pause || (row.followsBreak && turns.pause === Infinity);
    if (round.has(row.device)) return true;
    if (turns.order !== 'cycle') return step > 0 && this.hasTime();
    // A log may start in the middle of a round.
    return row.device === turns.devices[0];
  }

  private refuseShift({ pause, isStated, isCoarse }: Rhythm, round: DeviceRow[]): void {
    if (isStated || pause < Infinity) return;
    const refusal = (line: number, sign: string) =>
      new UserError(`${this.findings.file}:${line}: ${sign}, as they do after a missing row.`, {
        hint: `Mend or split the file near this line. If no row is missing, add --devices ${round.length}.`,
      });
    const slot = this.columns.sources.findIndex(looksLikeTemperature);
    const temperatures = slot < 0 ? [] : round.map(({ values }) => parseValue(String(values[slot]))?.value ?? NaN);
    const splitLine = isCoarse ? this.shifts.splitSince(round, temperatures) : undefined;
    if (splitLine !== undefined) throw refusal(splitLine, 'the rounds straddle two times from here on');
    if (this.shifts.isShifted(temperatures)) throw refusal(round[0]!.line, 'the devices trade their readings here');
  }

  private hasTime(): boolean {
    return [...this.placeholders.values()].some(({ quantity }) => quantity === 'time');
  }

  private close(isLast: boolean): void {
    const { round, turns } = this;
    const [first] = round.values();
    if (!first) return;
    if (this.rounds++ === 0) this.start = first.seconds;
    this.round = new Map();
    if (turns.kind === 'rhythm' && round.size < turns.count && !isLast) {
      this.broken.add(first.line, counted(round.size, 'row'));
      round.clear();
    }
    if (turns.kind === 'rhythm' && round.size === turns.count) this.refuseShift(turns, [...round.values()]);
    const isPartial = isLast || (turns.kind === 'named' && turns.order !== 'cycle');
    const readings: Reading[] = [];
    for (const [device, fields] of this.fields) {
      const row = round.get(device);
      if (!row && isPartial && this.rounds > 1) continue;
      fields.forEach((field, slot) => {
        const unit = row?.units[slot];
        readings.push([
          unit === undefined || unit === field.unit ? field : { ...field, unit },
          row ? row.values[slot] : isPartial ? NO_NEWS : undefined,
        ]);
      });
    }
    for (const [index, field] of this.placeholders) {
      // The first moment sets the order of the columns.
      if (field.quantity === 'time' || this.rounds === 1)
        readings.splice(index, 0, [field, field.quantity === 'time' ? first.seconds - this.start : NO_NEWS]);
    }
    this.findings.add({ line: first.line, readings, isPartial });
  }
}
