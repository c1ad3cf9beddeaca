import type { Finding } from '../config/finding.js';
import type { Config } from '../config/types.js';
import { Engine } from '../engine/engine.js';
import { causeOf, UserError } from '../base/errors.js';
import { isLarge } from '../lint/effort.js';
import { describeFinding, type LoadedConfig } from '../lint/load.js';
import { checkReadings } from '../lint/readings.js';
import { isOnPath } from '../system/platform.js';
import type { BesideLoop } from '../system/runtime.js';
import { ControlLoop, type LoopOptions } from './control-loop.js';
import { loadState } from './hand-back/state-file.js';
import type { Host } from './host.js';
import { Input } from './inputs/input.js';
import { KnownDevices } from './known-devices.js';
import { describeObstacles } from './obstacles.js';
import { POWER_OFF_PROGRAMS } from './power-off.js';
import { describeRivals, refuseForeignStateDirectory, refuseIfUnsafe, reserveCalls } from './preflight.js';
import { describeHolds } from './reload.js';

export interface DaemonOptions extends LoopOptions {
  /** Reads the config, at the start and on each reload. It throws when the config cannot load. */
  load(): LoadedConfig;
  /** Called when a config comes into force, before its first event. */
  onConfig?(config: Config): void;
  /** Called once the first levels are settled. */
  onReady?(loop: ControlLoop): void;
}

interface Candidate {
  engine: Engine;
  findings: Finding[];
}

/** The daemon's life: checks, lock, control loop, reloads, and handing the hardware back however it ends. */
export class Daemon {
  private loop: ControlLoop | undefined;
  private known = new KnownDevices();
  /** It had too few threads from the start, so a restart would not give it more. */
  private startedShort = false;
  private isRunning = false;
  private stopping = false;
  private reloadWanted = false;
  /** A new config is being checked, or its sensors are being read, or it is about to take over. */
  private isReloading = false;
  /** A new config that is fit to take over. */
  private successor: { engine: Engine; inputs: Input[] } | undefined;
  /** While some sensor has yet to give its first reading: what has been said of the others'. */
  private readingWarnings: string[] | undefined;
  private bug: { error: unknown } | undefined;

  constructor(
    private readonly host: Host,
    private readonly options: DaemonOptions,
  ) {}

  /** Runs until `stop`. Resolves to whether everything was handed back. */
  async run(): Promise<boolean> {
    const { host, options } = this;
    this.known = new KnownDevices(loadState(host.state).devices);
    const engine = this.admit(this.load());
    options.onConfig?.(engine.config);
    if (!options.dryRun) refuseForeignStateDirectory(host.sysfs);
    const unlock = options.dryRun ? undefined : await host.state.lock((message) => host.log('warning', message));
    const loop = (this.loop = new ControlLoop(host, engine, options, this.known, this.fail));

    await this.control(loop).catch(this.fail);
    host.service?.notify('STOPPING=1');
    const handedBack = await loop.release(this.bug !== undefined && this.isRunning).finally(unlock);
    if (this.bug) throw this.bug.error;
    return handedBack;
  }

  readonly stop = (): void => {
    this.stopping = true;
    this.loop?.sleep.interrupt();
  };

  readonly reload = (): void => {
    this.reloadWanted = true;
    this.loop?.sleep.interrupt();
  };

  /** Stops because of an error that nothing handles. `run` rejects with it, after handing the hardware back. */
  readonly fail = (error: unknown): void => {
    this.bug ??= { error };
    this.stop();
  };

  private async control(loop: ControlLoop): Promise<void> {
    await loop.begin(() => this.stopping);
    if (this.stopping) return;
    this.isRunning = true;
    this.announce(loop);
    this.options.onReady?.(loop);
    for (await loop.rest(); !this.stopping; await loop.rest()) {
      await loop.turn();
      if (this.readingWarnings && !loop.inputs.areAwaited) this.warnOfReadings(loop, this.readingWarnings);
      if (this.successor) this.finishReload(loop, this.successor.engine, this.successor.inputs);
      if (this.reloadWanted && !this.isReloading) this.beginReload(loop).catch(this.fail);
    }
  }

  /** It touches nothing that the control loop does. */
  private readonly load = (): Candidate => {
    const { config, findings } = this.options.load();
    return { engine: new Engine(config), findings };
  };

  /** Throws if the config cannot run on this machine. */
  private admit({ engine, findings }: Candidate): Engine {
    const { config } = engine;
    const shortage = reserveCalls(this.host, engine);
    refuseIfUnsafe(this.host.sysfs, engine, this.known);
    if (shortage && this.loop && !this.startedShort) {
      throw new UserError(shortage, {
        hint: 'Restart the daemon, which starts the threads that the new config needs.',
      });
    }
    if (shortage) this.host.log('warning', shortage);
    this.startedShort ||= shortage !== undefined;
    for (const finding of findings) {
      if (finding.severity !== 'note') this.host.log('warning', describeFinding(config.source.file, finding));
    }
    return engine;
  }

  /** A config that a start would refuse is refused. The old one stays in force meanwhile. */
  private async beginReload(loop: ControlLoop): Promise<void> {
    const { host } = this;
    this.reloadWanted = false;
    this.isReloading = true;
    host.service?.notify('RELOADING=1');
    try {
      const candidate = host.besideLoop ? await this.loadBeside(loop, host.besideLoop) : this.load();
      // The hardware may be on its way back by now, and nothing may take it again.
      if (this.stopping) return;
      const engine = this.admit(candidate);
      this.successor = { engine, inputs: await loop.prepare(engine, () => this.stopping) };
    } catch (error) {
      this.isReloading = false;
      loop.statistics.reloads.failed++;
      const hint = error instanceof UserError && error.hint ? `\n${error.hint}` : '';
      host.log('error', `Reload failed, so the old config stays in force. ${causeOf(error)}${hint}`.split('\n'));
      host.service?.notify('READY=1', 'STATUS=The last reload failed. The old config is in force.');
    }
    loop.sleep.interrupt();
  }

  /** Nothing is cooled while the new engine takes over from the old, so that is first tried on a spare one. */
  private async loadBeside(loop: ControlLoop, beside: BesideLoop): Promise<Candidate> {
    const candidate = await beside.run(this.load);
    const spare = await beside.run(() => new Engine(candidate.engine.config));
    if (await beside.isBrief(() => spare.adopt(loop.engine))) return candidate;
    throw new UserError('The configs are so large that changing over would hold up the cooling.', {
      hint: 'Restart the daemon, which then loads the new one.',
    });
  }

  private finishReload(loop: ControlLoop, engine: Engine, inputs: Input[]): void {
    this.successor = undefined;
    this.isReloading = false;
    this.options.onConfig?.(engine.config);
    loop.switchTo(engine, inputs);
    loop.statistics.reloads.ok++;
    this.host.log('notice', `Reloaded ${engine.config.source.file}.`);
    this.announce(loop);
  }

  /** Warns of what only the machine and its first readings can show, and tells the service manager. */
  private announce(loop: ControlLoop): void {
    const { host } = this;
    const { engine, inputs, access } = loop;
    const { config, controls, halts } = engine;
    this.warnOfReadings(loop);
    if (host.runProgram && halts.length > 0 && !POWER_OFF_PROGRAMS.some(isOnPath)) {
      host.log('warning', `A halt would fail: none of ${POWER_OFF_PROGRAMS.join(', ')} is on the PATH.`);
    }
    const warn = (lines: string[]) => lines.forEach((line) => host.log('warning', line));
    warn([...describeHolds(engine), ...describeObstacles(host.sysfs, config)]);
    describeRivals(access.calls.neighbours, config).then(warn, this.fail);
    host.service?.notify('READY=1', `STATUS=Sensors: ${inputs.all.length}. Controls: ${controls.length}.`);
  }

  /** Where some sensor is slow, it is called again once all have answered, with what it has `told` so far. */
  private warnOfReadings({ engine: { config }, inputs }: ControlLoop, told: string[] = []): void {
    // It takes another engine, and nothing is cooled meanwhile.
    if (isLarge(config)) return void (this.readingWarnings = undefined);
    const readings = new Map(inputs.all.map(({ resource, reading }) => [resource.name, reading]));
    const findings = checkReadings(config, readings);
    const keyOf = ({ code, line, column }: Finding) => `${code} ${line}:${column}`;
    for (const finding of findings.filter((each) => !told.includes(keyOf(each)))) {
      this.host.log('warning', describeFinding(config.source.file, finding));
    }
    this.readingWarnings = inputs.areAwaited ? findings.map(keyOf) : undefined;
  }
}
