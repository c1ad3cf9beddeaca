import type { Config } from '../config/types.js';
import { fanObstacle } from '../devices/fan-channels.js';
import { isSleepingGpu } from '../devices/gpu-sleep.js';
import { tachometerChannel } from '../devices/tachometer.js';
import type { Bench } from './bench.js';
import { DutySearch } from './duty-search.js';
import { awaitSlowing, confirmRise, followUpAndDown, restart, runAtFullDuty, type Speeds } from './identify.js';
import { isBuiltIn, signOfPump } from './pumps.js';
import { FanProblem, type FanResult, type Outcome } from './result.js';
import type { TachometerLog } from './tachometer-log.js';

/** How much of the work is done when the tachometer is looked for, and when the duties are. */
const DONE = { beforeIdentifying: 0.1, beforeSearching: 0.3 };
const HOW_TO_SLOW = 'If it is safe to stop, name it with --slow.';

/** The course of one fan's calibration. It fills in `result` as it goes, so that an interruption loses nothing. */
export class FanMeasurement {
  private top: Speeds = new Map();

  constructor(
    private readonly config: Config,
    private readonly bench: Bench,
    private readonly result: FanResult,
  ) {}

  /** `maySlow` is the user's word that it is no pump, or one that can take it. */
  async run(maySlow: boolean): Promise<void> {
    const { bench } = this;
    const { fan } = bench;
    this.refuseIfUndrivable();
    if (bench.tachometers.length === 0) return this.conclude('no-tachometer', 'Its chip has no tachometer.');
    bench.announce('finding its top speed', 0);
    await bench.begin();
    const { top, risen } = await runAtFullDuty(bench);
    this.top = top;

    const sign = maySlow ? undefined : signOfPump(this.config, fan, top, risen);
    bench.announce('finding its tachometer', DONE.beforeIdentifying);
    if (sign !== undefined) return this.sparePump(sign, risen);
    // A pump may reach its top speed long before full duty, so what does not answer a rise is not slowed either.
    const maySlowUnseen = maySlow || isBuiltIn(fan);
    const answers = async () => risen.length > 0 && confirmRise(bench, { top, risen }, fan.foundDuty!);
    if (top.size === 0 || !(maySlowUnseen || (await answers()))) return this.concludeUnanswered(false);

    await bench.set(0);
    const slowed = await awaitSlowing(bench, top);
    const stopped = slowed.filter(({ rpm }) => rpm === 0);
    if (stopped.length > 0) {
      if (await this.measureStopping(stopped)) return;
      // That was another fan, which its firmware has switched off.
      for (const each of stopped) top.delete(each);
      await bench.set(0);
      return this.measureTurning(await awaitSlowing(bench, top));
    }
    return this.measureTurning(slowed);
  }

  private refuseIfUndrivable(): void {
    const { file, channel } = this.bench.fan;
    if (isSleepingGpu(file.sysfs, file)) throw new FanProblem('its GPU is asleep, and is not woken for this');
    const obstacle = fanObstacle(file.sysfs, { directory: file.directory, name: file.driver }, channel);
    if (obstacle && !obstacle.mayWork)
      throw new FanProblem(`${obstacle.reason}. ${obstacle.remedy.replace(/\.$/, '')}`);
  }

  /** It only ever goes between full duty and the way it was found. */
  private async sparePump(sign: string, risen: TachometerLog[]): Promise<void> {
    const { bench, top } = this;
    if (risen.length > 0) {
      await bench.letGo();
      const slowed = (await awaitSlowing(bench, top)).filter((each) => risen.includes(each));
      this.adopt(await followUpAndDown(bench, slowed, top, () => bench.letGo()));
    }
    this.conclude('may-be-pump', `It was not slowed: it may be a pump, since ${sign}. ${HOW_TO_SLOW}`);
  }

  /** Returns false if none of the fans that have stopped is this one. */
  private async measureStopping(stopped: TachometerLog[]): Promise<boolean> {
    const { bench } = this;
    const restarted = await restart(bench, stopped, this.top);
    if (!restarted) return false;
    this.adopt(restarted.answering);
    if (this.concludeIfSelfStopping()) return true;
    const search = new DutySearch(bench, restarted.inertia, (step, share) =>
      bench.announce(step, DONE.beforeSearching + (1 - DONE.beforeSearching) * share),
    );
    Object.assign(this.result, await search.run());
    const isSluggish = search.startingTime > bench.fan.resource.fan!.startTime;
    const enough = Math.ceil(search.startingTime + restarted.inertia.lag);
    this.conclude('measured', isSluggish ? `It is slow to start, so give it start-time="${enough}s".` : null);
    return true;
  }

  private async measureTurning(slowed: TachometerLog[]): Promise<void> {
    const slowest = new Map(slowed.map((each) => [each, each.rpm]));
    const own = this.adopt(await followUpAndDown(this.bench, slowed, this.top, () => this.bench.set(0)));
    if (!own) return this.concludeUnanswered(true);
    if (this.concludeIfSelfStopping()) return;
    this.result.lowestDuty = 0;
    this.conclude(
      'never-stops',
      `It never stops, and so needs no start: at duty 0 it turns at ${slowest.get(own)} rpm.`,
    );
  }

  /** Of several, it takes the one that the daemon would watch as the config stands. */
  private adopt(answering: TachometerLog[]): TachometerLog | undefined {
    const { resource, channel } = this.bench.fan;
    const expected = tachometerChannel(resource.fan!, channel);
    const own = answering.find((each) => each.channel === expected) ?? answering[0];
    if (!own) return undefined;
    const others = answering.filter((each) => each !== own);
    this.bench.keepTo([own, ...others]);
    this.result.tach = own.channel;
    this.result.otherTachs = others.map((each) => each.channel);
    this.result.maxRpm = this.top.get(own)!;
    return own;
  }

  private concludeUnanswered(wasSlowed: boolean): void {
    if (this.concludeIfSelfStopping()) return;
    const causes = 'The header may be empty, or the fan stuck, inverted or without a speed wire.';
    const mayBeAtTop = !wasSlowed && this.top.size > 0;
    const more = mayBeAtTop ? ` It may also be a pump at its top speed, so it was not slowed. ${HOW_TO_SLOW}` : '';
    this.conclude('no-tachometer', `No tachometer answers. ${causes}${more}`);
  }

  private concludeIfSelfStopping(): boolean {
    const { file, driver } = this.bench.fan;
    if (!driver.stopsFanByItself?.(file.sysfs, file.directory)) return false;
    this.conclude('stops-by-itself', 'Its firmware starts and stops it by the temperature, whatever the duty.');
    return true;
  }

  private conclude(outcome: Outcome, note: string | null): void {
    Object.assign(this.result, { outcome, note });
  }
}
