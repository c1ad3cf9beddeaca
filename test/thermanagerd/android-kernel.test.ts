/** @module-tag daemon */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { boardConfig, extraControl } from '../support/board.js';
import { commandFor, eventually } from '../support/cli.js';
import { temporaryFile } from '../support/files.js';
import { BUILD, IS_SANITIZED } from '../support/thermanagerd.js';
import { CONFIG, phone, startLogd } from './android/phone.js';
import { laterCalls, onOldKernel, underStrace } from './android/system-calls.js';

const ownWords = () => commandFor([], { program: 'thermanagerd' });

function launch([program, ...args]) {
  const child = spawn(program, args);
  onTestFinished(() => void child.kill('SIGKILL'));
  const running = { child, output: '', closed: once(child, 'close').then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (running.output += text));
  running.says = (pattern) => eventually(() => expect(running.output).toMatch(pattern));
  return running;
}

// The sanitizers' builds use glibc, and cannot be traced.
test.skipIf(IS_SANITIZED)('a busy life needs no system call that Linux 3.4 lacks', async () => {
  const kernel = onOldKernel(BUILD, ownWords());
  const run = (...args) => launch([...kernel.command(), ...args]);
  const tree = phone();
  const logd = await startLogd(tree);
  tree.write('sys/note', 0);
  const resources = `<resource name="note" type="sysfs">/sys/note</resource>
    <resource name="probe" type="command" timeout="30s"><arg>/bin/echo</arg><arg>80000</arg></resource>`;
  const configWith = (hot) => boardConfig({ resources, rest: extraControl('note', 0, hot, 'probe') });
  tree.write(CONFIG, configWith(1));
  expect(await run('check', tree.path(CONFIG), '--live', '--root', tree.root).closed).toBe(0);

  const killed = run(...tree.runArgs, '--metrics', '0', '--metrics-file', tree.path('metrics.prom'));
  await tree.followsHeat();
  await eventually(() => expect(tree.read('sys/note')).toBe('1'));
  await killed.says(/http:\S+\/metrics/);
  expect(await (await fetch(/http:\S+\/metrics/.exec(killed.output)[0])).text()).toMatch(/^thermanager_/m);
  await eventually(() => expect(tree.read('metrics.prom')).toMatch(/^thermanager_/m));
  tree.write(CONFIG, configWith(2));
  killed.child.kill('SIGHUP');
  await eventually(() => expect(tree.read('sys/note')).toBe('2'));
  await run(...tree.runArgs).says(/already running/);

  killed.child.kill('SIGKILL');
  await killed.closed;
  expect([await run(...tree.restoreArgs).closed, tree.isHandedBack()]).toEqual([0, true]);
  const stopped = run(...tree.runArgs);
  await tree.becomesDriven();
  stopped.child.kill('SIGTERM');
  expect([await stopped.closed, tree.isHandedBack()]).toEqual([0, true]);
  // Its clock is right, too.
  expect(Math.abs(Date.now() - logd.entries().at(-1).time)).toBeLessThan(600_000);

  const trace = kernel.trace();
  const called = new Set([...trace.matchAll(/\b\d+ +(\w+)\(/g)].map(([, name]) => name));
  expect([...called]).toEqual(expect.arrayContaining(['clone', 'futex', 'accept4', 'getdents64', 'sendto']));
  // strace follows the sensor's program too, and there every later call has failed.
  if (BUILD === 'x64') expect(trace).toMatch(/rseq\(.*ENOSYS.*INJECTED/);
  else expect([...laterCalls(BUILD).keys()].filter((name) => called.has(name))).toEqual([]);
  // musl asks for statx and clock_gettime64 first, and has to fall back.
  if (BUILD === 'armv7') expect([...called]).toEqual(expect.arrayContaining(['stat64', 'fstat64', 'clock_gettime']));
});

const refusing = (failures) => [...underStrace(temporaryFile('trace', ''), failures), ...ownWords()];
const claimsIn = (tree) => readdirSync(tree.path('dev/thermanager')).filter((name) => name.startsWith('lock-'));

test.runIf(BUILD === 'x64').each(['link', 'bind'])('where a policy refuses %s, a file is the lock', async (call) => {
  const tree = phone();
  const run = (...args) => launch([...refusing({ EACCES: [call] }), ...args]);
  const first = run(...tree.runArgs);
  await tree.becomesDriven();
  expect(claimsIn(tree).map((name) => statSync(tree.path(`dev/thermanager/${name}`)).isFile())).toEqual([true]);
  await run(...tree.runArgs).says(/already running/);
  first.child.kill('SIGKILL');
  await first.closed;
  expect([await run(...tree.restoreArgs).closed, tree.isHandedBack()]).toEqual([0, true]);
});

test.runIf(BUILD === 'x64' && process.getuid() === 0)(
  "a dead daemon's claim does not bind once another user's process, which /proc hides, has its number",
  async () => {
    const tree = phone();
    tree.write(`dev/thermanager/lock-${spawnSync('true').pid}-1`, '');
    // Root without CAP_KILL gets this answer for such a process.
    launch([...refusing({ EPERM: ['kill'] }), ...tree.runArgs]);
    await tree.becomesDriven();
  },
);
