import { expect, test } from 'vitest';
import { familyRequest, groupIn } from '../../../src/core/system/linux/netlink-messages.js';
import { RealSysfs } from '../../../src/core/system/linux/real-sysfs.js';
import { makeTree } from '../../support/files.js';

test('a path goes through a link and back out as the kernel would take it', async () => {
  const tree = makeTree({
    'sys/devices/adc/hwmon/hwmon1/name': 'adc',
    'sys/devices/adc/value': 42,
    'sys/class/hwmon/hwmon1': { link: '../../devices/adc/hwmon/hwmon1' },
  });
  expect(await new RealSysfs(tree.root).read('/sys/class/hwmon/hwmon1/../../value')).toBe('42');
});

test('a write replaces a longer value, and never makes a file', async () => {
  const tree = makeTree({ cap: 1800000 });
  const sysfs = new RealSysfs(tree.root);
  await sysfs.write('/cap', '5');
  expect(tree.read('cap')).toBe('5');
  await expect(sysfs.write('/absent', '5')).rejects.toMatchObject({ code: 'ENOENT' });
});

test('nothing outside the root is written, by ".." or by a link', async () => {
  const tree = makeTree({ victim: 1, 'root/link': { link: '../victim' } });
  const sysfs = new RealSysfs(tree.path('root'));
  for (const path of ['/../victim', '/link']) {
    expect(sysfs.access(path).outside).toBe(true);
    await expect(sysfs.write(path, '2')).rejects.toThrow(/outside/);
  }
  expect(tree.read('victim')).toBe('1');
});

test('a file that is replaced fails as a removed device does', async () => {
  const tree = makeTree({ temp: '41000\n\0\0' });
  const attribute = new RealSysfs(tree.root).open('/temp');
  expect(await attribute.read()).toBe('41000');
  tree.write('temp', 42000);
  await expect(attribute.read()).rejects.toMatchObject({ code: 'ENODEV' });
  attribute.close();
});

test("a netlink group is found in the controller's reply, and not in a cut one", () => {
  const attribute = (type, ...parts) => {
    const payload = Buffer.concat(parts);
    return Buffer.concat([
      Buffer.from(Uint16Array.of(payload.length + 4, type).buffer),
      payload,
      Buffer.alloc(-payload.length & 3),
    ]);
  };
  const group = (index, name, id) =>
    attribute(
      index | 0x8000,
      attribute(2, Buffer.from(Uint32Array.of(id).buffer)),
      attribute(1, Buffer.from(`${name}\0`)),
    );
  const reply = Buffer.concat([familyRequest('thermal'), attribute(7, group(1, 'sampling', 5), group(2, 'event', 6))]);
  expect(groupIn(reply, 'event')).toBe(6);
  expect(groupIn(reply.subarray(0, 50), 'event')).toBeUndefined();
});
