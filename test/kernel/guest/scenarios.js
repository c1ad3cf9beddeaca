import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { copyFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { release } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  CAP,
  deviceNamed,
  read,
  report,
  setHung,
  setTemperature,
  settings,
  settingsOnce,
  until,
  write,
} from './machine.js';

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
const processState = (pid) => /\) (\S) /.exec(read(`/proc/${pid}/stat`))[1];
const stuckThreads = (pid) =>
  readdirSync(`/proc/${pid}/task`).filter((id) => read(`/proc/${pid}/task/${id}/wchan`) === 'read_shell').length;
let daemon;

async function startDaemon(...args) {
  const child = spawn('thermanager', ['/project/bin/run.js', 'run', ...args]);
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

function startDrill() {
  const child = spawn('node', ['/project/bin/run.js', 'drill', '--json'], { stdio: ['ignore', 'pipe', 'inherit'] });
  let stdout = '';
  child.stdout.on('data', (text) => (stdout += text));
  return { child, finished: new Promise((resolve) => child.on('close', (status) => resolve({ status, stdout }))) };
}

/** Each scenario starts with fresh hardware at `temperature`. */
function scenario(name, temperature, steps, ...parameters) {
  return report(name, async () => {
    loadModule(`temp=${temperature}`, ...parameters);
    try {
      return { ...(await steps()), log: daemon?.log };
    } catch (error) {
      return { failed: error.message, log: daemon?.log };
    } finally {
      setHung(false);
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
  const { status, stderr } = command('restore');
  return { before, crashed, status, stderr, restored: await settingsOnce({ cap: 1800000 }) };
});

await scenario('hung zone', 40000, async () => {
  const config = '/etc/two-zones.xml';
  const twoZones = read(CONFIG)
    .replace('<resources>', '<resources><resource name="case" type="tz" zone="lab-case"/>')
    .replace('</thermanager>', '<configuration sensor="case"/></thermanager>');
  writeFileSync(config, twoZones, { mode: 0o644 });
  await startDaemon(config, '--interval', '100');
  await settingsOnce(COOL);
  setHung(true);
  await until(() => daemon.log.includes('sensor case lost'));
  const modeReader = spawn('cat', [`${deviceNamed('thermal', 'type', 'lab-case')}/mode`]);
  setTemperature(80000);
  const hot = await settingsOnce(HOT);
  write(config, twoZones.replace('>200<', '>210<'));
  process.kill(daemon.pid, 'SIGHUP');
  const reloaded = await settingsOnce({ duty: 210 });

  setTemperature(40000);
  await settingsOnce(COOL);
  // The kernel reports the exit only once the last thread has left the driver.
  process.kill(daemon.pid, 'SIGTERM');
  await until(() => processState(daemon.pid) === 'Z');
  const stopped = { settings: settings(), records: readdirSync('/run/thermanager') };
  const modeReaderState = processState(modeReader.pid);
  setHung(false);
  return { hot, reloaded, stopped, modeReaderState, exit: await daemon.exited };
});

await scenario('killed beside a hung zone', 80000, async () => {
  await startDaemon('/etc/two-zones.xml', '--interval', '100');
  await settingsOnce({ cap: HOT.cap, mode: 1 });
  setHung(true);
  await until(() => stuckThreads(daemon.pid) > 0);
  process.kill(daemon.pid, 'SIGKILL');
  await until(() => processState(daemon.pid) === 'Z');
  const { status, stderr } = command('restore');
  return { status, stderr, restored: settings(), stuck: stuckThreads(daemon.pid) };
});

// The passive trip of lab-soc is at 75 °C and calls for state 2. The daemon asks for 1 from 60 °C, and 3 from 90.
await scenario(
  'governor',
  40000,
  async () => {
    const config = '/etc/early.xml';
    const early = read(CONFIG)
      .replace('trigger="75000" clear="70000"', 'trigger="60000" clear="55000"')
      .replace('lab-cooler', 'lab-cpu-throttle');
    writeFileSync(config, early, { mode: 0o644 });
    write(`${deviceNamed('thermal', 'type', 'lab-soc')}/policy`, 'step_wise');
    await startDaemon(config, '--interval', '100');
    setTemperature(65000);
    await settingsOnce(HOT);
    setTemperature(80000);
    const raised = settings().state;
    // The daemon reads back all its outputs together. Once it has put the fan right twice, it has seen the raise.
    for (let round = 0; round < 2; round++) {
      write(`${deviceNamed('hwmon', 'name', 'labfan')}/pwm1`, 10);
      await settingsOnce({ duty: HOT.duty });
    }
    const afterReadBack = settings().state;
    const hotStop = { exit: await daemon.stop(), state: settings().state };

    // This run finds the kernel's throttle in force. The kernel will not write again once it has lifted it.
    await startDaemon(config, '--interval', '100');
    setTemperature(95000);
    await settingsOnce({ duty: 255, state: 3 });
    setTemperature(40000);
    await settingsOnce({ duty: COOL.duty });
    const coldStop = { exit: await daemon.stop(), state: settings().state };
    return { raised, afterReadBack, hotStop, coldStop };
  },
  'governed=1',
);

await scenario('drill', 40000, async () => {
  const zone = deviceNamed('thermal', 'type', 'lab-soc');
  await startDaemon('--interval', '100');
  await settingsOnce(COOL);
  const drill = startDrill();
  const [{ status, stdout }, temp] = [await drill.finished, read(`${zone}/temp`)];

  const killDrill = async () => {
    const { child, finished } = startDrill();
    await until(() => read(`${zone}/temp`) !== '40000');
    child.kill('SIGKILL');
    await finished;
  };
  // The daemon is held still, so that only restore can have ended the emulation.
  process.kill(daemon.pid, 'SIGSTOP');
  await killDrill();
  const left = read(`${zone}/temp`);
  const restore = command('restore');
  const restored = { status: restore.status, stdout: restore.stdout, temp: read(`${zone}/temp`) };
  process.kill(daemon.pid, 'SIGCONT');

  await killDrill();
  await until(() => daemon.log.includes('abandoned drill'));
  const unattended = { temp: read(`${zone}/temp`), settings: await settingsOnce(COOL) };
  return { status, result: JSON.parse(stdout), temp, left, restored, unattended };
});

loadModule('temp=112000');
console.log('HALT EXPECTED');
spawn('thermanager', ['/project/bin/run.js', CONFIG], { stdio: 'inherit' });
await sleep(120_000);
