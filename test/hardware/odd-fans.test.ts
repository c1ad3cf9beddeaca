import { describe, expect, test } from 'vitest';
import { AppleSmcWithTwoFans } from '../support/drivers/applesmc.js';
import { fanAt, model, pwm, setUp } from '../support/fan-rig.js';
import { refuse } from '../support/drivers/device.js';
import { UNDO } from '../support/faults/bounds.js';
import { restoreOn, startOn, useModelledMachines } from '../support/faults/processes.js';
import { pass } from '../support/virtual-daemon.js';

useModelledMachines();

describe('an inverted fan', () => {
  const declared = (device, inverted = true) => pwm('fan', device, 'pwm1', `inverted="${inverted}"`);

  test.each([
    [200, 60, 200],
    [60, 200, 200],
  ])('found at %i and driven at %i is left at %i by restore', async (first, driven, left) => {
    const fan = model('InvertedManualFan', { speed: first });
    const { run, machine } = await setUp(fan).start(declared(fan), fanAt(driven));
    expect(fan.speed).toBe(driven);
    await run.kill();
    expect([await restoreOn(machine), fan.speed]).toEqual([true, left]);
  });

  test('is put back when someone writes the very number that the config has', async () => {
    const fan = model('InvertedManualFan');
    await setUp(fan).start(declared(fan), fanAt(200));
    fan.speed = 255 - 200;
    await pass(UNDO);
    expect(fan.speed).toBe(200);
  });

  test('is left in peace at duty 0, which its chip shows as mode 0, and is taken back from a true mode 0', async () => {
    const fan = model('InvertedNct6775');
    const rig = await setUp(fan).start(declared(fan), fanAt(0), fanAt(255));
    await pass(30);
    expect([rig.written(), rig.logs(), fan.driven[0].mode]).toEqual([['pwm1_enable=1', 'pwm1=255'], '', 0]);
    await rig.warmTo(65);
    fan.setMode(fan.driven[0], '0');
    await pass(UNDO);
    expect(fan.cooling).toBe(1);
  });

  test('is not handed back to the mode 0 that it was found in, nor put there while its duty fails', async () => {
    const fan = model('InvertedNct6775');
    fan.setMode(fan.driven[0], '0');
    const rig = await setUp(fan).start(declared(fan), fanAt(150), fanAt(200));
    const { setDuty } = fan;
    fan.setDuty = () => fan.setMode(fan.driven[0], 'refused');
    await rig.warmTo(65);
    await pass(20);
    expect(fan.speed).toBe(150);
    fan.setDuty = setDuty;
    expect([await rig.run.stop(), fan.speed]).toEqual([true, 200]);
  });

  test('runs at full speed when its chip refuses automatic mode', async () => {
    const fan = model('InvertedNct6775', { curveAscends: false });
    const rig = await setUp(fan).start(declared(fan), fanAt(100));
    expect([await rig.run.stop(), fan.cooling]).toEqual([false, 1]);
    expect(rig.logs()).toContain("the chip's own curve does not ascend, so it is left at full speed");
  });

  test('follows a reload that adds the attribute, and keeps what was first found', async () => {
    const fan = model('InvertedManualFan', { speed: 220 });
    const rig = await setUp(fan).start(declared(fan, false), fanAt(180));
    expect(fan.speed).toBe(75);
    await rig.run.reload(rig.config(declared(fan), fanAt(180)));
    await pass(10);
    expect(fan.speed).toBe(180);
    expect([await rig.run.stop(), fan.speed]).toEqual([true, 220]);
  });
});

describe.each([
  ['Thinkpad', 64, 'pwm1_enable=2'],
  ['ThinkpadAsRawFiles', 64, 'pwm1_enable=2'],
  ['ThinkpadThroughProc', 'level 2', 'fan=level auto'],
])('the watchdog of a %s', (name, slow, giveBack) => {
  async function running(settings, value = slow) {
    const fan = model(name, settings);
    const mode = name === 'ThinkpadAsRawFiles' ? [['fan-mode', 1]] : [];
    return { fan, ...(await setUp(fan).start(fan.declareOutput('fan'), [...mode, ...fanAt(value)])) };
  }

  test.each([0, 1, 6, 120])(
    'found at %i s is fed, saves the fan after a SIGKILL, and is restored',
    async (watchdog) => {
      const { fan, run, machine } = await running({ watchdog });
      machine.onTick = () => expect(fan.firmwareInCharge).toBe(false);
      await pass(200);
      machine.onTick = () => undefined;
      await run.kill();
      await pass(watchdog || 30);
      expect(fan.firmwareInCharge).toBe(true);
      expect([await restoreOn(machine), fan.watchdog]).toEqual([true, watchdog]);
    },
  );

  test('is armed before the fan is taken, and disarmed after it is back', async () => {
    const { run, written } = await running();
    expect(await run.stop()).toBe(true);
    expect([written()[0], ...written().slice(-2)]).toEqual(['fan_watchdog=30', giveBack, 'fan_watchdog=0']);
  });

  test('stays armed while the fan cannot be handed back', async () => {
    const { fan, run, machine } = await running();
    machine.break(fan, { only: 'write', error: 'EIO', file: name === 'ThinkpadThroughProc' ? 'fan' : '_enable' });
    expect([await run.stop(), fan.watchdog]).toEqual([false, 30]);
  });

  test('does not keep the fan from being driven when it cannot be armed', async () => {
    const { fan, run } = await running({ setWatchdog: () => refuse('EACCES') });
    expect([fan.level, fan.firmwareInCharge]).toEqual([2, false]);
    expect([await run.stop(), fan.firmwareInCharge]).toEqual([true, true]);
  });

  test('gives a fan that was found at a fixed level to the firmware', async () => {
    const { fan, run } = await running({ mode: 1, level: 1 });
    expect([await run.stop(), fan.firmwareInCharge, fan.watchdog]).toEqual([true, true, 0]);
  });

  test('is not touched without fan_control, which the log names, and the stop claims nothing', async () => {
    const { run, logs, written } = await running({ controlAllowed: false });
    await pass(60);
    // The driver accepts a plain duty outside manual mode, and does nothing.
    const isPlainDuty = (text) => name === 'ThinkpadAsRawFiles' && text.startsWith('pwm1=');
    expect([await run.stop(), written().filter((text) => !isPlainDuty(text))]).toEqual([true, []]);
    expect(logs()).toMatch(/fan cannot be driven: .*fan_control=1.*modprobe/);
    expect(logs()).not.toMatch(name === 'ThinkpadAsRawFiles' ? /full speed|Restored fan-mode/ : /full speed|Restored/);
  });
});

describe("a ThinkPad's config", () => {
  const PROC = (more = '') => `<resource name="fan" type="sysfs" ${more}>/proc/acpi/ibm/fan</resource>`;

  test.each([0, 1, 6, 90])('that writes "watchdog %i" keeps it until the stop', async (seconds) => {
    const fan = model('Thinkpad');
    const { run, machine } = await setUp(fan).start(PROC(), [...fanAt('level 2'), ...fanAt(`watchdog ${seconds}`)]);
    machine.onTick = () => expect([fan.watchdog, fan.firmwareInCharge]).toEqual([seconds, false]);
    await pass(100);
    machine.onTick = () => undefined;
    expect([await run.stop(), fan.watchdog, fan.firmwareInCharge]).toEqual([true, 0, true]);
  });

  const DOG = '<resource name="dog" type="sysfs">/sys/bus/platform/drivers/thinkpad_hwmon/fan_watchdog</resource>';

  test('that writes fan_watchdog after the duty has it fed', async () => {
    const fan = model('Thinkpad');
    const { machine } = await setUp(fan).start(pwm('fan', fan) + DOG, [...fanAt(64), ['dog', 8]]);
    machine.onTick = () => expect([fan.watchdog, fan.firmwareInCharge]).toEqual([8, false]);
    await pass(60);
    machine.onTick = () => undefined;
  });

  test('that writes 0 to fan_watchdog keeps it off', async () => {
    const fan = model('Thinkpad');
    const { written } = await setUp(fan).start(pwm('fan', fan) + DOG, [...fanAt(64), ['dog', 0]]);
    await pass(60);
    expect(written()).toEqual(['pwm1_enable=1', 'pwm1=64', 'fan_watchdog=0']);
  });

  test.each([
    ['level auto', 0],
    ['level 3', 30],
  ])('with on-exit="%s" leaves the watchdog at %i', async (value, watchdog) => {
    const fan = model('Thinkpad');
    const { run } = await setUp(fan).start(PROC(`on-exit="${value}"`), fanAt('level 2'));
    expect([await run.stop(), fan.watchdog]).toEqual([true, watchdog]);
  });

  test('with "auto" disarms it, and arms it again with the next duty', async () => {
    const fan = model('Thinkpad');
    const rig = await setUp(fan).start(pwm('fan', fan), fanAt('auto'), fanAt(200));
    for (const [celsius, expected] of [
      [65, [false, 30]],
      [35, [true, 0]],
      [65, [false, 30]],
    ]) {
      await rig.warmTo(celsius);
      expect([fan.firmwareInCharge, fan.watchdog]).toEqual(expected);
    }
  });
});

test.each([
  ['Thinkpad', 64],
  ['ThinkpadThroughProc', 'level 2'],
  ['ThinkpadThroughProc', 'level auto'],
])("the emergency level of a %s's firmware stands for a minute against %s", async (name, value) => {
  const fan = model(name);
  const { machine } = await setUp(fan).start(fan.declareOutput('fan'), fanAt(value));
  const usual = fan.cooling;
  await pass(20);
  Object.assign(fan, { mode: 1, level: 7 });
  machine.onTick = () => expect(fan.cooling).toBe(1);
  await pass(60);
  machine.onTick = () => undefined;
  await pass(30);
  expect(fan.cooling).toBe(usual);
});

describe('a Dell', () => {
  const both = (first, second) => [
    ['first', first],
    ['second', second],
  ];
  const declareBoth = (dell) => pwm('first', dell) + pwm('second', dell, 'pwm2');

  test('has the fan that is left out follow the driven one, without ever standing', async () => {
    const dell = model('DellSmm');
    const rig = await setUp(dell).start(pwm('fan', dell, 'pwm2'), fanAt(0), fanAt(255));
    expect([dell.biosControl, dell.states]).toEqual([false, [1, 0]]);
    await rig.warmTo(65);
    expect(dell.states).toEqual([2, 2]);
    await rig.warmTo(35);
    expect([dell.states, rig.logs()]).toEqual([[1, 0], '']);
  });

  test('keeps the BIOS off until its last fan is "auto"', async () => {
    const dell = model('DellSmm');
    const rig = await setUp(dell).start(declareBoth(dell), both('auto', 'auto'), both('auto', 128), both(255, 0));
    for (const [celsius, biosControl, states] of [
      [85, false, [2, 0]],
      [65, false, [2, 1]],
      [35, true, [1, 1]],
      [65, false, [2, 1]],
    ]) {
      await rig.warmTo(celsius);
      await pass(5);
      expect([celsius, dell.biosControl, dell.states]).toEqual([celsius, biosControl, states]);
    }
  });

  test.each(['stop', 'kill'])('gets mode 2 after every duty on a %s', async (ending) => {
    const dell = model('DellSmm');
    const { run, machine, written } = await setUp(dell).start(declareBoth(dell), both(255, 0));
    machine.break(dell, { delay: 0.3 });
    await run[ending]();
    expect([await restoreOn(machine), written().at(-1), dell.biosControl]).toEqual([true, 'pwm1_enable=2', true]);
  });

  test('has all fans at full speed if the BIOS does not take them back', async () => {
    const dell = model('DellSmm');
    const { run, machine } = await setUp(dell).start(pwm('fan', dell), fanAt(0));
    machine.break(dell, { only: 'write', error: 'EIO', file: '_enable' });
    expect([await run.stop(), dell.states]).toEqual([false, [2, 2]]);
  });

  test('has the other fan at full speed when an on-exit value keeps the BIOS off', async () => {
    const dell = model('DellSmm');
    const { run } = await setUp(dell).start(pwm('fan', dell, 'pwm1', 'on-exit="128"'), fanAt(0));
    expect([await run.stop(), dell.biosControl, dell.states]).toEqual([true, false, [1, 2]]);
  });

  test.each(['stop', 'kill'])('has only the other fan at full speed when one is kept through a %s', async (ending) => {
    const dell = model('DellSmm');
    const { run, machine } = await setUp(dell).start(pwm('fan', dell, 'pwm1', 'on-exit="keep"'), fanAt(0));
    await run[ending]();
    expect([await restoreOn(machine), dell.biosControl, dell.states]).toEqual([true, false, [0, 2]]);
  });

  test.each(['stop', 'kill'])('has two fans that are kept as they were after a %s', async (ending) => {
    const dell = model('DellSmm');
    const kept = declareBoth(dell).replaceAll('/>', 'on-exit="keep"/>');
    const { run, machine } = await setUp(dell).start(kept, both(128, 0));
    await run[ending]();
    expect([await restoreOn(machine), dell.states]).toEqual([true, [1, 0]]);
  });

  test('without a mode is said to be kept by its BIOS', async () => {
    const dell = model('DellSmmWithoutMode');
    const { logs } = await setUp(dell).start(pwm('fan', dell), fanAt(255));
    expect(logs()).toContain('fan may not obey: the BIOS keeps it');
  });
});

describe('a Mac', () => {
  const [left, right] = ['pwm1', 'pwm2'].map((channel) => pwm(channel, { chip: 'applesmc' }, channel));

  test('has each duty mapped on its own range, and loses no bit of the mask when writes are slow', async () => {
    const mac = new AppleSmcWithTwoFans();
    const rig = setUp(mac);
    rig.machine.break(mac, { only: 'write', delay: 0.5 });
    await rig.start(left + right, [
      ['pwm1', 0],
      ['pwm2', 100],
    ]);
    await pass(10);
    expect([mac.manual, mac.target, mac.second, rig.logs()]).toEqual([1, 1200, { manual: 1, target: 3000 }, '']);
    expect([await rig.run.stop(), mac.manual, mac.second.manual]).toEqual([true, 0, 0]);
  });

  test('goes back to its firmware after a reload from plain files to a pwm', async () => {
    const mac = model('AppleSmc');
    const rig = await setUp(mac).start(mac.declareOutput('fan'), [['fan-manual', 1], ...fanAt(3000)]);
    await rig.run.reload(rig.config(left, [['pwm1', 255]]));
    rig.machine.onTick = () => expect(mac.firmwareInCharge).toBe(false);
    await pass(10);
    rig.machine.onTick = () => undefined;
    expect([mac.rpm, await rig.run.stop(), mac.firmwareInCharge]).toEqual([6000, true, true]);
  });
});

describe('an RDNA3 card', () => {
  test('gets a flat curve within its range, and no stall is reported while it rests its fan', async () => {
    const card = model('AmdgpuRdna3', { celsius: 60 });
    const rig = await setUp(card).start(pwm('fan', card, 'pwm1', 'tach="fan1"'), fanAt(1), fanAt(128));
    expect(card.curve.join(' ')).toBe('25,15 44,15 63,15 81,15 100,15');
    await rig.warmTo(65);
    card.celsius = 40;
    await pass(60);
    expect([card.curve[0][1], card.cooling, rig.run.daemon.eventsOf('fan-stalled')]).toEqual([51, 0, []]);
  });

  test.each([
    ["its owner's curve", [20, 30, 50, 80, 100], true],
    ["the firmware's in place of a flat one", [20, 20, 20, 20, 20], false],
  ])('gets back %s from restore', async (_, percents, isKept) => {
    const curve = percents.map((percent, point) => [30 + point * 15, percent]);
    const card = model('AmdgpuRdna3', { curve, draft: [...curve] });
    const { run, machine } = await setUp(card).start(pwm('fan', card), fanAt(255));
    await run.kill();
    expect([await restoreOn(machine), card.curve]).toEqual([true, isKept ? curve : undefined]);
  });

  test('without overdrive is never written, and the log says why', async () => {
    const card = model('AmdgpuRdna3WithoutOverdrive');
    const { run, written, logs } = await setUp(card).start(pwm('fan', card), fanAt(255));
    expect([await run.stop(), written()]).toEqual([true, []]);
    expect(logs()).toContain('amdgpu.ppfeaturemask');
  });
});

describe('a Super I/O chip', () => {
  test.each(['Nct6775', 'It87'])('%s is silent at full duty, which it shows as mode 0', async (name) => {
    const fan = model(name);
    const { logs, written } = await setUp(fan).start(pwm('fan', fan), fanAt(255));
    await pass(60);
    expect([logs(), written()]).toEqual(['', ['pwm1_enable=1', 'pwm1=255']]);
  });

  test('that refuses automatic mode is at full speed until restore can give it its first duty and mode', async () => {
    const fan = model('It87', { tripsAscend: false });
    const { run, machine } = await setUp(fan).start(pwm('fan', fan), fanAt(100));
    expect([await run.stop(), fan.cooling]).toEqual([false, 1]);
    fan.tripsAscend = true;
    expect([await restoreOn(machine), fan.automatic, fan.duty]).toEqual([true, true, 70]);
  });
});

describe('the platform profile', () => {
  test("is its owner's at level 0, and the config's above", async () => {
    const profile = model('PlatformProfile', { profile: 'balanced' });
    const rig = await setUp(profile).start(profile.declareOutput('fan'), fanAt('balanced'), fanAt('balanced'));
    profile.profile = 'performance';
    await pass(60);
    expect([profile.profile, rig.logs()]).toEqual(['performance', '']);
    await rig.warmTo(65);
    expect(profile.profile).toBe('balanced');
    profile.profile = 'performance';
    await pass(UNDO);
    expect(profile.profile).toBe('balanced');
  });
});

test.each(['Thinkpad', 'DellSmm', 'AppleSmcAsPwm', 'AsusAsPwm'])(
  'inverted="true" does not stop the fan of a %s, whose controller sets speeds',
  async (name) => {
    const fan = model(name);
    await setUp(fan).start(fan.declareOutput('fan').replace('/>', ' inverted="true"/>'), fanAt(255));
    expect(fan.cooling).toBe(1);
  },
);

test("a ThinkPad's 65535 rpm is a failed read", async () => {
  const fan = model('Thinkpad');
  Object.defineProperty(fan, 'tachometer', { value: { read: () => 65535 } });
  const rig = setUp(fan);
  const watching = `<configuration sensor="rpm"><threshold trigger="9000" clear="8000"><mitigation name="fans" level="0"/></threshold></configuration>`;
  const config = rig.config(fan.hwmonResource('rpm', '', 'channel="fan1"') + pwm('fan', fan), fanAt(64));
  const { daemon } = await startOn(rig.machine, config.replace('</thermanager>', `${watching}$&`));
  await pass(3);
  expect(daemon.eventsOf('sensor-lost')).toMatchObject([{ sensor: 'rpm' }]);
});

describe('a RAPL limit', () => {
  test('that was off is enabled after its value, and disabled again by restore', async () => {
    const rapl = model('DisabledRapl');
    const { run, machine, written } = await setUp(rapl).start(rapl.declareOutput('fan'), fanAt(20e6));
    expect(written()).toEqual(['constraint_0_power_limit_uw=20000000', 'enabled=1']);
    await run.kill();
    expect([await restoreOn(machine), rapl.isEnabled, rapl.limit]).toEqual([true, false, 45e6]);
  });

  test('whose switch the config writes itself is left as the config says', async () => {
    const rapl = model('DisabledRapl');
    const file = `<resource name="on" type="sysfs">/sys/class/powercap/${rapl.id}/enabled</resource>`;
    const { written } = await setUp(rapl).start(rapl.declareOutput('fan') + file, [...fanAt(20e6), ['on', 0]]);
    await pass(30);
    expect(written()).toEqual(['constraint_0_power_limit_uw=20000000', 'enabled=0']);
  });

  test('that is locked is reported, seldom tried again, and no failure at the stop', async () => {
    const rapl = model('Rapl', { isLocked: true });
    const { run, logs } = await setUp(rapl).start(rapl.declareOutput('fan'), fanAt(20e6));
    await pass(60);
    let tries = 0;
    Object.defineProperty(rapl, 'isLocked', { get: () => ++tries > 0 });
    await pass(120);
    expect(tries).toBeLessThanOrEqual(5);
    expect(logs()).toContain('the firmware has locked this limit');
    expect(await run.stop()).toBe(true);
  });
});

test("the emergency level of a ThinkPad's firmware stands against a plain pwm1 too", async () => {
  const fan = model('Thinkpad');
  fan.mode = 1;
  const bench = setUp(fan);
  const plain = `<resource name="fan" type="sysfs">${fan.paths.hwmon}/pwm1</resource>`;
  const { machine } = await bench.start(plain, fanAt(64));
  const usual = fan.cooling;
  await pass(20);
  fan.level = 7;
  machine.onTick = () => expect(fan.cooling).toBe(1);
  await pass(60);
  machine.onTick = () => undefined;
  await pass(30);
  expect([fan.cooling, usual < 1]).toEqual([usual, true]);
});
