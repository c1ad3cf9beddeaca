import { vi } from 'vitest';
import { refuse } from '../drivers/device.js';
import { FakeStateDirectory } from '../fake-machine.js';
import { CallFault } from './call-fault.js';
import { FileTree } from './file-tree.js';
import { Semaphore } from './semaphore.js';

/** Firmware and the kernel act this often, in seconds. */
export const TICK = 0.25;

const CLASS_OF = { hwmon: 'hwmon', thermal_zone: 'thermal', cooling_device: 'thermal' };

/** Modelled devices behind a sysfs, in virtual time, with the means to break them. */
export class Machine {
  tree = new FileTree();
  state = new FakeStateDirectory();
  /** By device: its `nodes` in the tree, its `locks` and its `fault`. */
  slots = new Map();
  /** What a process did that would harm a real one, though the model lets it pass. */
  misuses = new Set();
  /** Every write that reached a driver, as `{ t, device, text }`. */
  writes = [];
  onTick = () => undefined;
  secondsSlept = 0;

  /** It takes over the virtual clock, which ends whatever ran on an earlier machine. */
  constructor(devices) {
    // Merely clearing the timers would set the clock back by every earlier sleep, to before zero.
    vi.useRealTimers();
    vi.useFakeTimers();
    this.tree.add('/proc/uptime', { fromMemory: true, read: () => `${(this.now + this.secondsSlept).toFixed(2)} 0` });
    for (const device of devices) this.plug(device);
    this.tick(0);
    setInterval(() => this.tick(TICK), TICK * 1000);
  }

  /** Seconds since the boot, without those spent asleep. */
  get now() {
    return Math.round(performance.now()) / 1000;
  }

  tick(seconds) {
    for (const device of this.slots.keys()) device.tick(seconds);
    this.onTick();
  }

  /** Numbers start at `firstNumber`, so that a later device can come before the others. A device keeps its own. */
  plug(device, firstNumber = 1) {
    if (!this.slots.has(device)) this.slots.set(device, { nodes: [], locks: {} });
    const { nodes } = this.slots.get(device);
    const add = (path, entry) => nodes.push(this.tree.add(path, entry));
    for (const directory of device.directories()) {
      const path = directory.path ?? this.register(device, directory, firstNumber, add);
      for (const [name, file] of Object.entries(directory.files)) {
        add(`${path}/${name}`, typeof file === 'object' ? { ...file, device } : { fromMemory: true, read: () => file });
      }
    }
  }

  /** Gives a directory its number and its links, and returns its real path. */
  register(device, { numbered, parent, hardware = parent }, firstNumber, add) {
    const pathOf = (number) => `/sys/class/${CLASS_OF[numbered]}/${numbered}${number}`;
    const isTaken = (path) =>
      [...this.slots.keys()].some((other) => other !== device && other.paths[numbered] === path);
    let number = firstNumber;
    while (isTaken(pathOf(number))) number++;
    const classPath = (device.paths[numbered] ??= pathOf(number));
    const path = classPath.replace('/sys/class', parent ?? '/sys/devices/virtual');
    add(classPath, { link: path });
    if (hardware) {
      add(`${hardware}/uevent`, { fromMemory: true, read: () => '' });
      add(`${path}/device`, { link: hardware });
    }
    return path;
  }

  /** Its files go, and descriptors that are open on them fail for good. */
  unplug(device) {
    for (const node of this.slots.get(device).nodes.splice(0)) this.tree.remove(node);
  }

  /** Its driver is loaded again, and `newcomer` is quicker and gets its numbers. */
  renumber(device, newcomer) {
    this.unplug(device);
    [newcomer.paths, device.paths] = [device.paths, {}];
    this.plug(newcomer);
    this.plug(device);
  }

  /** See `CallFault`. */
  break(device, settings) {
    this.mend(device);
    this.slots.get(device).fault = new CallFault(settings);
  }

  mend(device) {
    const slot = this.slots.get(device);
    slot.fault?.end();
    slot.fault = undefined;
  }

  wasWritten(device) {
    return this.writes.some((write) => write.device === device);
  }

  /** The calendar and the uptime move on, timers do not, and the devices wake in their power-on state. */
  sleep(seconds) {
    this.secondsSlept += seconds;
    vi.setSystemTime(Date.now() + seconds * 1000);
    for (const device of this.slots.keys()) device.reset();
  }

  async enterDriver(process, operation, file, value) {
    if (file.gone) refuse('ENODEV');
    if (file.fromMemory && operation === 'read') return String(file.read()).trim();
    const { device } = file;
    const slot = this.slots.get(device);
    const serve = async () => {
      const atStart = file.atStart?.();
      if (slot.fault?.strikes(operation, file.name)) await slot.fault.suffer();
      // A slow write takes effect as it ends, unless SIGKILL has cut it short.
      if (process.isKilled) refuse('EINTR');
      if (file.gone) refuse('ENODEV');
      if (operation === 'read') return String(file.read()).trim();
      file.write(value, atStart);
      this.writes.push({ t: this.now, device, text: `${file.name}=${value}` });
    };
    const lock = file.lock ?? (device.serialises ? 'chip' : undefined);
    return lock ? (slot.locks[lock] ??= new Semaphore(1)).hold(serve) : serve();
  }

  /** Starts the program that prints the reading of `device`. */
  captureProgram(device, timeLimit) {
    const { fault } = this.slots.get(device);
    const suffering = fault?.strikes('read', '') ? fault.suffer() : Promise.resolve();
    let kill;
    const killed = new Promise((resolve) => (kill = () => resolve({ failure: 'it was stopped' })));
    const timer = setTimeout(kill, timeLimit * 1000);
    const result = suffering.then(
      () => ({ output: String(device.reading) }),
      () => ({ failure: 'it exited with 1' }),
    );
    return { kill, ended: Promise.race([result, killed]).finally(() => clearTimeout(timer)) };
  }

  /** Runs the program that drives `device`. Like the daemon's own launcher, it resolves to why that failed. */
  async runProgram(process, device, value, timeLimit) {
    const { fault } = this.slots.get(device);
    const suffering = fault?.strikes('write', '') ? fault.suffer() : Promise.resolve();
    const late = new Promise((resolve) => setTimeout(resolve, timeLimit * 1000, 'it was stopped at its time limit'));
    const failure = await Promise.race([suffering.catch(() => 'it exited with 1'), late]);
    if (failure || process.isKilled) return failure;
    device.run(value);
    this.writes.push({ t: this.now, device, text: `${device.program} ${value}` });
  }
}
