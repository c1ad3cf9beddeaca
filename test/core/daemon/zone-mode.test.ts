import { expect, test } from 'vitest';
import { boardConfig, boardFiles, ZONE } from '../../support/board.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

test.each([10, 10.5, 11, 11.5])(
  'a zone that was found disabled is left so, though it was away for %d s across a reload',
  async (seconds) => {
    const machine = fakeMachine({ ...boardFiles(), [`${ZONE}/mode`]: 'disabled', '/other': 40000 });
    const { sysfs } = machine;
    const xml = boardConfig({
      resources: '<resource name="other" type="sysfs-ro">/other</resource>',
      rest: '<configuration sensor="other"><threshold><mitigation name="fan" level="0"/></threshold></configuration>',
    });
    const daemon = await startDaemon(machine, xml);
    await pass(5);
    const files = sysfs.remove(ZONE);
    await pass(3);
    await daemon.reload(xml);
    await pass(seconds);
    sysfs.plug(ZONE, { ...files, mode: 'disabled' });
    await pass(30);
    expect(sysfs.get(`${ZONE}/mode`)).toBe('enabled');
    await daemon.stop();
    expect(sysfs.get(`${ZONE}/mode`)).toBe('disabled');
  },
);
