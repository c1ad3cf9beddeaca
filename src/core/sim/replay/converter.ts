import { PER_DEGREE } from '../../config/units.js';
import { counted } from '../../text/counted.js';
import { UserError } from '../../base/errors.js';
import { labelOf } from '../../trace/columns.js';
import { Tally } from '../../trace/tally.js';
import type { Trace } from '../../trace/types.js';
import { chooseUnit, SOURCE_NAMES, TO_CELSIUS, type UnitChoice, type UnitQuestion } from './source-unit.js';

/** In °C. No device gets hotter than the one, and only whole degrees among millidegrees are as small as the other. */
const TOO_HOT = 300;
const TOO_SMALL = 0.2;
/** With this share of such readings, a column has more than a glitch: it has two scales. */
const MIXED_SHARE = 0.05;
/** So it has with this many readings in a row that would be warm in °C. Replayed, they would hide the heat. */
const MIXED_RUN = { readings: 5, from: 20 };
/** Without rounding, 48.3 °C would not quite be 48300 millidegrees. */
const PRECISION = 1e6;

const REASONS = { flag: 'as --unit says', label: 'as marked in the file', scale: 'judging by the size of the numbers' };

/** Brings one column into the unit of its sensor, and watches that the whole column keeps to the scale it began in. */
export class Converter {
  private choice: UnitChoice | undefined;
  private isSame = true;
  private factor = 1;
  private offset = 0;
  /** Values outside these, as written, are odd. Until the unit is chosen, all are looked at. */
  private smallest = Infinity;
  private largest = Infinity;
  private readonly odd = new Tally();
  private readonly degreesRun = { last: 0, length: 0, longest: 0 };

  constructor(
    private readonly question: UnitQuestion & { trace: Trace },
    preview: readonly number[],
  ) {
    this.choose(preview);
  }

  /** From `values[from]` into `readings[to]`, in the row of that number. A number that was returned instead would be allocated. */
  convert(values: Float64Array, from: number, readings: Float64Array, to: number, row: number): void {
    const value = values[from]!;
    if (value < this.smallest || value > this.largest) this.inspect(value, row);
    readings[to] = this.isSame ? value : Math.round((value * this.factor + this.offset) * PRECISION) / PRECISION;
  }

  /** Zeros fit every unit, so none has been chosen. */
  sawOnlyZeros(): boolean {
    return this.choice === undefined;
  }

  /** Throws when the column turned out to mix scales. */
  finish(rows: number): string[] {
    const { trace, column, sensor } = this.question;
    const { odd, choice } = this;
    if (odd.count === 0 || !choice || !sensor.unit) return [];
    const unit = SOURCE_NAMES[choice.unit === 'raw' ? sensor.unit : choice.unit];
    const finding = `${labelOf(column)} has ${counted(odd.count, 'reading')} that cannot be a temperature in ${unit}: ${odd.places()}`;
    const wasAssumed = choice.by === 'label' || choice.by === 'scale';
    const isMixed = odd.count >= Math.max(2, rows * MIXED_SHARE) || this.degreesRun.longest >= MIXED_RUN.readings;
    if (!wasAssumed || !isMixed) {
      return [`Warning: column ${finding}. They were replayed all the same, so check the unit.`];
    }
    throw new UserError(`${trace.name}: column ${finding}.`, {
      hint: 'Bring the column to one scale, or give its unit with --unit to replay it as it is.',
    });
  }

  /** How the column is read, as the end of a sentence. Nothing where it is plainly in the sensor's own unit. */
  describe(): string | undefined {
    const { column, sensor } = this.question;
    const { choice } = this;
    if (!sensor.unit) return 'without conversion, since the config gives the sensor no unit of temperature';
    if (!choice || choice.by === 'default') return undefined;
    if (choice.unit === 'raw' && choice.by === 'scale') return 'without conversion, since its thresholds mix scales';
    if (choice.unit === 'raw') return choice.by === 'flag' ? undefined : `in ${column.unit}, without conversion`;
    const converted = choice.unit === sensor.unit ? '' : `, converted to ${SOURCE_NAMES[sensor.unit]}`;
    // The daemon converts nothing, so a config in the wrong unit would look better here than it is.
    const mayBeRaw = converted && choice.by === 'scale' && choice.unit !== 'C';
    const caution = mayBeRaw ? '. If the sensor itself gives such numbers, the config is wrong: try --unit raw' : '';
    return `as ${SOURCE_NAMES[choice.unit]} (${REASONS[choice.by]})${converted}${caution}`;
  }

  private choose(readings: readonly number[]): void {
    this.choice = chooseUnit(this.question, readings);
    if (!this.choice) return;
    const { unit, by } = this.choice;
    const own = this.question.sensor.unit;
    this.smallest = -Infinity;
    if (!own || (unit === 'raw' && (by === 'label' || by === 'scale'))) return;

    const source = unit === 'raw' ? own : unit;
    const { factor, offset } = TO_CELSIUS[source];
    this.largest = (TOO_HOT - offset) / factor;
    if (source === 'mC') this.smallest = TOO_SMALL / factor;
    if (source === own) return;
    this.isSame = false;
    this.factor = factor * PER_DEGREE[own];
    this.offset = offset * PER_DEGREE[own];
  }

  private inspect(value: number, row: number): void {
    const { trace, sensor } = this.question;
    if (!this.choice) this.choose([value]);
    if (value <= 0 || (value >= this.smallest && value <= this.largest)) return;
    // One that the config itself rules out is simply a failed read.
    if (value * this.factor + this.offset > (sensor.resource.max ?? Infinity)) return;
    this.odd.add(trace.line, String(value));
    if (value >= MIXED_RUN.from && value < this.smallest) this.extendRun(row);
  }

  private extendRun(row: number): void {
    const run = this.degreesRun;
    run.length = run.last === row - 1 ? run.length + 1 : 1;
    run.last = row;
    run.longest = Math.max(run.longest, run.length);
  }
}
