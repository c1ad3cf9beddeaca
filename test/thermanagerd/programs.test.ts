/** @module-tag daemon */
import { spawn } from 'node:child_process';
import { chmodSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { boardConfig } from '../support/board.js';
import { commandFor, eventually, start } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { hotBoard } from '../support/hot-board.js';
import { countDescriptors, isRunning } from '../support/processes.js';
import { IS_SANITIZED } from '../support/thermanagerd.js';
import { expectSameFindings } from './programs-under-test.js';

function configRunning(words, attributes = '') {
  const args = words.map((word) => `<arg><![CDATA[${word}]]></arg>`).join('');
  return boardConfig({
    resources: `<resource name="probe" type="command" ${attributes}>${args}</resource>`,
    rest: '<configuration sensor="probe"/>',
  });
}

const shell = (script) => ['sh', '-c', script];

test.each([
  ['has no #!', ['./bare', 'a b', '$HOME'], /exited with 3: 2 a b \$HOME/],
  ['has no #! and is on the PATH', ['bare', 'a'], /exited with 3: 1 a/],
  ['is not there', ['./absent'], /The program .* of "probe" is not/],
  ['is not on the PATH', ['thermanager-absent'], /The program .* of "probe" is not/],
  ['names an interpreter that is not there', ['./orphan'], /The program .* of "probe" is not/],
  ['is not executable', ['./plain'], /permission denied/],
  ['is a directory', ['./sys'], /permission denied/],
  ['is ended by a signal', shell('echo dying >&2; kill -USR1 $$'), /ended by SIGUSR1: dying/],
  ['has much to say before it fails', shell('seq 30000 >&2; echo é last >&2; exit 255'), /with 255: .*30000 é last/],
  ['leaves a child with its pipes', shell('setsid sleep 2 & echo gone >&2; exit 1'), /exited with 1: gone/],
  ['reads its input', shell('cat; echo nothing came; exit 1'), /exited with 1: nothing came/],
  ['never stops printing', ['yes'], /more than 256 KiB/],
])('a program that %s is told of as under Node', async (_, words, message) => {
  const board = hotBoard();
  board.write('c.xml', configRunning(words, 'timeout="1min"'));
  makeTree({ bare: 'echo $# "$@"; exit 3', orphan: '#!/absent\n', plain: 'echo 1' }, board.root);
  for (const name of ['bare', 'orphan']) chmodSync(board.path(name), 0o755);
  const options = { cwd: board.root, env: { PATH: `${process.env.PATH}:${board.root}` } };
  const [{ findings }] = await expectSameFindings(['c.xml', '--root', board.root], options);
  expect(findings.map((finding) => finding.message).join('\n')).toMatch(message);
});

/** A daemon whose sensor is a shell script, which runs in the board's directory. */
function boardRunning(script, attributes = '') {
  const board = hotBoard();
  board.write('etc/thermanager.xml', configRunning(shell(`cd ${board.root}; ${script}`), attributes));
  return board;
}

test("a program has its own session, default signals, three descriptors, and not the daemon's socket", async () => {
  const board = hotBoard();
  // No shell comes in between, since one would tidy up.
  board.write('etc/thermanager.xml', configRunning(['sleep', '50'], 'timeout="1min"'));
  const env = { NOTIFY_SOCKET: board.path('notify'), KEPT: 'é=1' };
  const daemon = start([...board.runArgs, '--metrics', '0', '--metrics-file', board.path('t.prom')], { env });
  const childOf = (pid) => readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim();
  const pid = await eventually(() => {
    const child = childOf(daemon.child.pid);
    expect(readFileSync(`/proc/${child}/wchan`, 'utf8')).toMatch(/sleep/);
    return child;
  });
  const about = (file) => readFileSync(`/proc/${pid}/${file}`, 'utf8');
  // glibc, which only the sanitized builds use, leaves its own two signals ignored.
  const ignored = IS_SANITIZED ? '0+(180000000)?' : '0+';
  expect(about('status')).toMatch(new RegExp(`^SigBlk:\\s0+\\nSigIgn:\\s${ignored}$`, 'm'));
  expect(about('stat').split(' ').slice(4, 6)).toEqual([pid, pid]);
  expect(readdirSync(`/proc/${pid}/fd`)).toEqual(['0', '1', '2']);
  expect(about('environ').split('\0')).toContain('KEPT=é=1');
  expect(about('environ')).not.toContain('NOTIFY_SOCKET');
});

test('a later program gets no descriptor of the listener, the lock, a sensor, or whoever started the daemon', async () => {
  const board = boardRunning('(ls /proc/$$/fd >new; mv new seen); echo 1', 'interval="100ms"');
  const [program, ...args] = commandFor([...board.runArgs, '--metrics', '0']);
  const inherited = openSync(board.path('inherited'), 'w');
  const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'ignore', inherited] });
  onTestFinished(() => void child.kill('SIGKILL'));
  await board.followsHeat();
  board.write('seen', '');
  await eventually(() => expect(board.read('seen')).not.toBe(''));
  expect(board.read('seen')).toBe('0\n1\n2');
});

test('programs that end, fail or are stopped leave no descriptor and no zombie', async () => {
  const script = 'echo $$ >>runs; case $(($(wc -l <runs) % 4)) in 0) sleep 9;; 1) exit 1;; 2) kill $$;; esac; echo 1';
  const board = boardRunning(script, 'interval="100ms" timeout="200ms"');
  const { child } = start(board.runArgs);
  const runs = () => board.read('runs').split('\n');
  const descriptors = () => countDescriptors(child.pid, 'pipe');
  await board.becomesDriven();
  const before = descriptors();
  await eventually(() => expect(runs().length).toBeGreaterThan(12));
  const earlier = runs().slice(0, -1);
  await eventually(() => expect(descriptors()).toBeLessThanOrEqual(before));
  await eventually(() => expect(readdirSync('/proc').filter((pid) => earlier.includes(pid))).toEqual([]));
  expect(isRunning(child.pid)).toBe(true);
});
