/** @module-tag slow */
import { chmodSync, existsSync } from 'node:fs';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Daemon } from '../../../src/core/daemon/daemon.js';
import { powerOff } from '../../../src/core/daemon/power-off.js';
import { loadConfig } from '../../../src/core/lint/load.js';
import { exposureOf } from '../../../src/core/system/linux/ownership.js';
import { runProgram as runRealProgram } from '../../../src/core/system/linux/programs.js';
import { RealSysfs } from '../../../src/core/system/linux/real-sysfs.js';
import { RealStateDirectory } from '../../../src/core/system/linux/real-state-directory.js';
import { boardConfig, boardFiles, CAP, DUTY, extraControl, TEMP } from '../../support/board.js';
import { eventually } from '../../support/cli.js';
import { makeTree } from '../../support/files.js';

afterEach(() => vi.unstubAllEnvs());

/** A tree with these files, and a way to run real child processes whose PATH holds the stand-ins and nothing else. */
function standInPrograms(files, standIns) {
  const tree = makeTree({ ...files, calls: '', 'bin/.keep': '' });
  for (const [name, ending] of Object.entries(standIns)) {
    const record = `line=${name}; for word; do line="$line [$word]"; done; echo "$line$THERMANAGER_VALUE" >>'${tree.path('calls')}'`;
    tree.write(`bin/${name}`, `#!/bin/sh\n${record}\n${ending}\n`);
    chmodSync(tree.path(`bin/${name}`), 0o755);
  }
  return {
    tree,
    // Every caller gets this PATH, so that a power-off still under way when the test ends finds no real program.
    runProgram: (command, seconds, env) => runRealProgram(command, seconds, { ...env, PATH: tree.path('bin') }),
    calls: () => tree.read('calls').split('\n').filter(Boolean),
  };
}

function startWithStandIns(xml, temperature, standIns) {
  const { tree, runProgram, calls } = standInPrograms({ ...boardFiles(temperature), 'config.xml': xml }, standIns);
  chmodSync(tree.path('config.xml'), 0o644);
  vi.stubEnv('PATH', tree.path('bin'));
  const logs = [];
  const host = {
    sysfs: new RealSysfs(tree.root),
    state: new RealStateDirectory(tree.root),
    runProgram,
    log: (_, message) => logs.push(message),
    report: () => undefined,
  };
  const daemon = new Daemon(host, { load: () => loadConfig(tree.path('config.xml')), interval: 0.02, haltDeadline: 2 });
  const finished = daemon.run();
  const stop = () => (daemon.stop(), finished);
  onTestFinished(stop);
  return { tree, logs, stop, calls };
}

describe('a halt', () => {
  // Where systemd-run has a stand-in, no backup timer runs, and so each call is the daemon's own.
  const powerOffs = (calls) => calls.filter((call) => !call.startsWith('systemd-run'));
  const AT_ONCE = boardConfig()
    .replace('delay="5"', '')
    .replace(/<mitigation name="fan" level="1"\/>(<mitigation name="cpu" level="3")/, '$1');

  test('asks in order first, forces after the deadline, and cools fully meanwhile', async () => {
    const { tree, calls, stop } = startWithStandIns(AT_ONCE, 110000, { systemctl: '', 'systemd-run': '' });
    await eventually(() => expect(calls()).toContain('systemctl [poweroff] [-i]'));
    tree.write(TEMP, 30000);
    await eventually(() =>
      expect(powerOffs(calls())).toEqual(['systemctl [poweroff] [-i]', 'systemctl [poweroff] [--force]']),
    );
    await stop();
    expect([tree.read(CAP), tree.read(DUTY)]).toEqual(['600000', '255']);
  });

  test('hands systemd a backup timer that the shutdown leaves alone, with the same PATH', async () => {
    const { tree, calls } = startWithStandIns(AT_ONCE, 110000, { systemctl: '', 'systemd-run': '' });
    const request = () => calls().find((call) => call.startsWith('systemd-run'));
    await eventually(() => expect(request()).toMatch(/DefaultDependencies=no.*\[wait\] \[2\]$/));
    expect(request()).toContain(`[--setenv=PATH=${tree.path('bin')}]`);
  });

  test('is forced by the backup timer when the daemon can do no more', async () => {
    const { calls, runProgram } = standInPrograms({}, { systemctl: 'exit 1', poweroff: '' });
    const gone = new Promise(() => undefined);
    const untilOrderly = (command, seconds) => (command[0] === 'systemctl' ? gone : runProgram(command, seconds));
    void powerOff(untilOrderly, 2, () => undefined);
    await eventually(() =>
      expect(calls()).toEqual([
        'systemctl [poweroff] [--force]',
        'systemctl [poweroff] [--force] [--force]',
        'poweroff [-f]',
        'poweroff [-f] [-n]',
      ]),
    );
  });

  test('goes on to the next way when one is missing or fails', async () => {
    const { calls, logs } = startWithStandIns(AT_ONCE, 110000, {
      poweroff: 'echo no init >&2; exit 1',
      'systemd-run': '',
    });
    await eventually(() => expect(logs.join('\n')).toMatch(/no other way/));
    expect(powerOffs(calls())).toEqual(['poweroff', 'poweroff [-f]', 'poweroff [-f] [-n]']);
    expect(logs.join('\n')).toMatch(/"poweroff" failed: it exited with 1/);
  });

  test('that no program could carry out is warned of at the start', async () => {
    const { logs } = startWithStandIns(boardConfig(), 40000, {});
    await eventually(() => expect(logs).toContainEqual(expect.stringMatching(/A halt would fail/)));
  });
});

describe('an intent', () => {
  const withIntent = (value) =>
    boardConfig({
      resources: '<resource name="app" type="intent">an.ACTION</resource>',
      rest: extraControl('app', '', value),
    });

  test('is broadcast without a shell, and without the extra when it is empty', async () => {
    const { tree, calls } = startWithStandIns(withIntent('hot; $(reboot) "x"'), 40000, { am: '' });
    await eventually(() => expect(calls()).toEqual(['am [broadcast] [-a] [an.ACTION]']));
    tree.write(TEMP, 80000);
    await eventually(() =>
      expect(calls()[1]).toBe('am [broadcast] [-a] [an.ACTION] [-e] [notice] [hot; $(reboot) "x"]'),
    );
  });

  test('that hangs does not hold up the loop', async () => {
    const waitForRelease = 'while [ ! -e "$PATH/release" ] && [ -d "$PATH" ]; do /bin/sleep 0.05; done';
    const { tree, calls } = startWithStandIns(withIntent('hot'), 40000, { am: waitForRelease });
    await eventually(() => expect(calls()).toHaveLength(1));
    tree.write(TEMP, 80000);
    await eventually(() => expect(tree.read(CAP)).toBe('1200000'));
    expect(calls()).toHaveLength(1);
    tree.write('bin/release', '');
    await eventually(() => expect(calls()).toHaveLength(2));
  });
});

describe('an exec', () => {
  const withExec = (attributes = '') =>
    boardConfig({
      resources: `<resource name="hook" type="exec" ${attributes}><arg>hook</arg><arg>a b; c</arg></resource>`,
      rest: extraControl('hook', 'cool', 'hot'),
    });

  test("gets its arguments and the value, and level 0's value on exit", async () => {
    const { calls, stop } = startWithStandIns(withExec(), 80000, { hook: '' });
    await eventually(() => expect(calls()).toHaveLength(1));
    await stop();
    await eventually(() => expect(calls()).toEqual(['hook [a b; c]hot', 'hook [a b; c]cool']));
  });

  test('is ended at its time limit', async () => {
    const { tree, logs } = startWithStandIns(withExec('timeout="100ms"'), 40000, {
      hook: '/bin/sleep 600; : >"$PATH/done"',
    });
    await eventually(() => expect(logs.join('\n')).toMatch(/hook: .*time limit of 0.1 s/));
    expect(existsSync(tree.path('bin/done'))).toBe(false);
  });

  test("is known to be exposed by its config's mode", () => {
    const tree = makeTree({ 'config.xml': '' });
    chmodSync(tree.path('config.xml'), 0o666);
    expect(exposureOf(tree.path('config.xml'))).toMatch(/config.xml (is writable by other users|belongs to user)/);
  });
});
