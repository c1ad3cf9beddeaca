import { expect, test } from 'vitest';
import { leadsInto, remoteMountsIn } from '../../../src/core/system/linux/remote-mounts.js';
import { makeTree } from '../../support/files.js';

test('the mounts that can hang are told by their topmost type', () => {
  const table = [
    'server:/root / nfs4 rw 0 0',
    'tmpfs /run tmpfs rw 0 0',
    'server:/a /mnt/my\\040nas nfs rw 0 0',
    'owfs /mnt/1wire fuse.owfs rw 0 0',
    'systemd-1 /boot autofs rw 0 0',
    '/dev/sda1 /boot vfat rw 0 0',
  ];
  expect([...remoteMountsIn(table.join('\n'))]).toEqual(['/mnt/my nas', '/mnt/1wire']);
});

test.each([
  ['nas/t', true],
  ['nas2/t', false],
  ['local/../nas/missing/t', true],
  ['local/link', true],
  ['local/t', false],
  ['local/circle', false],
])('%s leads into the mount: %s', (path, expected) => {
  const tree = makeTree({
    'nas/t': 1,
    'local/t': 1,
    'local/link': { link: '../nas/t' },
    'local/circle': { link: 'circle' },
  });
  expect(leadsInto(new Set([`${tree.root}/nas`]), `${tree.root}/${path}`)).toBe(expected);
});
