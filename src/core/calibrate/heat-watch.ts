import type { Host } from '../daemon/host.js';
import { Inputs } from '../daemon/inputs/inputs.js';
import { KnownDevices } from '../daemon/known-devices.js';
import { SuspendDetector } from '../daemon/suspend-detector.js';
import { CallLimiter } from '../daemon/waiting/call-limiter.js';
import { CALL_TIME_LIMIT } from '../daemon/waiting/limits.js';
import type { Engine } from '../engine/engine.js';
import { UserError } from '../base/errors.js';
import { didYouMean } from '../text/nearest.js';
import { now } from '../system/time.js';
import { ConfigTemperatures } from './config-temperatures.js';
import type { Interruption } from './interruption.js';
import { MachineTemperatures } from './machine-temperatures.js';

/** In seconds: how often the config's sensors are read, and the machine's others. */
const PERIOD = { config: 0.25, machine: 1 };

const IF_FALSE = 'If that is no real temperature, name it with --ignore.';
const WHEN_HOT = `Try again when the machine is idle and cool. ${IF_FALSE}`;
const WHEN_LOST = 'No fan is slowed unwatched. "thermanager status" shows the sensors, and --ignore does without one.';

/** Watches every temperature beside the measuring, and interrupts that as soon as it is not safe. */
export class HeatWatch {
  private readonly ofConfig: ConfigTemperatures;
  private readonly ofMachine: MachineTemperatures;
  private readonly suspend: SuspendDetector;

  constructor(
    host: Omit<Host, 'report'>,
    private readonly engine: Engine,
    private readonly ignored: ReadonlySet<string>,
    private readonly interruption: Interruption,
  ) {
    const inputs = new Inputs(new CallLimiter(host.sysfs), new KnownDevices(), () => undefined, host.captureProgram);
    this.ofConfig = new ConfigTemperatures(engine, inputs, ignored);
    this.ofMachine = new MachineTemperatures(host.sysfs);
    this.suspend = new SuspendDetector(host.sysfs);
  }

  /** Throws if the machine is not fit for it now. Otherwise it keeps watching until the interruption. */
  async start(): Promise<void> {
    const { ofConfig, ofMachine, interruption } = this;
    this.refuseUnknownNames(await interruption.during(ofMachine.discover(this.ignored)));
    const patience = now() + CALL_TIME_LIMIT;
    for (await ofConfig.read(); !ofConfig.isComplete; await ofConfig.read()) {
      if (!ofConfig.isAwaited || now() >= patience) giveUpIf(ofConfig.lost(), WHEN_LOST);
      await interruption.pause(PERIOD.config);
    }
    giveUpIfHot(ofConfig.tooHot());
    await this.checkMachine();
    this.repeat(PERIOD.config, () => this.checkConfig());
    this.repeat(PERIOD.machine, () => this.checkMachine());
  }

  close(): void {
    this.ofConfig.close();
  }

  private async checkConfig(): Promise<void> {
    const { ofConfig } = this;
    if (this.suspend.hasSlept()) giveUpIf('the machine has slept', 'Keep it awake, and try again.');
    await this.interruption.during(ofConfig.read());
    giveUpIfHot(ofConfig.tooHot());
    giveUpIf(ofConfig.lost(), WHEN_LOST);
  }

  private async checkMachine(): Promise<void> {
    const { ofConfig, ofMachine } = this;
    giveUpIfHot(await this.interruption.during(ofMachine.tooHot()));
    const isBlind = !ofMachine.hasReading && !ofConfig.hasReading && ofConfig.isComplete;
    if (isBlind) giveUpIf('no temperature can be read', 'No fan is slowed unwatched. Give the config a sensor.');
  }

  private repeat(seconds: number, check: () => Promise<void>): void {
    const loop = async () => {
      for (;;) await this.interruption.pause(seconds).then(check);
    };
    loop().catch((error: Error) => this.interruption.trigger(error));
  }

  private refuseUnknownNames(ofMachine: string[]): void {
    const names = [...new Set([...this.engine.sensors.all.map(({ resource }) => resource.name), ...ofMachine])];
    const unknown = [...this.ignored].find((name) => !names.includes(name));
    if (unknown === undefined) return;
    throw new UserError(`--ignore: there is no sensor "${unknown}".`, {
      hint: `${didYouMean(unknown, names)}The sensors are: ${names.join(', ')}.`,
    });
  }
}

/** All are named, since a board may have several inputs with nothing wired to them. */
function giveUpIfHot(objections: string[]): void {
  if (objections.length > 0) giveUpIf([...new Set(objections)].join('; '), WHEN_HOT);
}

function giveUpIf(reason: string | undefined, hint: string): void {
  if (reason !== undefined) throw new UserError(`Gave up, because ${reason}.`, { hint, exitCode: 1 });
}
