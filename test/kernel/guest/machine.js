// What the scripts inside the guest share. They write to the real /sys and power off, so nowhere else may they run.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

export const read = (path) => readFileSync(path, 'utf8').trim();
export const write = (path, value) => writeFileSync(path, String(value));

if (!read('/proc/cmdline').includes('thermlab_guest=1')) throw new Error('This runs only inside the QEMU guest.');

const PATIENCE_MS = 90_000;

export const CAP = '/sys/devices/system/cpu/cpufreq/policy1/scaling_max_freq';
export const setTemperature = (value) => write('/sys/module/thermlab/parameters/temp', value);
export const setHung = (hung) => write('/sys/module/thermlab/parameters/hung', Number(hung));

export function deviceNamed(kind, attribute, name) {
  const directories = readdirSync(`/sys/class/${kind}`).map((id) => `/sys/class/${kind}/${id}`);
  return directories.find((directory) => read(`${directory}/${attribute}`) === name);
}

export function settingFiles() {
  const fan = deviceNamed('hwmon', 'name', 'labfan');
  const cooler = deviceNamed('thermal', 'type', 'lab-cooler') ?? deviceNamed('thermal', 'type', 'lab-cpu-throttle');
  return { cap: CAP, duty: `${fan}/pwm1`, mode: `${fan}/pwm1_enable`, state: `${cooler}/cur_state` };
}

export function settings() {
  return Object.fromEntries(Object.entries(settingFiles()).map(([name, path]) => [name, Number(read(path))]));
}

/** The last stage of systemd's shutdown speaks through the kernel's log. */
export function showKernelLog() {
  write('/proc/sys/kernel/printk_devkmsg', 'on\n');
  write('/proc/sys/kernel/printk', 7);
}

export async function until(condition) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await sleep(50)) {
    try {
      if (condition()) return;
    } catch {
      // The device is away for the moment.
    }
  }
  throw new Error(`Gave up waiting for ${condition}`);
}

export async function settingsOnce(wanted) {
  await until(() => Object.entries(wanted).every(([name, value]) => settings()[name] === value));
  return settings();
}

/** Prints what a scenario saw, for the test outside to judge. */
export async function report(name, scenario) {
  const start = Date.now();
  const result = await scenario().catch((error) => ({ failed: error.message }));
  console.log(`RESULT ${JSON.stringify({ name, seconds: (Date.now() - start) / 1000, ...result })}`);
}
