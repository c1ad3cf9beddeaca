import { refuse } from '../drivers/device.js';

/**
 * What goes wrong with the calls into one driver, until `end`.
 * A call may take `delay` seconds, fail with `error` or, if it `hangs`, wait for the end and then go through.
 * `only` (`read` or `write`) and `file` (the end of a name) narrow it down; so do `every` nth call and the first `times`.
 */
export class CallFault {
  calls = 0;

  constructor(settings) {
    Object.assign(this, settings);
    this.ended = new Promise((resolve) => (this.end = resolve));
  }

  strikes(operation, name) {
    if ((this.only ?? operation) !== operation || !name.endsWith(this.file ?? '')) return false;
    const call = this.calls++;
    return call % (this.every ?? 1) === 0 && call < (this.times ?? Infinity);
  }

  async suffer() {
    if (this.hangs) await this.ended;
    if (this.delay) await new Promise((resolve) => setTimeout(resolve, this.delay * 1000));
    if (this.error) refuse(this.error);
  }
}
