import { UserError } from '../../base/errors.js';
import { labelOf, looksLikeTemperature } from '../columns.js';
import type { Layout } from '../layout.js';
import type { RowScanner } from '../scanner.js';
import type { Column } from '../types.js';
import { namesItsGpu, periodOf, takesItsTime } from './rhythm.js';

const ROWS_JUDGED = 64;
/** In °C. A GPU that is as warm as the others hides nothing of them. */
const LEAST_SPREAD = 10;

/** Idle GPUs read alike, so their turns may only show once one of them works. This refuses such a log. */
export class RhythmWatch {
  private values: number[] = [];
  private seconds: number[] = [];

  private constructor(
    private readonly file: string,
    private readonly column: Column,
    private readonly hasTime: boolean,
  ) {}

  static of({ name, columns }: Layout, hasTime: boolean): RhythmWatch[] {
    const column = columns.find(looksLikeTemperature);
    return column && !namesItsGpu(columns) ? [new RhythmWatch(name, column, hasTime)] : [];
  }

  see(row: RowScanner, seconds: number, line: number): void {
    const { values, column } = this;
    values.push(row.numbers[column.index]!);
    this.seconds.push(seconds);
    if (values.length < ROWS_JUDGED) return;
    const isOneGpu = this.hasTime && takesItsTime(this.seconds);
    [this.values, this.seconds] = [[], []];
    const leaps = values.filter((value, place) => Math.abs(value - values[place - 1]!) >= LEAST_SPREAD);
    const count = isOneGpu || leaps.length === 0 ? undefined : periodOf(values);
    if (count === undefined) return;
    throw new UserError(
      `${this.file}:${line}: column ${labelOf(column)} repeats every ${count} rows here, as if devices took turns, but not in the first rows.`,
      { hint: `Say how many there are, such as --devices ${count}. 1 is a single series.` },
    );
  }
}
