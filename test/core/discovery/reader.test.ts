import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { discover } from '../../../src/core/discovery/machine.js';
import { READ_LIMIT_MS, Reader } from '../../../src/core/discovery/reader.js';
import { RealSysfs } from '../../../src/core/system/linux/real-sysfs.js';
import { makeTree } from '../../support/files.js';
import { chip, zone } from '../../support/hardware.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const never = () => new Promise(() => undefined);

async function afterTheLimit(work) {
  await vi.advanceTimersByTimeAsync(READ_LIMIT_MS);
  return work;
}

describe('Reader', () => {
  it('gives up on a read that hangs, and neither repeats it nor waits for it again', async () => {
    const read = vi.fn(never);
    const reader = new Reader({ read });
    expect(await afterTheLimit(reader.integer('/a/temp'))).toBeNull();
    expect(await reader.attempt('/a/temp')).toEqual({ text: null, problem: 'it does not answer in time' });
    expect(read).toHaveBeenCalledTimes(1);
  });

  it('trusts a slow attribute again once it has answered in time', async () => {
    let delay = 3000;
    const reader = new Reader({ read: () => new Promise((resolve) => setTimeout(resolve, delay, '45000')) });
    expect(await afterTheLimit(reader.integer('/a/temp'))).toBeNull();
    await vi.advanceTimersByTimeAsync(3000);
    delay = 1;
    expect(await reader.integer('/a/temp')).toBeNull();
    await vi.advanceTimersByTimeAsync(1);
    expect(await afterTheLimit(reader.integer('/a/temp'))).toBe(45_000);
  });

  it('lets a stuck chip hold only a few threads', async () => {
    const read = vi.fn((path) => (path.startsWith('/stuck') ? never() : Promise.resolve('7')));
    const reader = new Reader({ read });
    for (let index = 0; index < 100; index++) void reader.integer(`/stuck/temp${index}_input`);
    expect(await reader.integer('/sound/temp1_input')).toBe(7);
    expect(read).toHaveBeenCalledTimes(9);
  });

  it('leaves the rest of a machine whole when one attribute hangs', async () => {
    const files = { ...zone(0, 'soc', 50_000), ...chip(0, 'slow', { temp1_input: 1, temp2_input: 41_000 }) };
    const tree = makeTree(files);
    const sysfs = new RealSysfs(tree.root);
    sysfs.read = async (path) => (path.endsWith('temp1_input') ? never() : tree.read(path));
    const { zones, hwmon } = await afterTheLimit(discover(new Reader(sysfs)));
    expect([zones[0].celsius, ...hwmon[0].temperatures.map(({ celsius }) => celsius)]).toEqual([50, null, 41]);
  });
});
