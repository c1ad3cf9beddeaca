import { runsUsersProgram } from '../config/resources.js';
import { Engine } from '../engine/engine.js';
import type { Host } from './host.js';

/** Tells the service manager that all is well. A daemon that can do nothing is better restored and started again. */
export class Watchdog {
  private isWithheld = false;

  constructor(private readonly host: Host) {}

  /** In seconds: how soon it must be fed again. May be Infinity. */
  get period(): number {
    return this.host.service?.watchdog ?? Infinity;
  }

  feed({ halts, config }: Engine, outputsAreStuck: boolean): void {
    const { host } = this;
    if (this.period === Infinity) return;
    const hasOtherMeans = () => halts.length > 0 || config.resources.some(runsUsersProgram);
    const cannotAct = Boolean(host.sysfs.isStarved?.() || (outputsAreStuck && !hasOtherMeans()));
    if (!cannotAct) host.service!.notify('WATCHDOG=1');
    else if (!this.isWithheld) host.log('error', 'No output can be reached, so the watchdog is not being fed.');
    this.isWithheld = cannotAct;
  }
}
