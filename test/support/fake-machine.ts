import { systemError } from '../../src/core/system/sysfs.js';

const NEVER = new Promise(() => undefined);

/** A map that tells of each change to its keys, since tests also change it directly. */
class WatchedMap extends Map {
  constructor(onChange) {
    super();
    this.onChange = onChange;
  }

  set(key, value) {
    this.onChange();
    return super.set(key, value);
  }

  delete(key) {
    this.onChange();
    return super.delete(key);
  }

  clear() {
    this.onChange();
    super.clear();
  }
}

/**
 * A sysfs in memory that behaves like the kernel's: a removed file's descriptor fails for good, and any call can be
 * made to fail, lag or hang. It imports nothing from the test runner, so that benchmarks can use it too.
 */
export class FakeSysfs {
  root = undefined;
  /** The daemon lists a device's folder before each write, and going through every path each time is slow. */
  listings = new Map();
  files = new WatchedMap(() => this.listings.clear());
  links = new WatchedMap(() => this.listings.clear());
  /** Every write that succeeded, as `[path, value]`. */
  writes = [];
  /** `(operation, path, value)` gives an error code, `hang`, a delay in milliseconds, or nothing. */
  fault = () => undefined;
  /** By path, what the driver makes of a written value. */
  drivers = {};
  reads = {};
  pendingReads = {};
  openCount = 0;

  constructor(files = {}) {
    this.add(files);
  }

  add(files) {
    for (const [path, text] of Object.entries(files)) this.set(path, text);
  }

  set(path, text) {
    if (typeof text === 'object') return void this.links.set(path, text.link);
    if (!this.files.has(path)) this.files.set(path, {});
    this.files.get(path).text = String(text);
  }

  get(path) {
    return this.files.get(path)?.text;
  }

  /** Unplugs a device, and returns its files by their names inside it. */
  remove(directory) {
    const removed = [...this.files].filter(([path]) => path.startsWith(`${directory}/`));
    for (const [path, file] of removed) {
      file.gone = true;
      this.files.delete(path);
    }
    return Object.fromEntries(removed.map(([path, { text }]) => [path.slice(directory.length + 1), text]));
  }

  plug(directory, files) {
    for (const [name, text] of Object.entries(files)) this.set(`${directory}/${name}`, text);
  }

  swap(first, second) {
    const [a, b] = [this.remove(first), this.remove(second)];
    this.plug(first, b);
    this.plug(second, a);
  }

  writesTo(path) {
    return this.writes.filter(([target]) => target === path).map(([, value]) => value);
  }

  resolve(path) {
    for (const [link, target] of this.links)
      if (`${path}/`.startsWith(`${link}/`)) return target + path.slice(link.length);
    return path;
  }

  list(directory) {
    const prefix = `${this.resolve(directory)}/`;
    if (!this.listings.has(prefix)) {
      const inside = [...this.files.keys(), ...this.links.keys()].filter((path) => path.startsWith(prefix));
      this.listings.set(prefix, [...new Set(inside.map((path) => path.slice(prefix.length).split('/')[0]))].sort());
    }
    return [...this.listings.get(prefix)];
  }

  label(path) {
    return this.get(this.resolve(path));
  }

  realPath(path) {
    const real = this.resolve(path);
    return this.files.has(real) || this.list(real).length > 0 ? real : undefined;
  }

  access(path) {
    const exists = this.realPath(path) !== undefined;
    return { exists, readable: exists, writable: exists, outside: false };
  }

  async read(path) {
    return this.readFile(this.resolve(path), this.fileAt(path));
  }

  async write(path, value) {
    const real = this.resolve(path);
    const file = this.fileAt(path);
    await this.enterDriver('write', real, file, value);
    file.text = String(this.drivers[real]?.(value) ?? value);
    this.writes.push([real, value]);
  }

  open(path) {
    const file = this.fileAt(path);
    this.openCount++;
    return { read: () => this.readFile(this.resolve(path), file), close: () => void this.openCount-- };
  }

  fileAt(path) {
    const file = this.files.get(this.resolve(path));
    if (!file) throw systemError('ENOENT');
    return file;
  }

  async readFile(path, file) {
    this.reads[path] = (this.reads[path] ?? 0) + 1;
    this.pendingReads[path] = (this.pendingReads[path] ?? 0) + 1;
    try {
      await this.enterDriver('read', path, file);
      return file.text;
    } finally {
      this.pendingReads[path]--;
    }
  }

  async enterDriver(operation, path, file, value = undefined) {
    const fault = file.gone ? undefined : this.fault(operation, path, value);
    if (fault === 'hang') await NEVER;
    else if (typeof fault === 'number') await new Promise((resolve) => setTimeout(resolve, fault));
    else if (fault) throw systemError(fault);
    if (file.gone) throw systemError('ENODEV');
  }
}

export class FakeStateDirectory {
  path = '/run/thermanager';
  files = new Map();
  full = false;

  list = () => [...this.files.keys()];
  read = (name) => this.files.get(name);
  remove = (name) => void this.files.delete(name);

  write(name, text) {
    if (this.full) throw systemError('ENOSPC');
    this.files.set(name, text);
  }

  async lock() {
    if (this.list().some((name) => name.startsWith('lock-'))) throw new Error('thermanager is already running');
    if (!this.full) this.files.set('lock-1', '');
    return () => this.remove('lock-1');
  }

  rename(from, to) {
    this.files.set(to, this.files.get(from));
    this.files.delete(from);
  }
}
