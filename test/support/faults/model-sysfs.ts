import { refuse } from '../drivers/device.js';
import { FakeSysfs } from '../fake-machine.js';
import { Semaphore } from './semaphore.js';

const FIRST_THREADS = 32;
const SPARE_THREADS = 4;

const never = () => new Promise(() => undefined);

/** The modelled machine's files as one process sees them. Each pending read or write holds one of its threads. */
export class ModelSysfs extends FakeSysfs {
  threads = new Semaphore(FIRST_THREADS);
  isKilled = false;
  /** Calls that are under way still take effect after an exit, but nobody is left to hear of it. */
  hasExited = false;

  constructor(machine) {
    super();
    this.machine = machine;
  }

  reserve(calls) {
    this.threads.growTo(calls + SPARE_THREADS);
    return true;
  }

  isStarved() {
    return this.threads.isFull;
  }

  list(directory) {
    const names = [...(this.machine.tree.find(directory)?.children?.keys() ?? [])];
    return names.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  }

  label(path) {
    const file = this.machine.tree.find(path);
    if (!file?.read) return undefined;
    if (!file.fromMemory) this.complain(`${file.name} was read synchronously, so its driver can freeze the daemon`);
    try {
      return String(file.read()).trim();
    } catch {
      return undefined;
    }
  }

  realPath(path) {
    return this.machine.tree.find(path)?.path;
  }

  access(path) {
    const node = this.machine.tree.find(path);
    const may = (operation) => Boolean(node?.children ?? node?.[operation]);
    return { exists: node !== undefined, readable: may('read'), writable: may('write'), outside: false };
  }

  async read(path) {
    return this.call('read', this.openFor('read', path));
  }

  async write(path, value) {
    const file = this.openFor('write', path);
    if (value !== '') await this.call('write', file, value);
  }

  open(path) {
    const file = this.openFor('read', path);
    return { read: () => this.call('read', file), close: () => undefined };
  }

  openFor(operation, path) {
    const file = this.machine.tree.find(path) ?? refuse('ENOENT');
    return file[operation] ? file : refuse(file.children ? 'EISDIR' : 'EACCES');
  }

  async call(operation, file, value = undefined) {
    if (this.isKilled || this.hasExited) return never();
    if (this.isStarved()) this.complain('every thread was held, so a call had to wait for one');
    try {
      return await this.threads.hold(() => this.machine.enterDriver(this, operation, file, value));
    } finally {
      if (this.hasExited) await never();
    }
  }

  complain(problem) {
    if (!this.isKilled) this.machine.misuses.add(problem);
  }
}
