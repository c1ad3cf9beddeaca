import { describe, expect, it } from 'vitest';
import { init } from '../../support/init.js';
import { intel, pstatePolicies, ryzen } from '../../support/machines.js';

describe('with turbo off', () => {
  it('an owner of a Ryzen keeps their cap', async () => {
    const files = { scaling_max_freq: 2_000_000, amd_pstate_max_freq: 4_700_000, boost: 0 };
    const { values, xml } = await init({ ...ryzen(), ...pstatePolicies(2, 'amd-pstate-epp', 3_800_000, files) });
    expect(values('cpu')[0]).toBe(2_000_000);
    expect(xml).toContain('on-exit="2000000"');
  });

  it.each([
    ['a cap below the base frequency', 1_700_000, 1_200_000],
    ['the base frequency below a top that has stayed', 4_700_000, 1_700_000],
  ])('heat lowers a limit that may be %s', async (_, top, limit) => {
    const { values } = await init({
      ...intel(),
      ...pstatePolicies(2, 'intel_pstate', top, { scaling_max_freq: limit }),
      'sys/devices/system/cpu/intel_pstate/no_turbo': 1,
    });
    const [idle, ...caps] = values('cpu');
    expect(idle).toBe('auto');
    expect(Math.max(...caps)).toBeLessThan(limit);
  });
});
