/** @module-tag slow */
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { replayLog } from '../../support/trace.js';
import { fakeMachine, pass, startDaemon } from '../../support/virtual-daemon.js';

const RUNS = Number(process.env.AGREEMENT_RUNS ?? 120);
const DEVICES = ['a', 'b'];
/** In seconds: how exactly either finds the moment at which an average crosses an edge. */
const CROSSING_TOLERANCE = 0.025;
const SLOWEST_POLL = 2;

const members = (weight = '') => DEVICES.map((name) => `<resource name="${name}" ${weight}/>`).join('');
const seconds = (...choices) => fc.constantFrom(...choices).map((each) => `${each}s`);

/** The resources of a sensor `x`. */
const ofOneDevice = [
  fc.constant('<resource name="x" type="alias" resource="a"/>'),
  fc.constant('<resource name="x" type="alias" resource="a" max="100000"/>'),
  fc.constant('<resource name="x" type="alias" resource="a" interval="10s"/>'),
  fc.constant('<resource name="x" type="deadband" resource="a" size="7000"/>'),
  seconds(0.5, 3, 7).map((time) => `<resource name="x" type="smooth" resource="a" time="${time}"/>`),
];
const ofTwoDevices = [
  fc.constant(`<resource name="x" type="union">${members()}</resource>`),
  fc.constant(`<resource name="x" type="union">${members('optional="true"')}</resource>`),
  fc.constant(`<resource name="x" type="linear">${members('weight="0.5"')}</resource>`),
  seconds(1, 4).map(
    (time) => `<resource name="u" type="union">${members()}</resource>
      <resource name="x" type="smooth" resource="u" time="${time}"/>`,
  ),
  seconds(1, 4).map(
    (time) => `<resource name="s" type="smooth" resource="a" time="${time}"/>
      <resource name="x" type="linear"><resource name="s" weight="0.75"/><resource name="b" weight="0.25"/></resource>`,
  ),
];

const onLoss = fc
  .tuple(fc.constantFrom('protect', 'hold', 'release'), seconds(1.37, 10.13))
  .map(([policy, grace]) => `on-loss="${policy}" grace="${grace}"`);

const pace = fc.constantFrom('', 'hold="2.57s"', 'fall="0.73s"', 'hold="6.07s" fall="1.31s"');

/** Readings are whole degrees, and thresholds lie between them. */
const ladder = fc
  .tuple(onLoss, fc.integer({ min: 45, max: 70 }), fc.integer({ min: 1, max: 9 }))
  .map(([loss, first, band]) => {
    const thresholds = [1, 2, 3].map((level) => {
      const trigger = (first + 10 * (level - 1)) * 1000 + 130;
      return `<threshold trigger="${trigger}" clear="${trigger - band * 1000}"><mitigation name="cpu" level="${level}"/></threshold>`;
    });
    return `<configuration sensor="x" ${loss}><threshold><mitigation name="cpu" level="0"/></threshold>${thresholds.join('')}</configuration>`;
  });

const governor = fc
  .tuple(
    fc.constantFrom(
      'type="pid" target="65000">',
      'type="power-allocator" switch-on="55000" target="70000" sustainable-power="2500">',
      'type="step-wise" trigger="65130" clear="60130">',
      'type="bang-bang" trigger="65130" clear="60130">',
      'type="fair-share"><trip trigger="55130" clear="52130"/><trip trigger="75130" clear="72130"/>',
      'type="stairs"><step level="1" trigger="55130" clear="52130"/><step level="3" trigger="75130" clear="72130"/>',
      'type="curve"><point at="45130" level="0"/><point at="85130" level="4"/>',
    ),
    onLoss,
  )
  .map(([type, loss]) => `<governor sensor="x" ${loss} ${type}<actor control="fan"/></governor>`);

function configXml({ sensor, intervals, delay, watchers, paces = ['', ''] }) {
  const devices = DEVICES.map(
    (name, index) =>
      `<resource name="${name}" type="sysfs-ro" unit="mC" ${intervals[index] ?? ''}>/sys/${name}</resource>`,
  );
  const levels = (count, extra = () => '') =>
    Array.from(
      { length: count },
      (_, level) => `<mitigation level="${level}" power="${5000 - 1000 * level}">${extra(level)}</mitigation>`,
    ).join('');
  return `<thermanager>
    <resources>${devices.join('')}${sensor}<resource name="off" type="halt" delay="${delay}"/></resources>
    <control name="cpu" ${paces[0]}>${levels(4, (level) => (level === 3 ? '<value resource="off"/>' : ''))}</control>
    <control name="fan" ${paces[1]}>${levels(5)}</control>
    ${watchers.join('')}
  </thermanager>`;
}

const interval = fc.option(
  seconds(1, 2, 7, 60).map((time) => `interval="${time}"`),
  { freq: 2 },
);
const temperature = fc.integer({ min: 30, max: 108 }).map((celsius) => celsius * 1000);
const reading = fc.oneof({ arbitrary: temperature, weight: 6 }, fc.constantFrom('', -128000));

/** Rows of `[time, a, b]`. The first can be read, since the daemon's time starts with a reading. */
const rowsWith = (gap) =>
  fc
    .tuple(
      fc.tuple(temperature, temperature),
      fc.array(fc.tuple(gap, reading, reading), { minLength: 2, maxLength: 8 }),
    )
    .map(([first, later]) => {
      let time = 0;
      const rows = [[0, ...first], ...later.map(([step, ...values]) => [(time += step), ...values])];
      return [...rows, [time + 47.5, ...rows.at(-1).slice(1)]].map(([t, ...values]) => [
        Number(t.toFixed(3)),
        ...values,
      ]);
    });

const decisions = (events) =>
  events
    .filter(({ event }) => event === 'level' || event.startsWith('halt'))
    .map(({ t, event, control, to }) => ({ t, what: event === 'level' ? `${control}:${to}` : event }));

async function simulated(xml, rows) {
  const log = `time,${DEVICES.join(',')}\n${rows.map((row) => row.join(',')).join('\n')}\n`;
  return decisions((await replayLog(log, xml, { unit: 'raw' })).events);
}

/** With `wakes`, the daemon is made to poll as each row comes. Without, the daemon finds it by itself. */
async function run(xml, rows, wakes) {
  const filesOf = ([, ...values]) => Object.fromEntries(DEVICES.map((name, index) => [`/sys/${name}`, values[index]]));
  vi.useFakeTimers();
  try {
    const machine = fakeMachine(filesOf(rows[0]));
    const daemon = await startDaemon(machine, xml);
    for (const row of rows.slice(1)) {
      await pass(Math.round((row[0] - daemon.loop.t) * 1000) / 1000);
      machine.sysfs.add(filesOf(row));
      if (!wakes) continue;
      daemon.loop.nextPoll = performance.now() / 1000;
      daemon.loop.sleep.interrupt();
    }
    const { events } = daemon;
    await daemon.stop();
    return decisions(events);
  } finally {
    vi.useRealTimers();
  }
}

/** Each control's levels, and the halts, come in the same order and at nearly the same times. */
async function expectAgreement(xml, rows, { wakes, lag = 0 }) {
  const [expected, actual] = [await simulated(xml, rows), await run(xml, rows, wakes)];
  // A crossing in the last moment before a row or a halt may be found on either side of it.
  const delay = Number(/delay="(\d+)"/.exec(xml)[1]);
  const haltTimes = expected.filter(({ what }) => what === 'halt-armed').map(({ t }) => t + delay);
  const moments = [...rows.map(([time]) => time), ...haltTimes];
  const isRace = ({ t }) => moments.some((time) => t < time - 0.001 && t > time - CROSSING_TOLERANCE);
  if (wakes) fc.pre(![...expected, ...actual].some(isRace));
  for (const subject of ['cpu', 'fan', 'halt']) {
    const [ours, theirs] = [expected, actual].map((all) => all.filter(({ what }) => what.startsWith(subject)));
    expect(theirs.map(({ what }) => what)).toEqual(ours.map(({ what }) => what));
    const misses = theirs.filter(
      ({ t }, index) => t < ours[index].t - CROSSING_TOLERANCE || t > ours[index].t + lag + CROSSING_TOLERANCE,
    );
    expect(misses).toEqual([]);
  }
  return expected.map(({ what }) => what);
}

test('a daemon that sees each row as it comes takes the decisions of a replay, however sparse the rows', async () => {
  const config = fc.record({
    sensor: fc.oneof(...ofOneDevice, ...ofTwoDevices),
    intervals: fc.tuple(interval, interval),
    delay: fc.constantFrom(0, 2, 5),
    watchers: fc.tuple(ladder, fc.option(governor, { nil: '' })),
  });
  // No sum of these is a whole or half second, at which a timed read would race the row.
  const rows = rowsWith(fc.constantFrom(0.211, 1.211, 3.211, 8.211, 40.211));
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(config, rows, async (parts, rows) => {
      for (const what of await expectAgreement(configXml(parts), rows, { wakes: true })) seen.add(what);
    }),
    { numRuns: RUNS },
  );
  expect([...seen]).toEqual(expect.arrayContaining(['cpu:3', 'fan:4', 'halt', 'halt-cancelled']));
});

test('they agree on levels that fall slowly, and on voters that are switched', async () => {
  const switched = (voter) =>
    fc
      .tuple(voter, fc.constantFrom('', 'when="b" is="0"', 'when="b" is="1"'))
      .map(([text, when]) => text.replace('sensor="x"', `sensor="x" ${when}`));
  const config = fc.record({
    sensor: fc.oneof(...ofOneDevice.slice(0, -1)),
    intervals: fc.tuple(interval, interval),
    delay: fc.constantFrom(0, 2, 5),
    paces: fc.tuple(pace, pace),
    watchers: fc.tuple(switched(ladder), switched(ladder), switched(governor)),
  });
  const mains = (reading) => (reading > 0 ? (reading / 1000) % 2 : '');
  const rows = rowsWith(fc.constantFrom(0.211, 1.211, 3.211, 8.211, 40.211)).map((all) =>
    all.map(([time, a, b]) => [time, a, mains(b)]),
  );
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(config, rows, async (parts, rows) => {
      for (const what of await expectAgreement(configXml(parts), rows, { wakes: true })) seen.add(what);
    }),
    { numRuns: RUNS / 2 },
  );
  expect([...seen]).toEqual(expect.arrayContaining(['cpu:3', 'fan:4', 'halt']));
});

test('a daemon that only polls takes them too, at most one poll later', async () => {
  const config = fc.record({
    sensor: fc.oneof(...ofOneDevice),
    intervals: fc.tuple(interval),
    delay: fc.constantFrom(0, 2, 5),
    watchers: fc.tuple(ladder),
  });
  await fc.assert(
    fc.asyncProperty(config, rowsWith(fc.constantFrom(130.211, 400.211)), async (parts, rows) => {
      await expectAgreement(configXml(parts), rows, { wakes: false, lag: SLOWEST_POLL });
    }),
    { numRuns: RUNS / 3 },
  );
});

test.each([
  ['an average', '<resource name="x" type="smooth" resource="a" time="3s"/>', ''],
  ['an interval', '<resource name="x" type="alias" resource="a"/>', 'interval="2s"'],
])('heat between two sparse rows halts both, through %s', async (_, sensor, every) => {
  const halting =
    '<configuration sensor="x"><threshold trigger="70000" clear="60000"><mitigation name="cpu" level="3"/></threshold></configuration>';
  const xml = configXml({ sensor, intervals: [every], delay: 0, watchers: [halting] });
  const rows = [
    [0, 40000, 0],
    [0.2, 95000, 0],
    [8.1, 40000, 0],
    [30, 40000, 0],
  ];
  expect(await expectAgreement(xml, rows, { wakes: false, lag: SLOWEST_POLL })).toContain('halt');
});

test('a column that feeds an alias is read at the interval of the device behind it', async () => {
  const halting =
    '<configuration sensor="x"><threshold trigger="70000" clear="60000"><mitigation name="cpu" level="3"/></threshold></configuration>';
  const xml = configXml({
    sensor: '<resource name="x" type="alias" resource="a"/>',
    intervals: ['interval="4s"'],
    delay: 2,
    watchers: [halting],
  });
  const { summary } = await replayLog('time,x\n0,106000\n1,40000\n9,40000\n', xml, { unit: 'raw' });
  expect(summary.haltedAt).toBe(2);
});
