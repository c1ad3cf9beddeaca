import type { SettingAfterExit } from '../../devices/kernel-governors.js';
import { deviceKindOf } from '../../devices/locate.js';
import { fileRulesAt, isModeSwitch } from '../../devices/output-file.js';
import { CannotHandBack } from '../../devices/output-rules.js';
import { causeOf, orUndefined } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import type { Log } from '../../system/log.js';
import { now, pause, TIMED_OUT, within } from '../../system/time.js';
import { NO_ANSWER } from '../waiting/call-limiter.js';
import { DeviceAccess } from '../waiting/device-access.js';
import {
  CALL_TIME_LIMIT,
  HAND_BACK_ORDER_PATIENCE,
  HAND_BACK_TIME_LIMIT,
  HAND_BACK_TRIES,
  WRITE_ORDER_PATIENCE,
} from '../waiting/limits.js';
import { WriteQueue } from '../waiting/write-queue.js';
import { Originals } from './originals.js';
import type { Original } from './state-file.js';

export interface HandBackResult {
  name: string;
  /** What was written, in words. Absent when it failed, or there was nothing to write. */
  restored?: string;
  failure?: string;
  /** No later try could do better, so its record is gone. */
  isFinal?: true;
}

/** What a running daemon can add to the record. */
interface Knowledge {
  unapplied?: (original: Original) => string | undefined;
  isWantedAgain?: (original: Original) => boolean;
  isSpunUp?: boolean;
}

interface HandBackJob extends Knowledge {
  results: Map<Original, HandBackResult>;
  afterExit: SettingAfterExit;
  /** Every device has had its first try. */
  allHaveTried: Promise<unknown>;
}

const PROGRESS_CHECK_MS = 250;

const isSwitch = ({ selector }: Original) => isModeSwitch(selector);

function signal(): { given: Promise<void>; give: () => void } {
  let give!: () => void;
  return { given: new Promise((resolve) => (give = resolve)), give };
}

export function logHandBack(log: Log, { name, restored, failure, isFinal }: HandBackResult): void {
  if (failure)
    log('error', `Cannot restore ${name}: ${failure}.${isFinal ? '' : ' "thermanager restore" will try again.'}`);
  else if (restored !== undefined) log('info', `Restored ${name} to ${restored}.`, name);
}

/** Puts recorded settings back. What is back is forgotten, and the rest stays on record for another try. */
export class HandBack {
  /** A record whose driver hangs is tried once, however often it is asked for. */
  private readonly underWay = new Map<Original, Promise<HandBackResult>>();

  constructor(
    private readonly access: DeviceAccess,
    private readonly originals: Originals,
  ) {}

  /** Devices are handed back side by side, starting with the one that was changed last. */
  async run(records: Original[], knowledge: Knowledge = {}): Promise<HandBackResult[]> {
    const results = new Map(
      records.map((original): [Original, HandBackResult] => [original, { name: original.name, failure: NO_ANSWER }]),
    );
    const groups = this.byDevice(records.toReversed());
    const firstTries = groups.map(() => signal());
    const job: HandBackJob = {
      ...knowledge,
      results,
      afterExit: this.settingsAfter(records),
      allHaveTried: Promise.all(firstTries.map(({ given }) => given)),
    };
    const all = new Promise<unknown>((resolve, reject) => {
      const queue = new WriteQueue(reject);
      const ends = groups.map((group, index) => {
        const { given, give } = signal();
        queue.add(() => this.insist(group, job, firstTries[index]!.give).then(give));
        return given;
      });
      void Promise.all(ends).then(resolve);
    });
    const start = now();
    const isGoingOn = () =>
      now() < Math.min(start + HAND_BACK_TIME_LIMIT, Math.max(start, this.access.calls.lastEnd) + CALL_TIME_LIMIT);
    while ((await within(PROGRESS_CHECK_MS, all)) === TIMED_OUT && isGoingOn());
    this.originals.flush();
    return [...results.values()];
  }

  /** Plain files of one directory may depend on each other, as a fan's duty does on its mode. */
  private byDevice(records: Original[]): Original[][] {
    const deviceOf = (original: Original) => {
      const file = this.originals.fileOf(original);
      return file?.slice(0, file.lastIndexOf('/'));
    };
    const isOrdered = (original: Original) => !deviceKindOf(original.selector).output?.quantity;
    const withSwitch = new Set(records.filter(isSwitch).map(deviceOf));
    const groups = groupBy(records, (original) => {
      const device = deviceOf(original);
      return device !== undefined && (isOrdered(original) || withSwitch.has(device)) ? device : original;
    });
    return [...groups.values()].map((group) => group.sort((a, b) => Number(isSwitch(a)) - Number(isSwitch(b))));
  }

  /** A bus may fail for a moment, and one output may bring another back, as `online` does for a CPU's cap. */
  private async insist(group: Original[], job: HandBackJob, onFirstTry: () => void): Promise<void> {
    const attempts: Promise<unknown>[] = [];
    const pushes: Promise<unknown>[] = [];
    const isWorthRetrying = (original: Original) => {
      const { failure, isFinal } = job.results.get(original)!;
      return failure !== undefined && !isFinal && !this.underWay.has(original);
    };
    let patience = HAND_BACK_ORDER_PATIENCE;
    // Only the first that hangs is waited out.
    const waitFor = async (work: Promise<unknown>) => {
      if ((await within(patience * 1000, work)) === TIMED_OUT) patience = WRITE_ORDER_PATIENCE.each;
    };
    for (let tries = 1, left = group; left.length > 0; left = left.filter(isWorthRetrying), tries++) {
      if (tries > HAND_BACK_TRIES.count) break;
      if (tries === HAND_BACK_TRIES.count) await within(HAND_BACK_ORDER_PATIENCE * 1000, job.allHaveTried);
      if (tries > 1) await pause(HAND_BACK_TRIES.pause * 1000);
      for (const original of left) {
        // Fans get their pushes side by side, and only the modes wait for those to end.
        if (isSwitch(original)) await waitFor(Promise.all(pushes.splice(0)));
        const push = signal();
        const attempt = this.once(original, job, push.give).then((result) => job.results.set(original, result));
        attempts.push(attempt);
        await waitFor(Promise.race([attempt, push.given.then(() => pushes.push(attempt))]));
      }
      await within(CALL_TIME_LIMIT * 1000, Promise.all(attempts));
      onFirstTry();
    }
    await Promise.all(attempts);
  }

  private once(original: Original, job: HandBackJob, onPush: () => void): Promise<HandBackResult> {
    const { name } = original;
    const attempt =
      this.underWay.get(original) ??
      this.restore(original, job, onPush)
        .then(
          (restored) => ({ name, restored }),
          (error) => {
            if (!(error instanceof CannotHandBack)) return { name, failure: causeOf(error) };
            this.originals.forget(original);
            return { name, failure: error.message, isFinal: true as const };
          },
        )
        .finally(() => this.underWay.delete(original));
    this.underWay.set(original, attempt);
    return attempt;
  }

  private async restore(original: Original, job: HandBackJob, onPush: () => void): Promise<string | undefined> {
    const { originals, access } = this;
    if (original.onExit === 'keep') {
      const kept = orUndefined(() => access.findOutput(originals.trackerOf(original)));
      if (kept) await fileRulesAt(original.selector, kept).keep?.(kept, originals.foundAt);
      return void originals.forget(original);
    }
    const file = { ...access.findOutput(originals.trackerOf(original)), onPush };
    return access.turns.take(file.realPath, async () => {
      if (!originals.all.includes(original) || job.isWantedAgain?.(original)) return undefined;
      const { selector, onExit, found, idleValues } = original;
      const rules = fileRulesAt(selector, file);
      const facts = {
        found,
        idleValues,
        afterExit: job.afterExit,
        unapplied: job.unapplied?.(original),
        isSpunUp: job.isSpunUp,
      };
      const restored = await (onExit === 'restore'
        ? rules.handBack(file, facts)
        : (rules.leaveAt?.(file, onExit, found) ?? rules.write(file, onExit, true)));
      if (!job.isWantedAgain?.(original)) originals.forget(original);
      return restored;
    });
  }

  /** Worked out first, since a record is forgotten as soon as it is back. */
  private settingsAfter(records: Original[]): SettingAfterExit {
    const settings = new Map<string | undefined, string | undefined>();
    for (const original of records.filter(({ onExit }) => onExit !== 'keep')) {
      const { onExit, found } = original;
      settings.set(this.originals.fileOf(original), onExit === 'restore' ? found.value : onExit);
    }
    settings.delete(undefined);
    return (path) => settings.get(this.access.calls.neighbours.realPath(path));
  }
}
