import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { boot, resultIn } from '../kernel/lab.js';
import { makeTree, PROJECT } from '../support/files.js';
import { DAEMON_DEB, dpkgStatus, writeUpgrade } from './debs.js';

const COOLING = { cap: 1000000, duty: 200, mode: 1, state: 1 };
const UNTOUCHED = { cap: 1800000, duty: 90, mode: 2, state: 0 };

let output;
const result = (name) => resultIn(output, name);

beforeAll(async () => {
  const debs = makeTree({ status: dpkgStatus() });
  copyFileSync(DAEMON_DEB, debs.path('thermanagerd.deb'));
  writeUpgrade(debs.path('upgrade.deb'));
  const shares = { project: PROJECT, usr: '/usr', debs: debs.root, kernels: join(PROJECT, '.cache/kernel') };
  output = await boot('6.12-amd64', '../../packages/guest/init', shares);
});

test('without a config the unit is enabled, and not even "systemctl start" runs anything', () => {
  expect(result('install')).toMatchObject({
    UnitFileState: 'enabled',
    ActiveState: 'inactive',
    ConditionResult: 'no',
    seen: [UNTOUCHED],
    output: expect.stringContaining('Nothing runs until there is a config'),
  });
});

test('with a config that came later, it cools inside its sandbox, with the flags in /etc/default', () => {
  expect(result('config')).toMatchObject({ ActiveState: 'active', program: 'first', settings: COOLING });
  expect(result('config').log).toMatch(/^Waking on thermal netlink and uevents/m);
});

test('an upgrade on a hot machine runs the new program, and no output changes meanwhile', () => {
  expect(result('upgrade')).toMatchObject({ ActiveState: 'active', program: 'upgraded', level: 1, seen: [COOLING] });
  expect(result('upgrade').log).not.toMatch(/Restored/);
});

test('a crash after the upgrade is restored and restarted as ever', () => {
  expect(result('crash')).toMatchObject({ ActiveState: 'active', settings: COOLING });
});

test.each([
  ['upgrade with a broken config', /thermanager\.xml[^]*refuses the config, so the old daemon keeps running/],
  ['upgrade against policy', /policy-rc.d forbids a restart/],
])('an %s keeps the old daemon, and says why', (name, reason) => {
  const { MainPID } = result('crash');
  expect(result(name)).toMatchObject({ MainPID, seen: [COOLING], output: expect.stringMatching(reason) });
});

test('a removal stops the service and hands back, even if policy-rc.d forbids stopping', () => {
  expect(result('removal against policy')).toMatchObject({ MainPID: '0', settings: UNTOUCHED });
  // This shows that the watch sees changes.
  expect(result('removal against policy').seen).toEqual(expect.arrayContaining([COOLING, UNTOUCHED]));
});

test("the npm package's service runs on through an install and a purge", () => {
  const { before, ...after } = result('npm unit');
  expect(after).toMatchObject({ MainPID: before, program: 'node', UnitFileState: 'enabled', seen: [COOLING] });
  expect(after.output).toMatch(/stays in charge/);
});

test('an install starts the daemon if there is a config', () => {
  expect(result('install with a config')).toMatchObject({ UnitFileState: 'enabled', program: 'first' });
});

test('a purge hands back, and leaves only the config', () => {
  expect(result('purge')).toMatchObject({ ActiveState: 'inactive', settings: UNTOUCHED, links: '', config: true });
});
