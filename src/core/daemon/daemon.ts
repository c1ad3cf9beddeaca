import { Engine } from '../engine/engine.js';
import { causeOf, orUndefined, UserError } from '../errors.js';
import { describeFinding, type LoadedConfig } from '../lint/load.js';
import { checkReadings } from '../lint/readings.js';
import { isOnPath } from '../system/platform.js';
import { within } from '../system/time.js';
import { ControlLoop, type LoopOptions } from './control-loop.js';
import type { Host } from './host.js';
import { LIVE_STATUS_FILE } from './live-status.js';
import { POWER_OFF_PROGRAMS } from './power-off.js';
import { describeRivals, refuseForeignStateDirectory, refuseIfUnsafe } from './preflight.js';

const PROGRAMS_PATIENCE_MS = 3000;

export interface DaemonOptions extends LoopOptions {
  /** Reads the config, at the start and on each reload. It throws when the config cannot load. */
  load(): LoadedConfig;
  /** Called once the first levels are settled. */
  onReady?(loop: ControlLoop): void;
}

/** The daemon's life: checks, lock, control loop, reloads, and handing the hardware back however it ends. */
export class Daemon {
  private loop: ControlLoop | undefined;
  private stopping = false;
  private reloadWanted = false;
  private bug: { error: unknown } | undefined;

  constructor(
    private readonly host: Host,
    private readonly options: DaemonOptions,
  ) {}

  /** Runs until `stop`. Resolves to whether everything was handed back. */
  async run(): Promise<boolean> {
    const { host, options } = this;
    const engine = this.loadEngine();
    if (!options.dryRun) refuseForeignStateDirectory(host.sysfs);
    const unlock = options.dryRun ? undefined : await host.state.lock((message) => host.log('warning', message));
    const loop = (this.loop = new ControlLoop(host, engine, options, this.fail));

    await this.control(loop).catch(this.fail);
    host.service?.notify('STOPPING=1');
    const handedBack = await this.handBack(loop).finally(unlock);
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
    this.announce(loop);
    this.options.onReady?.(loop);
    for (await loop.rest(); !this.stopping; await loop.rest()) {
      if (this.reloadWanted) await this.reloadNow(loop);
      await loop.turn();
    }
  }

  private loadEngine(): Engine {
    const { config, findings } = this.options.load();
    const engine = new Engine(config);
    refuseIfUnsafe(this.host.sysfs, engine);
    for (const finding of findings) {
      if (finding.severity !== 'note') this.host.log('warning', describeFinding(config.source.file, finding));
    }
    return engine;
  }

  private async reloadNow(loop: ControlLoop): Promise<void> {
    const { host } = this;
    this.reloadWanted = false;
    host.service?.notify('RELOADING=1');
    let engine: Engine;
    try {
      engine = this.loadEngine();
    } catch (error) {
      loop.statistics.reloads.failed++;
      const hint = error instanceof UserError && error.hint ? `\n${error.hint}` : '';
      host.log('error', `Reload failed, so the old config stays in force. ${causeOf(error)}${hint}`);
      host.service?.notify('READY=1', 'STATUS=The last reload failed. The old config is in force.');
      return;
    }
    await loop.switchTo(engine);
    loop.statistics.reloads.ok++;
    host.log('notice', `Reloaded ${engine.config.source.file}.`);
    this.announce(loop);
  }

  /** Warns of what only the machine and its first readings can show, and tells the service manager. */
  private announce({ engine, inputs }: ControlLoop): void {
    const { host } = this;
    const { config, controls, halts, sensors } = engine;
    const readings = new Map(sensors.inputs.map(({ resource, value }) => [resource.name, value]));
    const warnings = [
      ...checkReadings(config, readings).map((finding) => describeFinding(config.source.file, finding)),
      ...describeRivals(host.sysfs, config),
    ];
    if (host.runProgram && halts.length > 0 && !POWER_OFF_PROGRAMS.some(isOnPath)) {
      warnings.push(`A halt would fail: none of ${POWER_OFF_PROGRAMS.join(', ')} is on the PATH.`);
    }
    for (const warning of warnings) host.log('warning', warning);
    host.service?.notify('READY=1', `STATUS=Sensors: ${inputs.all.length}. Controls: ${controls.length}.`);
  }

  private async handBack({ hardware, dispatcher: { actions }, inputs, engine }: ControlLoop): Promise<boolean> {
    inputs.use([]);
    if (!hardware) return true;
    const handedBack = await hardware.release();
    if (!hardware.originals.halting) actions.handBack(engine.config);
    await within(PROGRAMS_PATIENCE_MS, actions.finished());
    orUndefined(() => this.host.state.remove(LIVE_STATUS_FILE));
    return handedBack;
  }
}
