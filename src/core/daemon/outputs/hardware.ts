import { definitionKey, quantityOf } from '../../config/resources.js';
import type { Config, Resource } from '../../config/types.js';
import { AUTO, coolingOf } from '../../devices/output-rules.js';
import { handsBackFan } from '../../engine/auto.js';
import { Engine } from '../../engine/engine.js';
import { isRaised, isRaisedAuto } from '../../engine/raised-auto.js';
import { now, pause } from '../../system/time.js';
import { HandBack, logHandBack } from '../hand-back/hand-back.js';
import { Leftovers } from '../hand-back/leftovers.js';
import { Originals } from '../hand-back/originals.js';
import { type Original, setStateAside } from '../hand-back/state-file.js';
import type { Host } from '../host.js';
import { ZoneKeepers } from '../inputs/zone-keepers.js';
import { DeviceAccess } from '../waiting/device-access.js';
import { CALL_TIME_LIMIT } from '../waiting/limits.js';
import { FanStalls } from './fan-stalls.js';
import type { SettingFacts } from './full-cooling.js';
import { Output } from './output.js';
import { Outputs } from './outputs.js';

/** While every control rests at level 0 no cooling is at stake, so outputs are checked only this often, in seconds. */
const RESTING_CHECK_PERIOD = 15;

interface Listeners {
  /** A trip has fired. */
  wake: () => void;
  /** Something has happened to a fan that the engine should see. */
  stepSoon: () => void;
  /** What `status` would show of the outputs may have changed. */
  onChange: () => void;
  onBug: (error: unknown) => void;
}

/** Everything that the daemon changes in the machine's files, and the way back. A dry run has none of it. */
export class Hardware {
  readonly originals: Originals;
  readonly outputs: Outputs;
  readonly zones: ZoneKeepers;
  readonly stalls: FanStalls;
  private readonly handBack: HandBack;
  private readonly leftovers: Leftovers;
  private disturbedAt = -Infinity;
  private checkedAt = -Infinity;

  constructor(
    private readonly host: Host,
    access: DeviceAccess,
    private readonly listeners: Listeners,
  ) {
    const { wake, onChange, onBug } = listeners;
    this.originals = new Originals(host);
    const { problem } = this.originals;
    if (problem) host.log('error', `${problem} ${setStateAside(host.state)} Cooling goes on.`);
    const onFanChange = () => {
      this.stalls.hasNews = true;
      listeners.stepSoon();
    };
    this.outputs = new Outputs(host, access, this.originals, onChange, onFanChange, onBug);
    this.stalls = new FanStalls(this.outputs, this.originals);
    this.zones = new ZoneKeepers(host, this.originals, access, wake, onBug);
    this.handBack = new HandBack(access, this.originals);
    this.leftovers = new Leftovers(host.log, this.originals, this.outputs, this.zones, this.handBack);
  }

  /** Whether there are outputs, and every one of them hangs. */
  get isStuck(): boolean {
    const { all } = this.outputs;
    return all.length > 0 && all.every(({ isStuck }) => isStuck);
  }

  use(engine: Engine): void {
    this.outputs.use(engine.config);
    this.stalls.recall();
    this.useZones(engine);
    this.watchClosely();
  }

  /** Hands back any zone that was enabled for a config which is not this engine's. */
  useZones(engine: Engine): void {
    this.zones.use(engine);
    this.leftovers.mayExist = true;
  }

  /** Returns false for a resource that is not a file. */
  write(engine: Engine, resource: Resource, value: string): boolean {
    const output = this.outputs.of(resource);
    const needsCooling = output?.rules.yieldsAtRest ? isRaised : isRaisedFanAuto;
    if (output) this.outputs.request(output, value, needsCooling(engine, resource, value));
    return output !== undefined;
  }

  /** Call after each step's writes. What a fan's `auto` comes to may change though it is not written again. */
  reviewAuto(engine: Engine): void {
    this.outputs.reviewAuto((resource) => isRaisedFanAuto(engine, resource, AUTO));
  }

  /** Call after the first step of a config. Hands back what its levels in force no longer write. */
  releaseAbandoned(engine: Engine, former?: Config): void {
    this.leftovers.abandonUnwritten(engine, former);
    const { leftovers, originals, listeners } = this;
    const recording = !former && originals.problem !== undefined ? leftovers.recordIdleOutputs() : Promise.resolve();
    recording.then(() => leftovers.handBackAll(engine)).catch(listeners.onBug);
  }

  /** Something has happened, so the outputs are checked at every chance for a while. */
  watchClosely(): void {
    this.disturbedAt = now();
  }

  maintain(engine: Engine): void {
    const time = now();
    if (engine.controls.some(({ level }) => level) || this.outputs.all.some(({ unapplied }) => unapplied))
      this.watchClosely();
    if (time < this.disturbedAt + RESTING_CHECK_PERIOD || time >= this.checkedAt + RESTING_CHECK_PERIOD) {
      this.checkedAt = time;
      this.outputs.check();
    }
    this.stalls.recallLateFans();
    this.outputs.tend();
    this.originals.flush();
    this.leftovers.handBackAll(engine).catch(this.listeners.onBug);
  }

  /** Firmware may have reset anything while the machine slept. */
  rewriteAll(): void {
    this.outputs.rewriteAll();
    this.zones.rearmAll();
    this.watchClosely();
  }

  /** Nothing for a resource that is not a file. */
  factsOf(resource: Resource, value: string): SettingFacts | undefined {
    const output = this.outputs.of(resource);
    if (!output) return undefined;
    const [key, quantity] = [output.rules.keyOf(value), quantityOf(resource)];
    const onFile = this.outputs.all.filter(
      (other) => other === output || (other.file !== undefined && other.file === output.file),
    );
    const [latest] = onFile.flatMap(({ demands }) => demands.get(key) ?? []).sort((a, b) => b.order - a.order);
    const cooling = quantity ? coolingOf(quantity, value) : output.rules.coolingOf?.(value);
    return { setting: `${output.file ?? definitionKey(resource)} ${key}`, present: latest?.value, cooling };
  }

  /** Stops all writing and hands the hardware back, unless a halt is under way. Returns whether all went well. */
  async release(): Promise<boolean> {
    const { originals, outputs, host } = this;
    this.zones.close();
    if (originals.halting) {
      await this.awaitWrites();
      outputs.close();
      host.log('warning', 'A halt is under way, so the cooling stays as it is.');
      return true;
    }
    outputs.close();
    const waiting = outputs.all.filter(({ unapplied }) => unapplied);
    const values = new Map(waiting.map(({ tracker, unapplied }) => [originals.of(tracker), unapplied!.value]));
    const unapplied = (original: Original) => values.get(original);
    const results = await this.handBack.run(originals.all, { unapplied });
    for (const result of results) logHandBack(host.log, result);
    return results.every(({ failure }) => !failure);
  }

  private async awaitWrites(): Promise<void> {
    const isUnderWay = ({ unapplied, faults }: Output) => unapplied && faults.problem === undefined;
    for (const end = now() + CALL_TIME_LIMIT; now() < end && this.outputs.all.some(isUnderWay);) await pause(10);
  }
}

function isRaisedFanAuto(engine: Engine, resource: Resource, value: string): boolean {
  return handsBackFan(resource, value, 1) && isRaisedAuto(engine, resource, value);
}
