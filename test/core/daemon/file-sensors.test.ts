import { describe, expect, test, vi } from 'vitest';
import { boardConfig, boardFiles, extraControl } from '../../support/board.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const watching = (attributes, path, zeros = '000') =>
  boardConfig({
    resources: `<resource name="file" type="sysfs-ro" ${attributes}>${path}</resource><resource name="note" type="echo"/>`,
    rest: extraControl('note', 0, 1, 'file').replaceAll('000', zeros),
  });
const readingIn = (daemon) => daemon.loop.engine.sensors.get('file').value;

describe('field', () => {
  const THERMAL = '/proc/acpi/ibm/thermal';

  test.each([
    ['temperatures:\t45 -128 39 -5', 0, 45],
    ['temperatures:\t45 -128 39 -5', 1, NaN],
    ['temperatures:\t45 -128 39 -5', 3, -5],
    ['temperatures:\t45 -128 39 -5', 4, NaN],
    ['temp1=41.9,temp2=+52.5\r\ntemp3=63', 2, 63],
    ['4.55e+01 6.1E+01', 1, 61],
    ['45 −12', 1, -12],
  ])('in %j, field %i reads %d', async (text, field, reading) => {
    const machine = fakeMachine({ ...boardFiles(), [THERMAL]: text });
    expect(readingIn(await startDaemon(machine, watching(`field="${field}"`, THERMAL, '')))).toBe(reading);
  });

  test('a reload may pick another', async () => {
    const daemon = await startDaemon(fakeMachine({ ...boardFiles(), '/t': '1 2' }), watching('field="0"', '/t'));
    await daemon.reload(watching('field="1"', '/t'));
    expect(readingIn(daemon)).toBe(2);
  });
});

describe('max-age', () => {
  const HOUR = 3600;
  const setClock = (seconds) => vi.setSystemTime(Date.now() + seconds * 1000);

  async function startWithAge(age) {
    const machine = fakeMachine({ ...boardFiles(), '/run/t': 40000 });
    let stamp;
    const write = (ago = 0) => (stamp = Date.now() / 1000 - ago);
    write(age);
    machine.sysfs.modifiedAt = () => stamp;
    const daemon = await startDaemon(machine, watching('max-age="30s"', '/run/t'));
    const worksAfter = (seconds) => pass(seconds).then(() => !Number.isNaN(readingIn(daemon)));
    return { daemon, write, worksAfter };
  }

  test('a file fails once it is too old, and works when it is written again', async () => {
    const { daemon, write, worksAfter } = await startWithAge(10);
    expect([await worksAfter(19), await worksAfter(4)]).toEqual([true, false]);
    expect(daemon.logged(/\/run\/t: it was last written 3\d s ago, and its max-age is 30 s/)).toHaveLength(1);
    write();
    expect(await worksAfter(2)).toBe(true);
  });

  test.each([HOUR, -HOUR])('setting the clock by %i s neither ages it nor keeps it young', async (step) => {
    const { write, worksAfter } = await startWithAge(0);
    await pass(4.5);
    write();
    setClock(step);
    expect([await worksAfter(27), await worksAfter(7)]).toEqual([true, false]);
  });

  test('a date in the future counts only once a write has been seen', async () => {
    const { daemon, write, worksAfter } = await startWithAge(-HOUR);
    expect(daemon.logged(/lies in the future/)).toHaveLength(1);
    write(-HOUR - 1);
    expect([await worksAfter(2), await worksAfter(32)]).toEqual([true, false]);
  });

  test('an old file that is moved into its place is old', async () => {
    const { write, worksAfter } = await startWithAge(0);
    write(HOUR);
    expect(await worksAfter(2.5)).toBe(false);
  });
});
