import { definitionKey, writtenResources } from '../../config/resources.js';
import type { Config } from '../../config/types.js';
import { mayBeSame } from '../../devices/device-identity.js';
import { atFile, selectorKey } from '../../devices/location.js';
import { fileRulesOf } from '../../devices/output-file.js';
import { Engine } from '../../engine/engine.js';
import type { Log } from '../../system/log.js';
import { ZoneKeepers } from '../inputs/zone-keepers.js';
import { stillNeeded, valuesInForce } from '../outputs/output-plan.js';
import { Output } from '../outputs/output.js';
import { Outputs } from '../outputs/outputs.js';
import { HandBack, logHandBack } from './hand-back.js';
import { Originals } from './originals.js';
import type { Original } from './state-file.js';

/** Leftovers are what a crashed run or an earlier config changed, and nothing drives now. This hands them back. */
export class Leftovers {
  mayExist = false;
  private sweeping = false;
  private readonly reportedFailures = new Set<string>();

  constructor(
    private readonly log: Log,
    private readonly originals: Originals,
    private readonly outputs: Outputs,
    private readonly zones: ZoneKeepers,
    private readonly handBack: HandBack,
  ) {}

  /** After the first step of a config: outputs give up the values that its levels in force no longer write. */
  abandonUnwritten(engine: Engine, former?: Config): void {
    if (this.originals.halting) return;
    const voted = engine.controls.filter(({ level }) => level !== null).map(({ control }) => control);
    const held = new Set(writtenResources(engine.config, voted).map((resource) => this.outputs.of(resource)));
    const devicesIn = (config: Config) => [...valuesInForce(config, engine).keys()].map(definitionKey);
    const dropped = new Set(former && devicesIn(former));
    for (const key of devicesIn(engine.config)) dropped.delete(key);
    for (const resource of writtenResources(engine.config))
      if (engine.isShared(resource)) dropped.delete(definitionKey(resource));
    for (const output of this.outputs.all) {
      if (!held.has(output) || dropped.has(selectorKey(output.tracker.selector))) output.abandon();
    }
  }

  async handBackAll(engine: Engine): Promise<void> {
    if (!this.mayExist || this.sweeping || this.originals.halting) return;
    this.sweeping = true;
    const needed = new Set([...stillNeeded(engine)].map((resource) => this.outputs.of(resource)));
    const inUse = this.outputs.all.filter((output) => output.demands.size > 0 || needed.has(output));
    const { leftovers, awaitsSuccessor } = this.recordsApartFrom(inUse);
    this.mayExist = awaitsSuccessor || inUse.some(({ demands }) => demands.size === 0);
    const isWantedAgain = ({ selector, identity }: Original) =>
      this.outputs.all.some(
        ({ tracker, demands }) =>
          demands.size > 0 &&
          selectorKey(tracker.selector) === selectorKey(selector) &&
          mayBeSame(tracker.identity, identity),
      );
    for (const result of await this.handBack.run(leftovers, { isWantedAgain })) {
      if (!result.failure || !this.reportedFailures.has(result.name)) logHandBack(this.log, result);
      if (result.failure) this.reportedFailures.add(result.name);
      this.mayExist ||= result.failure !== undefined;
    }
    this.sweeping = false;
  }

  /** With its state file lost, any output of the config may be as a crashed run left it. */
  async recordIdleOutputs(): Promise<void> {
    await Promise.all(
      this.outputs.all.filter(({ demands }) => demands.size === 0).map((output) => output.recordAsFound()),
    );
    this.mayExist = true;
  }

  /** A record of a file that is in use under another spelling is dropped, once the new spelling has taken it over. */
  private recordsApartFrom(outputs: Output[]) {
    const { originals } = this;
    const trackers = outputs.map(({ tracker }) => tracker);
    const claimed = new Set(trackers.map((tracker) => originals.of(tracker)));
    const driven = outputs.filter(({ isHandedBack }) => !isHandedBack);
    const zoneFiles = new Set(this.zones.claims);
    const leftovers: Original[] = [];
    let awaitsSuccessor = false;
    for (const original of originals.all.filter((each) => !claimed.has(each))) {
      const file = originals.fileOf(original);
      if (file !== undefined && zoneFiles.has(file)) continue;
      const successor = driven.find(({ tracker }) => file !== undefined && tracker.writtenFile() === file);
      // A plain file cannot give a fan its mode back.
      const losesMode = fileRulesOf(original.selector).modeFile && !successor?.rules.modeFile;
      if (!successor) {
        if (!this.switchesOneOf(original, driven)) leftovers.push(original);
      } else if (!losesMode) {
        if (originals.of(successor.tracker)) originals.forget(original);
        else awaitsSuccessor = true;
      }
    }
    return { leftovers, awaitsSuccessor };
  }

  /** The mode of a fan that is still driven goes back with the fan, at the end. */
  private switchesOneOf(original: Original, outputs: Output[]): boolean {
    const file = this.originals.fileOf(original);
    return outputs.some(
      ({ rules, tracker }) =>
        file === rules.modeFile?.pathOf(atFile(tracker.writtenFile() ?? '')) && file !== undefined,
    );
  }
}
