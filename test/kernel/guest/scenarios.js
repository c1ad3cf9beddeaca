import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { release } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  CONFIG,
  daemon,
  daemonCommand,
  loadModule,
  onFreshHardware,
  runScenarios,
  scenario,
  startDaemon,
  toolkit,
} from './harness.js';
import { CAP, deviceNamed, read, setHung, setTemperature, settings, settingsOnce, until, write } from './machine.js';

const HOT = { cap: 1000000, duty: 200, mode: 1, state: 1 };
const COOL = { cap: 1800000, duty: 100, mode: 1, state: 0 };

const processState = (pid) => /\) (\S) /.exec(read(`/proc/${pid}/stat`))[1];
const stuckThreads = (pid) =>
  readdirSync(`/proc/${pid}/task`).filter((id) => read(`/proc/${pid}/task/${id}/wchan`) === 'read_shell').length;

function startDrill() {
  const child = spawn('node', ['/project/bin/run.js', 'drill', '--json'], { stdio: ['ignore', 'pipe', 'inherit'] });
  let stdout = '';
  child.stdout.on('data', (text) => (stdout += text));
  return { child, finished: new Promise((resolve) => child.on('close', (status) => resolve({ status, stdout }))) };
}

await onFreshHardware('status', 43000, async () => ({
  release: release(),
  status: JSON.parse(toolkit('status', '--json').stdout),
}));

await onFreshHardware('init', 40000, async () => {
  const checks = ['--strict', '--live', '/tmp/init.xml'];
  const results = [
    toolkit('init', '--output', '/tmp/init.xml'),
    toolkit('validate', ...checks),
    spawnSync('thermanagerd', ['check', ...checks]),
  ];
  return { codes: results.map(({ status }) => status) };
});

scenario('init', 40000, async () => {
  await startDaemon('/tmp/init.xml');
  setTemperature(115000);
  await until(() => settings().cap < 1800000);
  const hot = settings();
  return { hot, exit: await daemon.stop(), after: settings() };
});

scenario('hotplug', 40000, async () => {
  write('/tmp/note', '');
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

scenario('renumbering', 80000, async () => {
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

scenario('errors', 80000, async () => {
  await startDaemon();
  await settingsOnce(HOT);
  write('/sys/module/thermlab/parameters/error', 5);
  const lost = await settingsOnce({ cap: 600000, duty: 255, state: 3 });
  setTemperature(40000);
  write('/sys/module/thermlab/parameters/error', 0);
  return { lost, recovered: await settingsOnce(COOL) };
});

scenario('netlink', 40000, async () => {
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

scenario('uevent', 40000, async () => {
  await startDaemon('--interval', '1h');
  execFileSync('rmmod', ['thermlab']);
  await until(() => daemon.log.includes('sensor soc lost'));
  loadModule('temp=50000');
  await until(() => daemon.log.includes('sensor soc recovered'));
  return {};
});

scenario('sigkill', 80000, async () => {
  const before = settings();
  await startDaemon();
  await settingsOnce(HOT);
  await daemon.stop('SIGKILL');
  const crashed = settings();
  const { status, stderr } = daemonCommand('restore');
  return { before, crashed, status, stderr, restored: await settingsOnce({ cap: 1800000 }) };
});

scenario('hung zone', 40000, async () => {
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

scenario('killed beside a hung zone', 80000, async () => {
  await startDaemon('/etc/two-zones.xml', '--interval', '100');
  await settingsOnce({ cap: HOT.cap, mode: 1 });
  setHung(true);
  await until(() => stuckThreads(daemon.pid) > 0);
  process.kill(daemon.pid, 'SIGKILL');
  await until(() => processState(daemon.pid) === 'Z');
  const { status, stderr } = daemonCommand('restore');
  return { status, stderr, restored: settings(), stuck: stuckThreads(daemon.pid) };
});

// The passive trip of lab-soc is at 75 °C and calls for state 2. The daemon asks for 1 from 60 °C, and 3 from 90.
scenario(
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

scenario('drill', 40000, async () => {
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
  const restore = daemonCommand('restore');
  const restored = { status: restore.status, stdout: restore.stdout, temp: read(`${zone}/temp`) };
  process.kill(daemon.pid, 'SIGCONT');

  await killDrill();
  await until(() => daemon.log.includes('abandoned drill'));
  const unattended = { temp: read(`${zone}/temp`), settings: await settingsOnce(COOL) };
  return { status, result: JSON.parse(stdout), temp, left, restored, unattended };
});

await runScenarios();

loadModule('temp=112000');
console.log('HALT EXPECTED');
spawn('thermanager', ['/project/bin/run.js', CONFIG], { stdio: 'inherit' });
await sleep(120_000);
