import { UserError } from '../../base/errors.js';
import { shellWord } from '../../text/shell-word.js';
import { labelOf, shorten } from '../columns.js';
import type { Layout } from '../layout.js';
import type { RowScanner } from '../scanner.js';
import type { Column } from '../types.js';
import { surelyNamesDevice } from './named-turns.js';

/** This many changes of name, in at most three times as many rows, are turns. */
const CHANGES = 6;

/** The first rows may all be of one device. This refuses a second one that only shows later. */
export class DeviceWatch {
  private name: string;
  private lastSeconds = -Infinity;
  private rows = 0;
  private changes = { count: 0, fromRow: 0 };

  private constructor(
    private readonly file: string,
    private readonly column: Column,
  ) {
    this.name = column.example;
  }

  static of({ name, columns, rows }: Layout): DeviceWatch[] {
    const isConstant = ({ index, example }: Column) => rows.every((cells) => cells[index] === example);
    return columns
      .filter((each) => surelyNamesDevice(each) && isConstant(each))
      .map((each) => new DeviceWatch(name, each));
  }

  see(row: RowScanner, seconds: number, line: number): void {
    const { changes, column, lastSeconds } = this;
    const name = row.text(column.index);
    this.rows++;
    this.lastSeconds = seconds;
    if (name === this.name || name === '') return;
    this.name = name;
    if (this.rows - changes.fromRow > CHANGES * 3) this.changes = { count: 0, fromRow: this.rows };
    if (++this.changes.count < CHANGES && seconds >= lastSeconds) return;
    throw new UserError(
      `${this.file}:${line}: column ${labelOf(column)} shows a device here that the first rows lack.`,
      {
        hint: `Keep the rows of one, for example with --where ${shellWord(`#${column.index + 1}=${shorten(column.example)}`)}, or read all as one series with --devices 1.`,
      },
    );
  }
}
