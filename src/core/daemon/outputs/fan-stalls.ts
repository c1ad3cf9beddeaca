import type { FanEvent } from '../../engine/events.js';
import type { Originals } from '../hand-back/originals.js';
import type { FanRecord } from '../hand-back/state-file.js';
import type { Output } from './output.js';
import type { Outputs } from './outputs.js';

/** Tells of fans that stall and recover, and keeps what their tachometers have shown through reloads and crashes. */
export class FanStalls {
  /** Something has happened to a fan since `takeEvents`. */
  hasNews = false;
  private reported = new Set<string>();
  private awaited: Output[] = [];
  private readonly known = new WeakSet<Output>();

  constructor(
    private readonly outputs: Outputs,
    private readonly originals: Originals,
  ) {}

  /** Call when the outputs have changed. A dead fan would never be seen to turn again, and so never be missed. */
  recall(): void {
    this.awaited = this.outputs.all.filter((each) => each.fan && !this.known.has(each));
    this.recallLateFans();
    this.hasNews = true;
  }

  /** Call every second or two, for the fans whose chips were missing. */
  recallLateFans(): void {
    for (const output of this.awaited.filter(({ file }) => file !== undefined)) {
      const record = this.originals.fans.find((each) => isRecordOf(output, each));
      const { watch, rpm } = output.fan!;
      // It may have been read and written since it appeared. Turning ends a stall, and so does being switched off.
      const hasRecovered = rpm > 0 || (watch.isDriven && !watch.isMeantToTurn);
      if (record) Object.assign(watch, { hasTurned: true, isStalled: record.isStalled && !hasRecovered });
      this.known.add(output);
      this.hasNews = true;
    }
    this.awaited = this.awaited.filter((each) => !this.known.has(each));
  }

  takeEvents(t: number): FanEvent[] {
    const { all } = this.outputs;
    const records = all.flatMap(({ fan, file, tracker }): FanRecord[] =>
      fan?.channel && file && (fan.watch.hasTurned || fan.watch.isStalled)
        ? [{ file, chip: tracker.selector.chip, tachometer: fan.channel, isStalled: fan.watch.isStalled }]
        : [],
    );
    const isAwaited = (record: FanRecord) =>
      this.awaited.some(({ tracker }) => tracker.selector.chip === record.chip) &&
      !all.some((output) => isRecordOf(output, record));
    records.push(...this.originals.fans.filter(isAwaited));
    this.originals.update({ fans: records.length > 0 ? records : undefined });
    const former = this.reported;
    this.reported = new Set(all.filter(({ fan }) => fan?.watch.isStalled).map(({ plan }) => plan.name));
    this.hasNews = false;
    return all.flatMap(({ plan: { name: resource } }): FanEvent[] => {
      const isStalled = this.reported.has(resource);
      return isStalled === former.has(resource)
        ? []
        : [{ t, event: isStalled ? 'fan-stalled' : 'fan-recovered', resource }];
    });
  }

  /** What the log adds to the event. */
  explain({ event, resource }: FanEvent): string | undefined {
    const { fan, status } = this.outputs.all.find(({ plan }) => plan.name === resource)!;
    if (event === 'fan-stalled') return `${fan?.channel} reads 0 rpm, and kicks do not start it. They go on`;
    return fan && fan.rpm > 0
      ? `it turns at ${fan.rpm} rpm`
      : `it is not expected to turn at ${status?.asked}, or not watched`;
  }
}

/** A chip may have got another number since. */
function isRecordOf({ file, fan, tracker }: Output, record: FanRecord): boolean {
  const withoutNumber = (path?: string) => path?.replace(/\/hwmon\d+\//, '/');
  const isMoved = record.chip === tracker.selector.chip && withoutNumber(record.file) === withoutNumber(file);
  return record.tachometer === fan?.channel && (record.file === file || isMoved);
}
