import { outputsOfControl } from '../config/resources.js';
import type { Config } from '../config/types.js';
import { loadState } from '../daemon/hand-back/state-file.js';
import { CallLimiter } from '../daemon/waiting/call-limiter.js';
import type { StateDirectory } from '../system/state-directory.js';
import type { Sysfs } from '../system/sysfs.js';
import type { DrillContext } from './context.js';
import { Emulation } from './emulation.js';
import { isPredictable } from './forecast.js';
import { OutputCheck } from './output-check.js';
import { addOnce, type DrillResult, type DrillStep, WalkEnded } from './result.js';
import type { RunningDaemon } from './running-daemon.js';
import { timingOf } from './timing.js';
import { Walk } from './walk.js';
import { Devices, watchedInputs, whyUndrillable, type DrilledZone, zonesOf } from './zones.js';

export interface DrillOptions {
  sysfs: Sysfs;
  state: StateDirectory;
  daemon: RunningDaemon;
  /** What is expected of the daemon. */
  config: Config;
  onStep?(step: DrillStep): void;
}

/** Walks each zone that can be emulated through a config's thresholds, and judges a running daemon by its outputs. */
export class Drill {
  private readonly context: DrillContext;
  private isStopped = false;

  constructor(options: DrillOptions) {
    const { sysfs, state, daemon, config } = options;
    // A device that hangs must not take the threads that ending the emulation needs.
    const devices = new Devices(new CallLimiter(sysfs).neighbours, daemon.known);
    const lists = { steps: [], problems: [], undrillable: [], skipped: [], unchecked: [] };
    const result: DrillResult = { ok: false, ...lists, config: config.source.file };
    this.context = {
      config,
      configs: daemon.hasLoaded(config) ? [config] : [config, daemon.config],
      daemon,
      devices,
      emulation: new Emulation(sysfs, state),
      outputs: new OutputCheck(devices, () => loadState(state).originals),
      result,
      confirmWanted: () => {
        if (this.isStopped) throw new WalkEnded('The drill was stopped before its end.', true);
        daemon.status();
      },
      onStep(step) {
        result.steps.push(step);
        options.onStep?.(step);
      },
    };
  }

  /** Makes `run` end the emulation and return soon. */
  readonly stop = (): void => {
    this.isStopped = true;
  };

  /** Throws if it cannot begin. However it ends, it first ends the emulation. */
  async run(): Promise<DrillResult> {
    const { config, configs, devices, emulation, result } = this.context;
    const zones = zonesOf(devices, config);
    await emulation.claim();
    try {
      for (const zone of zones.filter(({ canEmulate }) => canEmulate)) if (!(await this.walk(zone))) break;
    } finally {
      emulation.release();
    }
    for (const input of watchedInputs(config)) {
      const reason = whyUndrillable(devices, zones, input);
      if (reason) addOnce(result.undrillable, input.name, reason);
    }

    const { problems, steps } = result;
    const allPassed = steps.every(({ ok }) => ok);
    if (allPassed && problems.length === 0 && !steps.some(({ provesReaction }) => provesReaction))
      problems.push('Nothing was checked: no step called for a change of an output that can be read back.');
    if (configs.length > 1) problems.push(this.describeOtherConfig());
    result.ok = allPassed && problems.length === 0;
    return result;
  }

  /** Resolves to whether the next zone may follow. */
  private async walk(zone: DrilledZone): Promise<boolean> {
    const { emulation, result } = this.context;
    let goesOn = true;
    try {
      this.context.confirmWanted();
      await Walk.through(this.context, zone);
      this.noteBlindSpots(zone);
    } catch (error) {
      if (!(error instanceof WalkEnded)) throw error;
      result.problems.push(error.message);
      goesOn = !error.endsDrill;
    } finally {
      const failure = await emulation.end();
      if (failure) result.problems.push(`${zone.name} may still be emulated: ${failure}. Run "thermanager restore".`);
      goesOn &&= !failure;
    }
    return goesOn;
  }

  private noteBlindSpots(zone: DrilledZone): void {
    const { config, daemon, result } = this.context;
    for (const { type, sensor } of zone.watchersIn(config).filter((watcher) => !isPredictable(watcher))) {
      const reason = "its level cannot be predicted, so the outputs are compared with the daemon's choice";
      addOnce(result.unchecked, `the ${type} governor of ${sensor}`, reason);
    }
    const { controls } = timingOf(config, zone, daemon.pollPeriod);
    for (const { name, role } of controls.flatMap((control) => outputsOfControl(config, control.name))) {
      if (role === 'action') addOnce(result.unchecked, name, 'it leaves nothing to read back');
    }
  }

  private describeOtherConfig(): string {
    const { config, daemon } = this.context;
    const difference = `What the daemon loaded from ${daemon.configPath} is not what ${config.source.file} says now.`;
    return `${difference} SIGHUP makes it read its file again.`;
  }
}
