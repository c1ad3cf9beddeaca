// Runs each scenario on fresh hardware, with one daemon after the other.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, symlinkSync } from 'node:fs';
import { report, setHung, until } from './machine.js';

export const CONFIG = '/etc/thermanager.xml';
const DAEMONS = { thermanager: ['/project/bin/run.js'], thermanagerd: [] };

// Under its own name, so that the shutdown script can find it.
symlinkSync('/bin/node', '/bin/thermanager');
copyFileSync('/project/test/kernel/guest/lab.xml', CONFIG);
execFileSync('chmod', ['755', '/etc']);
execFileSync('chmod', ['644', CONFIG]);

const scenarios = [];
let program;
/** The one that was started last. */
export let daemon;

export const toolkit = (...args) => spawnSync('node', ['/project/bin/run.js', ...args], { encoding: 'utf8' });
/** A command of the program whose turn it is. */
export const daemonCommand = (...args) => spawnSync(program, [...DAEMONS[program], ...args], { encoding: 'utf8' });
export const loadModule = (...parameters) => execFileSync('insmod', ['/thermlab.ko', ...parameters]);

export async function startDaemon(...args) {
  const child = spawn(program, [...DAEMONS[program], 'run', ...args]);
  const exited = new Promise((resolve) => child.on('close', resolve));
  const running = (daemon = {
    log: '',
    pid: child.pid,
    exited,
    stop: (signal = 'SIGTERM') => (child.kill(signal), exited),
  });
  child.stderr.on('data', (text) => (running.log += text));
  await until(
    () => /Waking on|polling only/.test(running.log) || (args.includes('--no-events') && /starts at/.test(running.log)),
  );
}

export function scenario(name, temperature, steps, ...parameters) {
  scenarios.push([name, temperature, steps, ...parameters]);
}

export async function runScenarios() {
  for (program of Object.keys(DAEMONS)) {
    for (const [name, ...rest] of scenarios) await onFreshHardware(`${program}: ${name}`, ...rest);
  }
}

export function onFreshHardware(name, temperature, steps, ...parameters) {
  return report(name, async () => {
    loadModule(`temp=${temperature}`, ...parameters);
    try {
      return { ...(await steps()), log: daemon?.log };
    } catch (error) {
      return { failed: error.message, log: daemon?.log };
    } finally {
      if (existsSync('/sys/module/thermlab')) setHung(false);
      await daemon?.stop();
      daemon = undefined;
      spawnSync('rmmod', ['thermlab']);
    }
  });
}
