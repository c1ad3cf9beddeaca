import { expect, test } from 'vitest';
import { boardConfig, boardFiles, CAP, DUTY, extraControl, MODE, TEMP, ZONE } from '../../support/board.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const KNOB = '/sys/knob';
const knob = `<resource name="knob" type="sysfs">${KNOB}</resource>`;

async function insideTheBand(xml = boardConfig()) {
  const machine = fakeMachine({ ...boardFiles(80000), [KNOB]: 123 });
  const daemon = await startDaemon(machine, xml);
  machine.sysfs.set(TEMP, 72000);
  await pass(3);
  machine.sysfs.writes = [];
  return { daemon, sysfs: machine.sysfs };
}

test('a threshold that is set stays set inside its band, and nothing is written', async () => {
  const { daemon, sysfs } = await insideTheBand();
  await daemon.reload(
    boardConfig().replaceAll('"cpu" type', '"big" type').replaceAll('resource="cpu"', 'resource="big"'),
  );
  await pass(10);
  expect(sysfs.writes).toEqual([]);
  sysfs.set(TEMP, 70000);
  await pass(2);
  expect(sysfs.writes).toEqual([[CAP, '1800000']]);
});

test('a changed value of the level in force is written, and nothing else', async () => {
  const { daemon, sysfs } = await insideTheBand();
  await daemon.reload(boardConfig().replace('1200000', '1100000'));
  expect(sysfs.writes).toEqual([[CAP, '1100000']]);
});

test.each([
  ['malformed XML', '<thermanager>'],
  ['an unknown sensor', boardConfig().replace('sensor="soc"', 'sensor="sco"')],
])('a config with %s is refused, and the old one goes on', async (_, xml) => {
  const { daemon, sysfs } = await insideTheBand();
  await daemon.reload(xml);
  expect(daemon.logged(/^error: Reload failed[^]*test\.xml:\d+:\d+/)).toHaveLength(1);
  sysfs.set(TEMP, 90000);
  await pass(2);
  expect(sysfs.writes).toEqual([[CAP, '600000']]);
});

test.each([
  ['is gone', boardConfig()],
  ['is no longer written', boardConfig({ resources: knob })],
  [
    'has no voter',
    boardConfig({
      resources: knob,
      rest: extraControl('knob', 200, 50, 'soc', 'new').replace(/<configuration[^]*/, ''),
    }),
  ],
])('an output that %s is handed back', async (_, xml) => {
  const { daemon, sysfs } = await insideTheBand(boardConfig({ resources: knob, rest: extraControl('knob', 200, 50) }));
  await daemon.reload(xml);
  await pass(10);
  expect(sysfs.writes).toEqual([[KNOB, '123']]);
});

test('an output that is spelt another way does not blip, and keeps its original', async () => {
  const xml = boardConfig({ resources: knob, rest: extraControl('knob', 200, 50) });
  const { daemon, sysfs } = await insideTheBand(xml);
  sysfs.set('/sys/link', { link: KNOB });
  await daemon.reload(xml.replace(KNOB, '/sys/link'));
  await pass(10);
  expect(sysfs.writesTo(KNOB)).toEqual(['50']);
  await daemon.stop();
  expect(sysfs.get(KNOB)).toBe('123');
});

test('a new on-exit counts', async () => {
  const { daemon, sysfs } = await insideTheBand();
  await daemon.reload(boardConfig({ fan: 'on-exit="200"' }));
  await daemon.stop();
  expect(sysfs.get(DUTY)).toBe('200');
});

test('an armed halt keeps its deadline', async () => {
  const daemon = await startDaemon(fakeMachine(boardFiles(110000)));
  await pass(3);
  await daemon.reload(boardConfig().replace('delay="5"', 'delay="60"'));
  await pass(3);
  expect(daemon.events.filter(({ event }) => event.startsWith('halt'))).toMatchObject([
    { t: 0, event: 'halt-armed' },
    { t: 5, event: 'halt' },
  ]);
});

test('an armed halt that is no longer asked for is cancelled', async () => {
  const daemon = await startDaemon(fakeMachine(boardFiles(110000)));
  await daemon.reload(boardConfig().replace('trigger="105000" clear="95000"', 'trigger="120000" clear="115000"'));
  await pass(10);
  expect(daemon.events.map(({ event }) => event).filter((event) => event.startsWith('halt'))).toEqual([
    'halt-armed',
    'halt-cancelled',
  ]);
});

test('a lost sensor keeps its vote and its grace', async () => {
  const { daemon, sysfs } = await insideTheBand();
  sysfs.set(TEMP, '');
  await pass(8);
  await daemon.reload(boardConfig());
  expect(sysfs.writes).toEqual([]);
  await pass(4);
  expect(sysfs.writes).toEqual([[CAP, '600000']]);
});

test('a threshold that gains a halt is not carried over as set', async () => {
  const harmless = boardConfig()
    .replace('<value resource="off"/>', '')
    .replace('trigger="105000" clear="95000"', 'trigger="90000" clear="86000"');
  const daemon = await startDaemon(fakeMachine(boardFiles(96000)), harmless);
  await daemon.reload(boardConfig());
  expect([daemon.levelOf('cpu'), daemon.eventsOf('halt-armed')]).toEqual([2, []]);
});

test('of two controls on one output, the one that wrote last still stands', async () => {
  const xml = boardConfig({
    rest: extraControl('cpu', 1800000, 1).replace('"75000" clear="70000"', '"99000" clear="98000"'),
  });
  const machine = fakeMachine();
  const daemon = await startDaemon(machine, xml);
  machine.sysfs.set(TEMP, 80000);
  await pass(3);
  await daemon.reload(xml.replace('1200000', '1100000'));
  expect(machine.sysfs.writesTo(CAP).slice(-2)).toEqual(['1200000', '1100000']);
});

test.each([72000, 'N/A'])('a renamed sensor that reads %s keeps its vote', async (reading) => {
  const { daemon, sysfs } = await insideTheBand();
  sysfs.set(TEMP, reading);
  await daemon.reload(boardConfig().replaceAll(/(name|sensor)="soc"/g, '$1="die"'));
  await pass(5);
  expect(sysfs.writes).toEqual([]);
});

test('an output that the level in force no longer writes is handed back', async () => {
  const { daemon, sysfs } = await insideTheBand();
  await daemon.reload(boardConfig({ resources: knob }).replace('"cpu">1200000', '"knob">7'));
  await pass(10);
  expect(sysfs.writes).toEqual([
    [KNOB, '7'],
    [CAP, '2000000'],
  ]);
});

test('a file that becomes a fan gets its first duty and mode back', async () => {
  const { daemon, sysfs } = await insideTheBand(
    boardConfig().replace(/type="pwm"[^>]*>/, `type="sysfs">${DUTY}</resource>`),
  );
  await daemon.reload(boardConfig());
  await daemon.stop();
  expect([sysfs.get(DUTY), sysfs.get(MODE)]).toEqual(['77', '5']);
});

test('paths that are corrected after a renumbering are taken as written', async () => {
  const other = ZONE.replace('0', '1');
  const withPaths = (soc, wifi) =>
    boardConfig({
      resources: `${knob}<resource name="wifi" type="tz">${wifi}</resource>`,
      rest: extraControl('knob', 0, 1, 'wifi'),
    }).replace('zone="soc" />', `>${soc}</resource>`);
  const machine = fakeMachine({ ...boardFiles(), [`${other}/type`]: 'wifi', [`${other}/temp`]: 30000, [KNOB]: 0 });
  const daemon = await startDaemon(machine, withPaths(ZONE, other));
  machine.sysfs.swap(ZONE, other);
  await daemon.reload(withPaths(other, ZONE));
  machine.sysfs.set(`${other}/temp`, 80000);
  await pass(3);
  expect([machine.sysfs.get(CAP), machine.sysfs.get(KNOB)]).toEqual(['1200000', '0']);
});

test('a reload asks for no more threads than the start did for the same config', async () => {
  const machine = fakeMachine();
  const asked = [];
  machine.sysfs.reserve = (calls) => asked.push(calls) > 0;
  const daemon = await startDaemon(machine);
  await daemon.reload(boardConfig());
  expect(asked).toEqual([asked[0], asked[0]]);
});
