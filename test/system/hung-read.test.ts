import { expect, test } from 'vitest';
import { boardConfig, boardFiles, CAP, extraControl, TEMP } from '../support/board.js';
import { cli, eventually, start } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { STARTS_DAEMON } from '../support/thermanagerd.js';
import { hangingCalls } from './hanging-calls.js';

function boardWithDeadChip() {
  const tree = makeTree({
    ...boardFiles(40000),
    'sys/class/hwmon/hwmon1/name': 'dead',
    'sys/class/hwmon/hwmon1/temp1_input': 'hang',
    'etc/thermanager.xml': boardConfig({
      resources: '<resource name="dead" type="hwmon" chip="dead" channel="temp1"/><resource name="log" type="echo"/>',
      rest: extraControl('log', 0, 1, 'dead'),
    }),
  });
  return { tree, options: { env: hangingCalls(tree) } };
}

test(
  'the daemon goes on beside a read that never returns, and SIGTERM still ends it cleanly',
  STARTS_DAEMON,
  async () => {
    const { tree, options } = boardWithDeadChip();
    const daemon = start(['run', '--root', tree.root], options);
    await eventually(() => expect(daemon.stderr).toMatch(/sensor dead lost: it has not answered/));
    tree.write(TEMP, 80000);
    await eventually(() => expect(tree.read(CAP)).toBe('1200000'));
    expect(await daemon.stop()).toMatchObject({ code: 0, signal: null });
    expect(tree.read(CAP)).toBe('2000000');
  },
);

test.each([
  ['', 'later'],
  ['max-age="1h"', 'later'],
  ['', 'at the start'],
  ['max-age="1h"', 'at the start'],
])('the daemon goes on beside a file on a mount that hangs: %s %s', STARTS_DAEMON, async (attributes, when) => {
  const tree = makeTree({ 'remote/t': 40000, t: 40000 });
  tree.write('mounts', `server:/export ${tree.path('remote')} nfs4 rw 0 0\n`);
  const file = (name, path, more = '') =>
    `<resource name="${name}" type="sysfs-ro" ${more}>${tree.path(path)}</resource>`;
  const resources = `${file('far', 'remote/t', attributes)}${file('near', 't')}<resource name="log" type="echo"/>`;
  const controls = ['far', 'near'].map((name) => extraControl('log', 0, 1, name, name)).join('');
  tree.write('c.xml', `<thermanager><resources>${resources}</resources>${controls}</thermanager>`);
  if (when === 'at the start') tree.write('unplugged', '');
  const daemon = start(['run', '--dry-run', '-c', tree.path('c.xml')], { env: hangingCalls(tree) });
  const log = () => daemon.stdout + daemon.stderr;
  await eventually(() => expect(log()).toMatch(`${when === 'later' ? 'far' : 'near'} starts at level 0`));
  tree.write('unplugged', '');
  await eventually(() => expect(log()).toMatch(/sensor far lost: it has not answered/));
  tree.write('t', 80000);
  await eventually(() => expect(log()).toMatch(/near level 0 -> 1/));
  expect(await daemon.stop()).toMatchObject({ code: 0, signal: null });
});

test.each([
  [['status', '--json'], 0, /"celsius": 40/],
  [['thermonitor', '--count', '1'], 0, /,40000,/],
  [['validate'], expect.any(Number), /failed-read/],
])('%j ends too, with what could be read', async (args, code, output) => {
  const { tree, options } = boardWithDeadChip();
  const result = await cli([...args, '-c', tree.path('etc/thermanager.xml'), '--root', tree.root], options);
  expect(result).toMatchObject({ code, signal: null, stdout: expect.stringMatching(output) });
});
