import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { copyFileSync, symlinkSync } from 'node:fs';
import { release } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { CAP, deviceNamed, read, report, setTemperature, settings, settingsOnce, until, write } from './machine.js';

const CONFIG = '/etc/thermanager.xml';
const HOT = { cap: 1000000, duty: 200, mode: 1, state: 1 };
const COOL = { cap: 1800000, duty: 100, mode: 1, state: 0 };

// Under its own name, so that the shutdown script can find it.
symlinkSync('/bin/node', '/bin/thermanager');
copyFileSync('/project/test/kernel/guest/lab.xml', CONFIG);
execFileSync('chmod', ['755', '/etc']);
execFileSync('chmod', ['644', CONFIG]);

const command = (...args) => spawnSync('node', ['/project/bin/run.js', ...args], { encoding: 'utf8' });
const loadModule = (...parameters) => execFileSync('insmod', ['/thermlab.ko', ...parameters]);
let daemon;

async function startDaemon(...args) {
  const child = spawn('thermanager', ['/project/bin/run.js', 'run', ...args]);
  const exited = new Promise((resolve) => child.on('close', resolve));
  const running = (daemon = { log: '', stop: (signal = 'SIGTERM') => (child.kill(signal), exited) });
  child.stderr.on('data', (text) => (running.log += text));
  await until(
    () => /Waking on|polling only/.test(running.log) || (args.includes('--no-events') && /starts at/.test(running.log)),
  );
}

/** Each scenario starts with fresh hardware at `temperature`. */
function scenario(name, temperature, steps) {
  return report(name, async () => {
    loadModule(`temp=${temperature}`);
    try {
      return { ...(await steps()), log: daemon?.log };
    } catch (error) {
      return { failed: error.message, log: daemon?.log };
    } finally {
      await daemon?.stop();
      daemon = undefined;
      spawnSync('rmmod', ['thermlab']);
    }
  });
}

await scenario('status', 43000, async () => ({
  release: release(),
  status: JSON.parse(command('status', '--json').stdout),
}));

await scenario('init', 40000, async () => {
  const codes = [
    command('init', '--output', '/tmp/init.xml'),
    command('validate', '--strict', '--live', '/tmp/init.xml'),
  ];
  await startDaemon('/tmp/init.xml');
  setTemperature(115000);
  await until(() => settings().cap < 1800000);
  const hot = settings();
  return { codes: codes.map(({ status }) => status), hot, exit: await daemon.stop(), after: settings() };
});

await scenario('hotplug', 40000, async () => {
  await startDaemon();
  await settingsOnce(COOL);
  write('/sys/devices/system/cpu/cpu1/online', 0);
  setTemperature(80000);
  await until(() => daemon.log.includes('EBUSY'));
  write('/sys/devices/system/cpu/cpu1/online', 1);
  const hot = await settingsOnce(HOT);
  await sleep(5000);
  return { hot, note: read('/tmp/note') };
});

await scenario('renumbering', 80000, async () => {
  const zone = () => deviceNamed('thermal', 'type', 'lab-soc');
  await startDaemon();
  await settingsOnce(HOT);
  const before = zone();
  execFileSync('rmmod', ['thermlab']);
  loadModule('temp=80000', 'swapped=1');
  const again = await settingsOnce(HOT);
  setTemperature(40000);
  return { zones: [before, zone()], again, cool: await settingsOnce(COOL) };
});

await scenario('errors', 80000, async () => {
  await startDaemon();
  await settingsOnce(HOT);
  write('/sys/module/thermlab/parameters/error', 5);
  const lost = await settingsOnce({ cap: 600000, duty: 255, state: 3 });
  setTemperature(40000);
  write('/sys/module/thermlab/parameters/error', 0);
  return { lost, recovered: await settingsOnce(COOL) };
});

await scenario('netlink', 40000, async () => {
  const capAfterHeat = async (wait, ...flags) => {
    await startDaemon('--interval', '1h', ...flags);
    await settingsOnce(COOL);
    await sleep(1000);
    setTemperature(80000);
    await wait();
    const cap = Number(read(CAP));
    await daemon.stop();
    setTemperature(40000);
    return cap;
  };
  const withoutEvents = await capAfterHeat(() => sleep(6000), '--no-events');
  return { withoutEvents, withEvents: await capAfterHeat(() => settingsOnce(HOT)) };
});

await scenario('uevent', 40000, async () => {
  await startDaemon('--interval', '1h');
  execFileSync('rmmod', ['thermlab']);
  await until(() => daemon.log.includes('sensor soc lost'));
  loadModule('temp=50000');
  await until(() => daemon.log.includes('sensor soc recovered'));
  return {};
});

await scenario('sigkill', 80000, async () => {
  const before = settings();
  await startDaemon();
  await settingsOnce(HOT);
  await daemon.stop('SIGKILL');
  const crashed = settings();
  const { status } = command('restore');
  return { before, crashed, status, restored: await settingsOnce({ cap: 1800000 }) };
});

loadModule('temp=112000');
console.log('HALT EXPECTED');
spawn('thermanager', ['/project/bin/run.js', CONFIG], { stdio: 'inherit' });
await sleep(120_000);
