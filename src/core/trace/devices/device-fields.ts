import { readHeading } from '../headers.js';
import type { Field } from '../moments.js';
import type { Column } from '../types.js';
import { parseValue, unitOf } from '../values.js';
import { isValueColumn } from './named-turns.js';
import type { Turns } from './turns.js';

/** Which cells of a row are a device's readings, and what their columns are called once each device has its own. */
export class DeviceColumns {
  /** In the order of the readings. */
  readonly sources: Column[];
  /** The one reading of each series, where the devices are series. */
  private readonly value: Column | undefined;
  private readonly unitColumn: Column | undefined;

  constructor(
    private readonly columns: Column[],
    private readonly turns: Turns,
  ) {
    const keys = turns.kind === 'named' && !turns.byLabel ? turns.keys : [];
    const isReading = (column: Column) => column.kind === 'number' || column.kind === 'empty' || isValueColumn(column);
    this.sources = columns.filter((column) => !keys.includes(column) && isReading(column));
    const value = this.sources.find(isValueColumn) ?? this.sources.find(({ kind }) => kind === 'number');
    this.value = turns.kind === 'named' && turns.isSeries ? value : undefined;
    this.unitColumn = columns.find(({ header }) => /(^|[._])units?(_of_measurement)?$/i.test(header));
  }

  /** The unit that a row gives one of its readings outside the reading's own cell. */
  unitIn(column: Column, cell: (index: number) => string): string | undefined {
    const cells = column.unitCells ?? (column === this.value && this.unitColumn ? [this.unitColumn.index] : []);
    const text = cells.map(cell).join(' ').trim();
    return unitOf(text);
  }

  fieldsOf(device: string, isFirst: boolean): Field[] {
    const { turns } = this;
    const byLabel = turns.kind === 'named' && turns.byLabel;
    const isInBlocks = turns.kind === 'named' && turns.order === 'blocks';
    return this.sources.map((column) => {
      const { index, header, quantity, part } = column;
      const key = `${index}\n${device}`;
      const isSeries = column === this.value;
      // The unit of the first row's cell is only that of the first series.
      const isOfCell = column.unitCells !== undefined || parseValue(column.example)?.unit !== undefined;
      const unit = isSeries && isOfCell ? undefined : column.unit;
      if (isSeries && (byLabel || isValueColumn(column) || header === '')) {
        const heading = readHeading(device, new Set());
        const aliases = [column.header, device.replace(/^sensor\./, '')];
        return { key, header: device, name: heading.name, unit: unit ?? heading.unit, aliases: byLabel ? [] : aliases };
      }
      const name = column.name || `#${index + 1}`;
      const aliases = [header, `${header}@${device}`, ...(isSeries ? [device] : [])];
      const isDefault = isFirst && !this.value && !isInBlocks;
      return { key, name, header: `${name}@${device}`, unit, quantity, part, device, isDefault, aliases };
    });
  }

  /** The first device's columns keep their numbers, so the others of the table stay between them as placeholders. */
  placeholders(timeCell: number | undefined): Map<number, Field> {
    const others = this.columns.filter((column) => !this.sources.includes(column));
    return new Map(
      others.map(({ index, header, name }) => [
        index,
        {
          key: `${index}`,
          name,
          header,
          quantity: index === timeCell ? 'time' : 'other',
          unit: index === timeCell ? 's' : undefined,
        },
      ]),
    );
  }
}
