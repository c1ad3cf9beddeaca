/** @module-tag daemon */
import { readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { boardConfig, extraControl, TEMP } from '../support/board.js';
import { cli, eventually, start } from '../support/cli.js';
import { asLogcat, CONFIG, phone, startLogd } from './android/phone.js';

const shows = (logd, pattern) => eventually(() => expect(logd.logcat()).toMatch(pattern));

/** A config whose `echo` logs these values once the board is hot. */
function echoing(values) {
  const hot = values.join('</value><value resource="say">');
  return boardConfig({ resources: '<resource name="say" type="echo"/>', rest: extraControl('say', 'cool', hot) });
}

test('each line reaches logd with its priority, the tag and the time, and is still printed', async () => {
  const tree = phone();
  const logd = await startLogd(tree);
  const before = Date.now();
  const daemon = start(tree.runArgs);
  await shows(logd, /^I\/thermanager: cpu starts at level 1[^]*^D\/thermanager: cpu = 1200000/m);
  tree.write(TEMP, 106000);
  await shows(logd, /^F\/thermanager: .*halt armed/m);
  tree.write(TEMP, 40000);
  await shows(logd, /^W\/thermanager: .*halt cancelled/m);
  tree.write(CONFIG, '<thermanager>');
  daemon.child.kill('SIGHUP');
  await shows(logd, /^E\/thermanager: Reload failed/m);

  const { stderr } = await daemon.stop();
  const printed = stderr.trimEnd().replace(/^\S+ \S+ (critical: |error: |warning: )?/gm, '');
  await eventually(() => expect(logd.entries().map(({ text }) => text)).toEqual(printed.split('\n')));
  for (const { buffer, thread, time } of logd.entries()) {
    expect([buffer, thread]).toEqual([0, daemon.child.pid % 65536]);
    expect(time).toBeGreaterThanOrEqual(before);
    expect(time).toBeLessThanOrEqual(Date.now());
  }
});

test.each([
  ['cannot load', (tree) => tree.write(CONFIG, '<thermanager>'), /^E\/thermanager: .*thermanager\.xml:1/m],
  ['is missing', (tree) => rmSync(tree.path(CONFIG)), /^E\/thermanager: Cannot read the config.*\nE.*Check the path/m],
])('a config that %s is told to logcat and to the terminal', async (_, spoil, told) => {
  const tree = phone();
  const logd = await startLogd(tree);
  spoil(tree);
  expect(await cli(tree.runArgs)).toMatchObject({ code: 2, stderr: expect.stringMatching(/^Error: /m) });
  await shows(logd, told);
});

test('so is having no config at all', async () => {
  const tree = phone();
  const logd = await startLogd(tree);
  rmSync(tree.path(CONFIG));
  expect((await cli(['run', '--root', tree.root])).code).toBe(2);
  await shows(logd, /^E\/thermanager: There is no config/);
});

test('a logd that starts late gets the earlier lines with their own times, and one that restarts gets the rest', async () => {
  const tree = phone();
  const daemon = start(tree.runArgs);
  await tree.becomesDriven();
  const lateAt = Date.now();
  const first = await startLogd(tree);
  await shows(first, /^D\/thermanager: Starting with[^]*cpu = 1200000/);
  expect(first.entries()[0].time).toBeLessThan(lateAt);

  await first.crash();
  tree.write(TEMP, 90000);
  await eventually(() => expect(daemon.stderr).toMatch(/cpu level 1 -> 2/));
  const second = await startLogd(tree);
  await shows(second, /cpu level 1 -> 2/);
  expect(second.logcat()).not.toMatch(/Starting with/);
});

test('a logd that stands still holds up neither the cooling nor the stop', async () => {
  const tree = phone();
  tree.write(CONFIG, echoing(Array.from({ length: 2000 }, (_, index) => `line-${index}`)));
  const logd = await startLogd(tree);
  logd.child.kill('SIGSTOP');
  const daemon = start(tree.runArgs);
  await tree.followsHeat();
  expect((await daemon.stop()).code).toBe(0);
  expect(tree.isHandedBack()).toBe(true);
});

test('of too many lines for an absent logd the latest are kept, and the rest are counted', async () => {
  const tree = phone();
  tree.write(CONFIG, echoing(Array.from({ length: 700 }, (_, index) => `line-${index}`)));
  const daemon = start(tree.runArgs);
  await eventually(() => expect(daemon.stderr).toContain('line-699'));
  const logd = await startLogd(tree);
  // A new line makes it try again at once.
  tree.write(TEMP, 90000);
  await shows(logd, /line-699[^]*cpu level 1 -> 2/);
  const { stderr } = await daemon.stop();
  await eventually(() => {
    const [, dropped] = /^W\/thermanager: (\d+) log lines were dropped/.exec(logd.logcat());
    expect(Number(dropped) + logd.entries().length - 1).toBe(stderr.trimEnd().split('\n').length);
  });
});

test('a line that is too long for an entry is split between characters', async () => {
  const tree = phone();
  const value = '🔥'.repeat(1500);
  tree.write(CONFIG, echoing([value]));
  const logd = await startLogd(tree);
  start(tree.runArgs);
  await eventually(() => expect(logd.entries().reduce((all, { text }) => all + text, '')).toContain(value));
});

test("without logd, each line is one write to the kernel's logger", async () => {
  const tree = phone();
  tree.write('dev/log/main', '');
  const daemon = start(tree.runArgs);
  await tree.becomesDriven();
  expect((await daemon.stop()).code).toBe(0);
  const entries = [...readFileSync(tree.path('dev/log/main'), 'utf8').matchAll(/(.)([^\0]*)\0([^\0]*)\0/gsy)];
  const lines = entries.map(([, level, tag, text]) => asLogcat({ level: level.charCodeAt(0), tag, text }));
  expect(lines.join('\n')).toMatch(/^D\/thermanager: Starting with[^]*^I\/thermanager: cpu starts at level 1/m);
});

test('a Linux that runs beside Android keeps to its own log and to /run', async () => {
  const tree = phone();
  tree.write('run/.keep', '');
  tree.write('dev/log/main', '');
  start(tree.runArgs);
  await tree.becomesDriven();
  expect([tree.read('dev/log/main'), tree.read('run/thermanager/state.json')]).toEqual([
    '',
    expect.stringMatching(/cpu/),
  ]);
});
