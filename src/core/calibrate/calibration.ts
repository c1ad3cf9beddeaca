import { isChipFan, isDevice } from '../config/resources.js';
import type { Config, DeviceResource } from '../config/types.js';
import { readDrillRecords } from '../daemon/drills/drill-record.js';
import { HandBack } from '../daemon/hand-back/hand-back.js';
import { Originals } from '../daemon/hand-back/originals.js';
import type { Host } from '../daemon/host.js';
import { ZoneKeepers } from '../daemon/inputs/zone-keepers.js';
import { KnownDevices } from '../daemon/known-devices.js';
import { refuseForeignStateDirectory, refuseIfUnsafe, reserveCalls } from '../daemon/preflight.js';
import { DeviceAccess } from '../daemon/waiting/device-access.js';
import { DeviceNotFound, DeviceTracker } from '../devices/device-tracker.js';
import { Rivals } from '../devices/rivals.js';
import { Engine } from '../engine/engine.js';
import { UserError } from '../base/errors.js';
import { groupBy } from '../base/group-by.js';
import { didYouMean } from '../text/nearest.js';
import type { StateDirectory } from '../system/state-directory.js';
import { Bench } from './bench.js';
import { HeatWatch } from './heat-watch.js';
import { type Custody, HeldFan } from './held-fan.js';
import { Interruption } from './interruption.js';
import { FanMeasurement } from './measure-fan.js';
import { emptyResult, FanProblem, type FanResult, type Progress } from './result.js';

const RESTORE_FIRST = 'Run "thermanager restore" first.';

export interface CalibrationOptions {
  /** The fans to measure. Default: all. */
  only?: string[];
  /** The fans that may be slowed though they look like pumps. */
  slow?: string[];
  /** The sensors that are not watched. */
  ignore?: string[];
  onProgress?: (progress: Progress) => void;
}

export interface CalibrationResult {
  fans: FanResult[];
  /** Why it ended early, and what could not be handed back. */
  failure?: Error;
}

/** Measures a config's fans one after the other. However it ends, each is handed back as it was found. */
export class Calibration {
  private readonly interruption = new Interruption();
  private readonly results: Map<DeviceResource, FanResult>;

  /** Throws if the config has no such fans. */
  constructor(
    private readonly host: Host,
    private readonly config: Config,
    private readonly options: CalibrationOptions = {},
  ) {
    const { only = [], slow = [] } = options;
    const fans = fansOf(config);
    if (fans.length === 0) {
      throw new UserError(`${config.source.file} has no fan to calibrate.`, {
        hint: 'Only a resource with type="pwm" has a duty and a tachometer. "thermanager init" finds them.',
      });
    }
    refuseUnknownFans('--fan', only, fans);
    refuseUnknownFans('--slow', slow, fans);
    const chosen = fans.filter(({ name }) => only.length === 0 || only.includes(name));
    this.results = new Map(chosen.map((fan) => [fan, emptyResult(fan.name)]));
  }

  readonly stop = (): void => this.fail(new UserError('Stopped before the end.', { exitCode: 1 }));

  readonly fail = (error: unknown): void =>
    this.interruption.trigger(error instanceof Error ? error : new Error(String(error)));

  /** Throws if it must not start. Nothing has been written by then. */
  async run(): Promise<CalibrationResult> {
    const { host } = this;
    const engine = new Engine(this.config);
    reserveCalls(host, engine);
    refuseIfUnsafe(host.sysfs, engine, new KnownDevices());
    refuseForeignStateDirectory(host.sysfs);
    const unlock = await this.lock();
    try {
      const originals = new Originals(host);
      refuseAfterCrash(originals, host.state);
      const access = new DeviceAccess(host.sysfs);
      const failure = await this.measureAll(engine, {
        host,
        access,
        originals,
        handBack: new HandBack(access, originals),
      });
      return { fans: [...this.results.values()], failure };
    } finally {
      unlock();
    }
  }

  /** The daemon goes on without a lock, since cooling comes first. This does not. */
  private async lock(): Promise<() => void> {
    const { state } = this.host;
    let isLocked = true;
    const unlock = await state.lock(() => (isLocked = false), 'calibrate');
    if (isLocked) return unlock;
    throw new UserError(`Cannot write in ${state.path}, where each fan is put on record before it is changed.`, {
      hint: 'Run it as root.',
      exitCode: 1,
    });
  }

  private async measureAll(engine: Engine, custody: Custody): Promise<Error | undefined> {
    const { host, interruption, config } = this;
    const { access, originals, handBack } = custody;
    const zones = new ZoneKeepers(host, originals, access, () => undefined, this.fail);
    const watch = new HeatWatch(host, engine, new Set(this.options.ignore), interruption);
    let failure: Error | undefined;
    try {
      await zones.enable(config);
      await watch.start();
      const fans = this.distinctFans();
      for (const [index, resources] of fans.entries()) await this.measure(resources, custody, index + 1, fans.length);
    } catch (error) {
      this.fail(error);
      failure = interruption.cause;
    }
    this.stop();
    watch.close();
    zones.close();

    const left = (await handBack.run(originals.all)).filter((result) => result.failure !== undefined);
    if (left.length === 0) return failure;
    const lines = left.map((result) => `Cannot restore ${result.name}: ${result.failure}.`);
    return new UserError([...(failure ? [failure.message] : []), ...lines].join('\n'), {
      hint: 'Check that it turns. "thermanager restore" will try again.',
      exitCode: 1,
    });
  }

  /** Two resources may stand for one fan. */
  private distinctFans(): DeviceResource[][] {
    const fileOf = (fan: DeviceResource) => new DeviceTracker(this.host.sysfs, fan.selector).writtenFile() ?? fan;
    return [...groupBy(fansOf(this.config), fileOf).values()].filter((fans) =>
      fans.some((fan) => this.results.has(fan)),
    );
  }

  private async measure(resources: DeviceResource[], custody: Custody, number: number, count: number): Promise<void> {
    const { slow = [], onProgress } = this.options;
    const [result, ...twins] = resources.flatMap((fan) => this.results.get(fan) ?? []) as [FanResult, ...FanResult[]];
    const { resource } = result;
    let bench: Bench | undefined;
    this.interruption.check();
    try {
      const fan = new HeldFan(resources, custody);
      await this.warnOfRivals(fan);
      bench = new Bench(fan, this.interruption, (step) => onProgress?.({ resource, number, count, ...step }));
      await new FanMeasurement(this.config, bench, result).run(resources.some(({ name }) => slow.includes(name)));
    } catch (error) {
      if (!(error instanceof FanProblem || error instanceof DeviceNotFound)) throw error;
      result.outcome = 'failed';
      result.note = `It could not be measured: ${error.message}.`;
    } finally {
      await bench?.end();
      for (const twin of twins) Object.assign(twin, result, { resource: twin.resource });
    }
    // It may be standing, so no other fan is taken away as well.
    if (bench?.fan.isOnRecord)
      throw new UserError(`Gave up, because ${resource} was not handed back.`, { exitCode: 1 });
  }

  private async warnOfRivals({ resource, file }: HeldFan): Promise<void> {
    const rivals = await this.interruption.during(new Rivals(file.neighbours).of(resource.selector, file));
    if (rivals.length > 0) this.host.log('warning', `${resource.name} may also be driven by ${rivals.join(' and ')}.`);
  }
}

function fansOf(config: Config): DeviceResource[] {
  return [...config.resourceByName.values()].filter(isDevice).filter(isChipFan);
}

function refuseUnknownFans(flag: string, named: string[], fans: DeviceResource[]): void {
  const names = fans.map(({ name }) => name);
  const unknown = named.find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new UserError(`${flag}: the config has no fan "${unknown}".`, {
    hint: `${didYouMean(unknown, names)}Its fans are: ${names.join(', ')}.`,
  });
}

/** What a crashed run has left is not how the fans were found, and may be cooling that is still needed. */
function refuseAfterCrash({ halting, problem, all, programs }: Originals, state: StateDirectory): void {
  const refusal = (message: string, hint: string) => new UserError(message, { hint, exitCode: 1 });
  if (halting) throw refusal('A halt is under way, so the cooling stays.', 'Let the machine power off and cool down.');
  if (problem) throw refusal(problem, 'Check the fans with "thermanager status" and move the file away, or reboot.');
  if (readDrillRecords(state).some(({ zone }) => zone !== undefined)) {
    throw refusal('A drill may have left a temperature emulated, which would hide a rise.', RESTORE_FIRST);
  }
  const names = [...new Set([...all, ...programs].map(({ name }) => name))];
  if (names.length > 0) {
    throw refusal(`An earlier run ended without handing back ${names.join(', ')}.`, RESTORE_FIRST);
  }
}
