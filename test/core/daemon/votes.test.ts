import { describe, expect, test, vi } from 'vitest';
import { restoreAfterCrash } from '../../../src/core/daemon/hand-back/restore.js';
import { boardConfig, boardFiles, CAP, DUTY, extraControl, TEMP, ZONE } from '../../support/board.js';
import { SLOW } from '../../support/slow.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const [AIR, KNOB] = ['/sys/air', '/sys/knob'];
const air = (attributes = '') => `<resource name="air" type="sysfs-ro" ${attributes}>${AIR}</resource>`;
const machineAt = (soc, other = 40000) =>
  fakeMachine({ ...boardFiles(soc), [AIR]: other, [KNOB]: 0, '/proc/uptime': '100.00 5.00' });
/** The board's thresholds watch `x`, which `resources` declares. */
const watching = (resources, options = {}) =>
  boardConfig({ ...options, resources }).replace('sensor="soc"', 'sensor="x"');
const union = (options = {}, member = '') =>
  watching(
    `${air()}<resource name="x" type="union"><resource name="soc" ${member}/><resource name="air"/></resource>`,
    options,
  );
/** The halting level caps harder than any other. */
const withHardestCap = (xml) => xml.replace(/(level="3"><value resource="cpu">)600000/, '$1300000');
const withPid = (type = 'type="pid" target="60000"') => `<thermanager>
  <resources>
    <resource name="soc" type="tz" zone="soc"/><resource name="fan" type="pwm" chip="nct6775" channel="pwm1"/>
  </resources>
  <control name="fan"><levels resource="fan" from="0" to="250" count="11"/></control>
  <governor sensor="soc" ${type}><actor control="fan"/></governor>
</thermanager>`;

/** The PID has wound up to its highest duty, and the temperature is back near its target. */
async function pidAtFullSpeed() {
  const machine = machineAt(62000);
  const daemon = await startDaemon(machine, withPid());
  await pass(600);
  expect(machine.sysfs.get(DUTY)).toBe('250');
  machine.sysfs.writes = [];
  return { machine, daemon, sysfs: machine.sysfs };
}

async function sleepFor(sysfs, seconds) {
  vi.setSystemTime(Date.now() + seconds * 1000);
  sysfs.set('/proc/uptime', `${100 + seconds + performance.now() / 1000} 5.00`);
}

describe('a union', () => {
  test('keeps the last reading of a member that fails, until it is back', SLOW, async () => {
    const { sysfs, ...machine } = machineAt(90000);
    const daemon = await startDaemon({ sysfs, ...machine }, union());
    sysfs.set(TEMP, '');
    await pass(600);
    expect(sysfs.writesTo(CAP)).toEqual(['600000']);
    expect(daemon.logs).toEqual([expect.stringMatching(/^lost soc: .*still counts in its union/)]);
    sysfs.set(TEMP, 40000);
    await pass(2.1);
    expect(sysfs.get(CAP)).toBe('1800000');
  });

  test.each([
    ['its resource', union({ sensor: 'optional="true"' })],
    ['its place in the union', union({}, 'optional="true"')],
  ])('drops one after 10 s if %s is optional', async (_, xml) => {
    const machine = machineAt(90000);
    await startDaemon(machine, xml, { interval: 0.1 });
    machine.sysfs.set(TEMP, '');
    await pass(9.9);
    expect(machine.sysfs.get(CAP)).toBe('600000');
    await pass(0.3);
    expect(machine.sysfs.get(CAP)).toBe('1800000');
  });

  test('leaves out one that was never read, and is lost when all are', async () => {
    const machine = machineAt('');
    await startDaemon(machine, union());
    await pass(60);
    expect(machine.sysfs.get(CAP)).toBe('1800000');
    machine.sysfs.set(AIR, '');
    await pass(12.1);
    expect(machine.sysfs.get(CAP)).toBe('600000');
  });

  test('keeps that reading through a reload and a crash', async () => {
    const machine = machineAt(90000);
    const first = await startDaemon(machine, union());
    machine.sysfs.set(TEMP, '');
    await pass(3);
    await first.reload(union());
    await first.kill();
    await startDaemon(machine, union());
    await pass(60);
    expect(new Set(machine.sysfs.writesTo(CAP))).toEqual(new Set(['600000']));
  });
});

describe('a lost sensor', () => {
  test('at a level that caps and halts keeps the cap, and loses the halt until it is back', async () => {
    const machine = machineAt(110000);
    const daemon = await startDaemon(machine, withHardestCap(boardConfig({ watcher: 'grace="2s"' })));
    machine.sysfs.set(TEMP, '');
    await pass(60);
    expect(machine.sysfs.writesTo(CAP)).toEqual(['300000']);
    expect(daemon.events.map(({ event }) => event).filter((event) => event.startsWith('halt'))).toEqual([
      'halt-armed',
      'halt-cancelled',
    ]);
    machine.sysfs.set(TEMP, 110000);
    await pass(7.1);
    expect(daemon.eventsOf('halt')).toHaveLength(1);
  });

  test("does not mask another's halt with a higher protective level", async () => {
    const xml = boardConfig({
      resources: air(),
      rest: '<configuration sensor="air"><threshold trigger="90000" clear="80000"><mitigation name="cpu" level="4"/></threshold></configuration>',
    }).replace('<mitigation level="3">', '<mitigation level="4"><value resource="cpu">600000</value></mitigation>$&');
    const machine = machineAt(40000, '');
    const daemon = await startDaemon(machine, xml);
    await pass(11);
    machine.sysfs.set(TEMP, 110000);
    await pass(7.1);
    expect([daemon.levelOf('cpu'), daemon.eventsOf('halt').length]).toEqual([4, 1]);
  });

  test('finds its PID where it left it', SLOW, async () => {
    const { sysfs } = await pidAtFullSpeed();
    sysfs.set(TEMP, '');
    await pass(13);
    sysfs.set(TEMP, 62000);
    await pass(30);
    expect(sysfs.writes).toEqual([]);
  });

  test('with a long interval is tried again within the grace, and ever more rarely after it', SLOW, async () => {
    const machine = machineAt(40000);
    const { sysfs } = machine;
    await startDaemon(machine, boardConfig({ sensor: 'interval="30min"' }));
    await pass(1799);
    sysfs.set(TEMP, '');
    await pass(8);
    sysfs.set(TEMP, 40000);
    await pass(1000);
    expect(sysfs.writesTo(DUTY)).toEqual(['100']);
    sysfs.set(TEMP, '');
    await pass(7200);
    expect(sysfs.reads[TEMP]).toBeLessThan(150);
  });

  test.each([
    ['-128000 in a plain file', `<resource name="x" type="sysfs-ro">${AIR}</resource>`, 1000],
    ['-128 in whole degrees', `<resource name="x" type="sysfs-ro" unit="C">${AIR}</resource>`, 1],
    ['-128 under thresholds in whole degrees', `<resource name="x" type="sysfs">${AIR}</resource>`, 1],
    ['-1280 in tenths, behind an alias', `${air()}<resource name="x" type="alias" resource="air"/>`, 10],
  ])('is what %s is', async (_, resources, perDegree) => {
    const xml = watching(resources).replace(
      /(trigger|clear)="(\d+)000"/g,
      (_, name, celsius) => `${name}="${celsius * perDegree}"`,
    );
    const machine = machineAt(40000, 80 * perDegree);
    const daemon = await startDaemon(machine, xml);
    machine.sysfs.set(AIR, -128 * perDegree);
    await pass(13);
    expect(machine.sysfs.writesTo(CAP)).toEqual(['1200000', '600000']);
    expect(daemon.eventsOf('sensor-lost')).toHaveLength(1);
  });

  test.each([
    ['a current', '<resource name="x" type="sysfs-ro">/sys/current_now</resource>'],
    [
      'a sensor whose min allows it',
      '<resource name="x" type="sysfs-ro" min="-200000">/sys/current_now</resource>'.replace('current_now', 'air'),
    ],
  ])('is not what %s that reads -128000 is', async (_, resources) => {
    const machine = machineAt(40000, -128000);
    machine.sysfs.set('/sys/current_now', -128000);
    const daemon = await startDaemon(machine, watching(resources));
    expect([daemon.levelOf('cpu'), daemon.eventsOf('sensor-lost')]).toEqual([0, []]);
  });

  test('is named when it is an alias whose range was left', async () => {
    const machine = machineAt(80000);
    const daemon = await startDaemon(
      machine,
      watching('<resource name="x" type="alias" resource="soc" max="110000"/>'),
    );
    for (const reading of [127000, 80000]) {
      machine.sysfs.set(TEMP, reading);
      await pass(2.1);
    }
    expect(daemon.events.filter(({ sensor }) => sensor)).toMatchObject([
      { event: 'sensor-lost', sensor: 'x' },
      { event: 'sensor-recovered', sensor: 'x' },
    ]);
    expect(daemon.logs).toEqual([expect.stringMatching(/^lost x: it reads 127000.*Unprotected by it: cpu, fan/)]);
  });
});

describe('two controls on one fan', () => {
  test.each([
    ['under one name', 'fan', ''],
    ['under two names', 'twin', '<resource name="twin" type="pwm" chip="nct6775" channel="pwm1"/>'],
    ['by two selectors', 'twin', '<resource name="twin" type="pwm" chip="nct6775" channel="pwm1" device="hwmon0"/>'],
    ['through a deadband', 'calm', '<resource name="calm" type="deadband" resource="fan" size="5"/>'],
  ])('%s leave it at the higher duty', async (_, name, resource) => {
    const machine = machineAt(95000);
    const { sysfs } = machine;
    await startDaemon(machine, boardConfig({ resources: air() + resource, rest: extraControl(name, 60, 140, 'air') }));
    for (const reading of ['', 40000, 80000]) {
      sysfs.set(AIR, reading);
      await pass(13);
    }
    expect(new Set(sysfs.writesTo(DUTY))).toEqual(new Set(['255']));
    sysfs.set(TEMP, 40000);
    await pass(2.1);
    expect(sysfs.get(DUTY)).toBe('140');
  });
});

describe('a reload at 95 °C', () => {
  const mistyped = '<resource name="x" type="tz" zone="sco"/>';
  const withAir = (xml) =>
    xml
      .replace('</resources>', `${air()}$&`)
      .replace(
        '</thermanager>',
        '<configuration sensor="air"><threshold><mitigation name="cpu" level="0"/></threshold></configuration>$&',
      );

  test('is refused if no sensor of the new config can be read', async () => {
    const machine = machineAt(95000);
    const daemon = await startDaemon(machine);
    await daemon.reload(watching(mistyped));
    await pass(1);
    expect(daemon.logged(/^error: Reload failed[^]*no thermal zone of type "sco"/)).toHaveLength(1);
    machine.sysfs.set(TEMP, 40000);
    await pass(2.1);
    expect(machine.sysfs.writesTo(CAP)).toEqual(['600000', '1800000']);
  });

  test.each([
    ['a sensor', withAir(watching(mistyped))],
    [
      'a sensor, and renames its control',
      withAir(watching(mistyped)).replace(/(control|mitigation) name="cpu"/g, '$1 name="speed"'),
    ],
    [
      "a union's hot member",
      watching(
        `${air()}${mistyped.replace('"x"', '"y"')}<resource name="x" type="union"><resource name="y"/><resource name="air"/></resource>`,
      ),
    ],
  ])('that mistypes %s lowers nothing', async (_, xml) => {
    const machine = machineAt(95000);
    const daemon = await startDaemon(machine, union());
    await daemon.reload(xml);
    await pass(60);
    expect(daemon.logged(/Reloaded/)).toHaveLength(1);
    expect([machine.sysfs.writesTo(CAP), machine.sysfs.writesTo(DUTY)]).toEqual([['600000'], ['255']]);
  });

  test('goes on cooling while a sensor of the new config hangs', async () => {
    const machine = machineAt(40000);
    const daemon = await startDaemon(machine, boardConfig(), { interval: 0.1 });
    machine.sysfs.fault = (_, path) => (path === AIR ? 'hang' : undefined);
    await daemon.reload(watching(air().replace('name="air"', 'name="x"')));
    machine.sysfs.set(TEMP, 95000);
    await pass(0.2);
    expect(machine.sysfs.get(CAP)).toBe('600000');
  });
});

describe('a start', () => {
  test('waits for its only sensor', async () => {
    const machine = machineAt(80000);
    const files = machine.sysfs.remove(ZONE);
    const daemon = await startDaemon(machine);
    await pass(3);
    machine.sysfs.plug(ZONE, files);
    await pass(0.6);
    expect(machine.sysfs.get(CAP)).toBe('1200000');
    expect(daemon.logs).toEqual([expect.stringMatching(/^warning: No sensor has a reading yet. Waiting up to 10 s/)]);
  });

  test.each([
    ['a SIGKILL', async () => undefined],
    ['a SIGKILL that damaged the state file', async ({ state }) => state.write('state.json', '{')],
    [
      "a SIGKILL and the service's restore",
      (machine) => restoreAfterCrash({ ...machine, log: () => undefined }, false, { keepVotes: true }),
    ],
  ])('after %s runs on and protects, though its only sensor fails', async (_, aftermath) => {
    const machine = machineAt(95000);
    await (await startDaemon(machine)).kill();
    await aftermath(machine);
    machine.sysfs.set(TEMP, '');
    machine.sysfs.writes = [];
    const daemon = await startDaemon(machine);
    expect(machine.sysfs.get(CAP)).toBe('600000');
    await pass(60);
    expect([daemon.outcome, machine.sysfs.writesTo(CAP)]).toEqual([undefined, ['600000']]);
  });

  test.each([
    [82000, '600000'],
    [72000, '1200000'],
    [40000, '1800000'],
  ])('after a crash at 95 °C keeps what %i is still inside the band of', async (reading, cap) => {
    const machine = machineAt(95000);
    await (await startDaemon(machine)).kill();
    machine.sysfs.set(TEMP, reading);
    await startDaemon(machine);
    expect(machine.sysfs.writesTo(CAP)).toEqual(['600000', cap]);
  });

  test('after two crashes without a reading between them still knows its band', async () => {
    const machine = machineAt(95000);
    await (await startDaemon(machine)).kill();
    machine.sysfs.set(TEMP, '');
    await (await startDaemon(machine)).kill();
    machine.sysfs.set(TEMP, 82000);
    await startDaemon(machine);
    expect(machine.sysfs.get(CAP)).toBe('600000');
  });

  test('after a crash carries on with its PID', async () => {
    const { machine, daemon, sysfs } = await pidAtFullSpeed();
    await daemon.kill();
    await startDaemon(machine, withPid());
    await pass(30);
    expect(sysfs.writesTo(DUTY)).toEqual(['250']);
  });

  describe('after a halt has fired', () => {
    async function restartAt(reading, meanwhile = () => undefined) {
      const machine = machineAt(110000);
      machine.sysfs.set('/proc/sys/kernel/random/boot_id', 'first');
      const xml = withHardestCap(boardConfig());
      const first = await startDaemon(machine, xml);
      await pass(5.1);
      await first.stop();
      machine.sysfs.set(TEMP, reading);
      meanwhile(machine);
      const second = await startDaemon(machine, xml);
      await pass(1);
      return [second.eventsOf('halt').length, machine.sysfs.get(CAP)];
    }
    const asLastRelease = ({ state }) => {
      const { version, halting, originals } = JSON.parse(state.read('state.json'));
      state.write('state.json', JSON.stringify({ version, halting, originals }));
    };

    test.each([100000, ''])('takes it up again at once at a reading of %j', async (reading) => {
      expect(await restartAt(reading)).toEqual([1, '300000']);
    });

    test('waits for a slow sensor, which may say that it has cooled', async () => {
      const slow = ({ sysfs }) => (sysfs.fault = (_, path) => (path === TEMP ? 400 : undefined));
      expect(await restartAt(40000, slow)).toEqual([0, '1800000']);
    });

    test('does so from a state file without votes too', async () => {
      expect(await restartAt(100000, asLastRelease)).toEqual([1, '300000']);
    });

    test('does not once the machine has cooled, or been booted again', async () => {
      expect(await restartAt(40000)).toEqual([0, '1800000']);
      expect(await restartAt(100000, ({ sysfs }) => sysfs.set('/proc/sys/kernel/random/boot_id', 'second'))).toEqual([
        0,
        '600000',
      ]);
    });
  });
});

describe('a sleep while a halt is armed', () => {
  const smoothed = watching('<resource name="x" type="smooth" resource="soc" time="60s"/>');

  test.each([
    ['an average', smoothed, 25000],
    ['a sensor with a long interval', boardConfig({ sensor: 'interval="1h"' }), 25000],
    ['a threshold that never clears', boardConfig().replace(' clear="95000"', ''), 25000],
    ['a sensor that fails on waking', boardConfig(), ''],
  ])('on %s powers nothing off', async (_, xml, reading) => {
    const machine = machineAt(110000);
    const daemon = await startDaemon(machine, xml);
    await pass(4.98);
    machine.sysfs.set(TEMP, reading);
    await sleepFor(machine.sysfs, 8 * 3600);
    await pass(60);
    expect([daemon.eventsOf('halt').length, daemon.eventsOf('halt-cancelled').length]).toEqual([0, 1]);
  });

  test('starts the countdown again on a machine that is still hot', async () => {
    const machine = machineAt(110000);
    const daemon = await startDaemon(machine, smoothed);
    await pass(3);
    await sleepFor(machine.sysfs, 5);
    await pass(7);
    expect(daemon.eventsOf('halt')).toMatchObject([{ t: expect.closeTo(9, 0) }]);
  });
});

describe('a reading that no working device bears out', () => {
  const halts = (daemon) => daemon.events.map(({ event }) => event).filter((event) => event.startsWith('halt'));
  const smoothed = (inner, time) =>
    watching(`${air()}${inner}<resource name="x" type="smooth" resource="y" time="${time}"/>`);
  const UNION = '<resource name="y" type="union"><resource name="soc"/><resource name="air"/></resource>';

  test.each([
    [40000, ['halt-armed', 'halt-cancelled']],
    [100000, ['halt-armed', 'halt']],
  ])(
    "of a union's failed member keeps its cap, and its halt only if the other is hot too (%i)",
    async (other, expected) => {
      const machine = machineAt(110000, other);
      const daemon = await startDaemon(machine, withHardestCap(union({ watcher: 'grace="1s"' })));
      machine.sysfs.set(TEMP, '');
      await pass(60);
      expect([halts(daemon), machine.sysfs.get(CAP)]).toEqual([expected, '300000']);
    },
  );

  test('does not climb to a halt through an average, even once the member is back', SLOW, async () => {
    const machine = machineAt(40000);
    const daemon = await startDaemon(machine, smoothed(UNION, '20s'), { interval: 0.1 });
    for (const [reading, seconds] of [
      [127000, 0.3],
      ['', 300],
      [40000, 300],
    ]) {
      machine.sysfs.set(TEMP, reading);
      await pass(seconds);
    }
    expect([halts(daemon), machine.sysfs.get(CAP)]).toEqual([[], '1800000']);
  });

  test.each(['', 100000])('arms no halt after a crash either, with the member at %j', async (reading) => {
    const [machine, xml] = [machineAt(40000), smoothed(UNION, '10s')];
    const first = await startDaemon(machine, xml, { interval: 0.1 });
    machine.sysfs.set(TEMP, 127000);
    await pass(0.3);
    machine.sysfs.set(TEMP, '');
    await pass(100);
    await first.kill();
    machine.sysfs.set(TEMP, reading);
    const second = await startDaemon(machine, xml);
    await pass(60);
    expect([halts(second), machine.sysfs.get(CAP)]).toEqual([[], '600000']);
  });

  test.each([
    [96000, []],
    [105000, ['halt-armed', 'halt']],
  ])('arms a cancelled halt again only at its trigger (%i)', async (other, expected) => {
    const machine = machineAt(110000);
    const daemon = await startDaemon(machine, union({ watcher: 'grace="1s"' }));
    machine.sysfs.set(TEMP, '');
    await pass(60);
    machine.sysfs.set(AIR, other);
    await pass(60);
    expect(halts(daemon)).toEqual(['halt-armed', 'halt-cancelled', ...expected]);
  });

  describe('is not what a hot average gives', () => {
    const xml = watching('<resource name="x" type="smooth" resource="soc" time="10s"/>', { watcher: 'grace="0s"' });

    test('after a crash that followed its halt', async () => {
      const machine = machineAt(110000);
      const first = await startDaemon(machine, xml);
      await pass(6);
      await first.kill();
      const second = await startDaemon(machine, xml);
      await pass(0.5);
      expect(halts(second)).toEqual(['halt-armed', 'halt']);
    });

    test('inside a union, after a crash', async () => {
      const machine = machineAt(110000);
      const inUnion = union({ watcher: 'grace="0s"' }).replace(
        /<resource name="x".*?"soc" \/>/,
        '<resource name="s" type="smooth" resource="soc" time="10s"/><resource name="x" type="union"><resource name="s"/>',
      );
      await (await startDaemon(machine, inUnion)).kill();
      machine.sysfs.set(TEMP, 100000);
      const second = await startDaemon(machine, inUnion);
      await pass(5.5);
      expect([halts(second), second.loop.engine.sensors.get('s').value]).toEqual([['halt-armed', 'halt'], 100000]);
    });

    test('after a reload that renames it and changes its time', async () => {
      const daemon = await startDaemon(machineAt(110000), xml);
      await pass(3);
      await daemon.reload(xml.replace('10s', '20s').replaceAll('"x"', '"w"'));
      await pass(2.5);
      expect(halts(daemon)).toEqual(['halt-armed', 'halt']);
    });
  });

  test('does not keep a restart from taking up the halt of a lower threshold', async () => {
    const machine = machineAt(40000, 125000);
    const higher = '<threshold trigger="120000" clear="115000"><mitigation name="cpu" level="3"/></threshold>';
    const xml = union({ watcher: 'grace="1s"' }).replace('</configuration>', `${higher}$&`);
    const first = await startDaemon(machine, xml);
    machine.sysfs.set(AIR, '');
    await pass(20);
    machine.sysfs.set(TEMP, 110000);
    await pass(8);
    await first.kill();
    machine.sysfs.set(TEMP, '');
    const second = await startDaemon(machine, xml);
    await pass(1);
    expect(halts(second)).toEqual(['halt-armed', 'halt']);
  });

  test('is not handed from a quick average to a slow one by a reload that renames and edits both', async () => {
    const average = (name, time) => `<resource name="${name}" type="smooth" resource="soc" time="${time}s"/>`;
    const both = (quick, slow, time) =>
      boardConfig({ resources: average(quick, time) + average(slow, 60 * time), sensor: 'interval="0.5s"' })
        .replace('sensor="soc"', `sensor="${slow}"`)
        .replace(
          '<configuration',
          `<configuration sensor="${quick}"><threshold><mitigation name="fan" level="1"/></threshold></configuration>$&`,
        );
    const machine = machineAt(50000);
    const daemon = await startDaemon(machine, both('a', 'b', 1));
    machine.sysfs.set(TEMP, 115000);
    await pass(5);
    await daemon.reload(both('c', 'd', 2));
    await pass(1);
    machine.sysfs.set(TEMP, 50000);
    await pass(60);
    expect(halts(daemon)).not.toContain('halt');
  });

  test('is shut out by a new max', async () => {
    const machine = machineAt(127000);
    const daemon = await startDaemon(machine, union());
    await daemon.reload(union({ sensor: 'max="120000"' }));
    await pass(60);
    expect([halts(daemon), machine.sysfs.get(CAP)]).toEqual([['halt-armed', 'halt-cancelled'], '1800000']);
  });

  test.each([
    [
      'a loss',
      async (machine, daemon) => (
        machine.sysfs.set(TEMP, ''),
        await pass(120),
        machine.sysfs.set(TEMP, 127000),
        daemon
      ),
    ],
    [
      'a crash',
      async (machine, daemon) => (
        await daemon.kill(),
        machine.sysfs.set(TEMP, 127000),
        startDaemon(machine, daemon.xml)
      ),
    ],
  ])('is what one glitch after %s makes of an average', async (_, interrupt) => {
    const machine = machineAt(60000);
    const first = await startDaemon(machine, smoothed('<resource name="y" type="alias" resource="soc"/>', '30s'), {
      interval: 0.1,
    });
    const daemon = await interrupt(machine, first);
    await pass(0.5);
    machine.sysfs.set(TEMP, 60000);
    await pass(60);
    expect(halts(daemon)).toEqual([]);
  });

  test('sets no halt that fires later, when the member is back and cold', SLOW, async () => {
    const machine = machineAt(40000);
    const daemon = await startDaemon(machine, smoothed(UNION, '10s').replace(' clear="95000"', ''), { interval: 0.1 });
    for (const [reading, seconds] of [
      [127000, 0.3],
      ['', 60],
      [40000, 400],
    ]) {
      machine.sysfs.set(TEMP, reading);
      await pass(seconds);
    }
    expect(halts(daemon)).toEqual([]);
  });

  test.each([
    ['a union whose other member died long ago', union()],
    ['an average', smoothed('<resource name="y" type="alias" resource="soc"/>', '2s')],
  ])('is not what a hot sensor that keeps coming and going gives %s', async (_, xml) => {
    const machine = machineAt(40000);
    const daemon = await startDaemon(
      machine,
      xml.replace('</resources>', '<resource name="z" type="alias" resource="air"/>$&'),
      { interval: 0.1 },
    );
    machine.sysfs.set(AIR, '');
    await pass(60);
    for (let round = 0; round < 30; round++) {
      machine.sysfs.set(TEMP, round % 2 ? '' : 120000);
      await pass(round % 2 ? 0.2 : 0.7);
    }
    expect(halts(daemon)).toEqual(['halt-armed', 'halt']);
  });

  test('is not what a kernel event makes of an average', async () => {
    const machine = machineAt(60000);
    const daemon = await startDaemon(machine, smoothed('<resource name="y" type="alias" resource="soc"/>', '1s'));
    await pass(1.9);
    machine.sysfs.set(TEMP, 120000);
    daemon.loop.readSoon();
    await pass(0.01);
    expect(daemon.loop.engine.sensors.get('x').value).toBeLessThan(62000);
  });
});

describe('a reload keeps the fan of a PID', () => {
  const twoPids = withPid().replace(
    '<governor',
    '<governor sensor="soc" type="pid" target="90000"><actor control="fan"/></governor>$&',
  );

  test.each([
    ['beside another on the same sensor', twoPids, twoPids],
    [
      'whose control is renamed',
      withPid(),
      withPid().replace('control name="fan"', 'control name="air"').replace('control="fan"', 'control="air"'),
    ],
  ])('%s', async (_, before, after) => {
    const machine = machineAt(62000);
    const daemon = await startDaemon(machine, before);
    await pass(600);
    machine.sysfs.writes = [];
    await daemon.reload(after);
    await pass(30);
    expect([machine.sysfs.get(DUTY), machine.sysfs.writes]).toEqual(['250', []]);
  });
});

test('a held vote keeps its meaning when a reload adds levels', async () => {
  const machine = machineAt(95000);
  const xml = boardConfig({ watcher: 'on-loss="hold"', resources: air(), rest: '<configuration sensor="air"/>' });
  const daemon = await startDaemon(machine, xml);
  machine.sysfs.set(TEMP, '');
  await pass(3);
  await daemon.reload(
    xml.replace('count="2"', 'count="11"').replaceAll('name="fan" level="1"', 'name="fan" level="10"'),
  );
  await pass(30);
  expect([daemon.levelOf('fan'), machine.sysfs.get(DUTY)]).toEqual([10, '255']);
});

test.each([
  [
    'a new optional member',
    union().replace('<resource name="air"/>', '$&<resource name="y" optional="true"/>'),
    '1800000',
  ],
  [
    'a member that was always absent',
    union().replace('name="x" type="union"', 'name="x" type="alias" resource="u"/><resource name="u" type="union"'),
    '1800000',
  ],
  ['a typo behind an alias', watching('<resource name="x" type="alias" resource="sco"/>'), '600000'],
])('a machine that cools after a reload with %s gets the cap that it should', async (_, xml, cap) => {
  const machine = machineAt(90000, '');
  const daemon = await startDaemon(machine, union());
  await daemon.reload(xml.replace('</resources>', '<resource name="y" type="tz" zone="absent"/>$&'));
  await pass(1);
  machine.sysfs.set(TEMP, 30000);
  await pass(30);
  expect([machine.sysfs.get(CAP), daemon.logged(/will not fall until .* sco/).length]).toEqual([
    cap,
    Number(cap === '600000'),
  ]);
});

test("a union's member that became the hot one, and fails after a crash, keeps the cap until it is back", async () => {
  const machine = machineAt(40000, 90000);
  const first = await startDaemon(machine, union());
  machine.sysfs.add({ [TEMP]: 92000, [AIR]: 40000 });
  await pass(3);
  await first.kill();
  machine.sysfs.set(TEMP, '');
  await startDaemon(machine, union());
  await pass(60);
  expect(machine.sysfs.get(CAP)).toBe('600000');
  machine.sysfs.set(TEMP, 40000);
  await pass(2.1);
  expect(machine.sysfs.get(CAP)).toBe('1800000');
});

test.each(['type="smooth" time="9s"', 'type="deadband" size="0"'])(
  '%s over an average is polled no faster far from a threshold',
  async (outer) => {
    const machine = machineAt(40000);
    await startDaemon(
      machine,
      watching(`<resource name="y" type="smooth" resource="soc" time="1s"/><resource name="x" ${outer} resource="y"/>`),
    );
    for (let second = 0; second < 100; second++) {
      machine.sysfs.set(TEMP, 40000 + (second % 3) * 1500);
      await pass(1);
    }
    expect(machine.sysfs.reads[TEMP]).toBeLessThan(55);
  },
);

test('a short failure now and then does not keep the average of a rippling sensor from halting', async () => {
  const machine = machineAt(60000);
  const daemon = await startDaemon(machine, watching('<resource name="x" type="smooth" resource="soc" time="30s"/>'), {
    interval: 0.1,
  });
  for (let second = 0; second < 80; second++) {
    machine.sysfs.set(TEMP, second % 20 === 10 ? '' : second % 4 === 3 ? 94000 : 125000);
    await pass(1);
  }
  expect(daemon.eventsOf('halt')).toHaveLength(1);
});

test('an armed halt whose level is renumbered keeps its cap and its deadline while its sensor fails', async () => {
  const machine = machineAt(110000);
  const xml = withHardestCap(boardConfig({ resources: air(), rest: '<configuration sensor="air"/>' }));
  const daemon = await startDaemon(machine, xml);
  machine.sysfs.set(TEMP, '');
  await pass(1);
  await daemon.reload(xml.replaceAll('level="3"', 'level="7"'));
  await pass(5);
  expect([machine.sysfs.writesTo(CAP), daemon.eventsOf('halt')]).toMatchObject([['300000'], [{ t: 5 }]]);
});
