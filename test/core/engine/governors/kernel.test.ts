import { describe, expect, test } from 'vitest';
import { estimatedGains, PowerBudget } from '../../../../src/core/engine/governors/power-budget.js';
import { controlXml, governed } from '../../../support/governors.js';

const governor = (attributes, children = '<actor control="a"/>') =>
  `<governor sensor="soc" ${attributes}>${children}</governor>`;

describe('step-wise', () => {
  const stepWise = controlXml('a') + governor('type="step-wise" trigger="70" clear="65"');

  test.each([
    ['steps up while it rises, up to the last level', [60, 70, 71, 72, 73, 74, 75], [0, 1, 2, 3, 4, 5, 5]],
    ['steps up at a first reading over the trip, and then keeps a steady level', [80, 80, 80], [1, 1, 1]],
    ['steps down while it falls, but not to 0', [70, 71, 72, 71, 69, 66, 65], [1, 2, 3, 2, 1, 1, 1]],
    ['lets go at once below the clear', [70, 71, 72, 64], [1, 2, 3, 0]],
    ['steps up between clear and trigger only while engaged', [66, 69, 70, 66, 67], [0, 0, 1, 1, 2]],
  ])('%s', (_, readings, levels) => {
    expect(governed(stepWise, 'C').levels(readings)).toEqual(levels);
  });

  test("steps from the control's real level", () => {
    const threshold = '<threshold trigger="60" clear="50"><mitigation name="a" level="3"/></threshold>';
    const rig = governed(`${stepWise}<configuration sensor="soc">${threshold}</configuration>`, 'C');
    expect(rig.levels([60, 70])).toEqual([3, 4]);
  });
});

test('bang-bang uses levels 0 and 1, and lets go only below its clear', () => {
  const rig = governed(controlXml('a') + governor('type="bang-bang" trigger="700" clear="650"'), 'dC');
  expect(rig.levels([699, 700, 900, 650, 649, 699])).toEqual([0, 1, 1, 1, 0, 0]);
});

test('fair-share divides by weight, rounding down as the kernel does', () => {
  const trips = '<trip trigger="60"/><trip trigger="70" clear="66"/><trip trigger="80"/>';
  const actors = '<actor control="a" weight="2"/><actor control="b"/>';
  const controls = controlXml('a', { count: 10 }) + controlXml('b', { count: 10 });
  const rig = governed(controls + governor('type="fair-share"', trips + actors), 'C');
  const levels = [59, 60, 70, 80, 66, 65].map((reading) => rig.step(reading).join());
  expect(levels).toEqual(['0,0', '1,0', '3,1', '5,2', '3,1', '1,0']);
});

describe('power-allocator', () => {
  const settings = { switchOn: 65_000, target: 75_000, sustainablePower: 2500, period: 1 };
  const allocator = (actors, perDegree = 1000) =>
    governor(
      `type="power-allocator" switch-on="${65 * perDegree}" target="${75 * perDegree}" sustainable-power="2500"`,
      actors,
    );
  const budgets = (overrides, readings) => {
    const budget = new PowerBudget({ ...settings, ...overrides }, 1000, { least: 1000, most: 6000 });
    return readings.map((reading) => budget.next(reading));
  };

  test("gives the kernel's gains and budgets", () => {
    expect(estimatedGains(2500, 10_000)).toEqual({ kPo: 256, kPu: 512, kI: 51 });
    expect(budgets({}, [70_000, 75_000, 77_000, 77_000, 74_000])).toEqual([5000, 2500, 1900, 1800, 2800]);
  });

  test('takes stated gains, a cutoff, and the least power when none is sustainable', () => {
    expect(budgets({ kPo: 0, kPu: 0, kI: 0, kD: 100 }, [76_000, 76_000])).toEqual([2400, 2500]);
    expect(budgets({ kPu: 0, kI: 1024, integralCutoff: 500 }, [74_000, 74_900, 74_900])).toEqual([2500, 2600, 2700]);
    expect(budgets({ sustainablePower: 0 }, [75_000])).toEqual([1000]);
  });

  test.each(Object.entries({ mC: 1000, dC: 10, C: 1 }))('turns budgets into levels in %s', (unit, perDegree) => {
    const powers = [6000, 5001, 5000, 2800, 2500, 1900, 1800, 1000];
    const rig = governed(controlXml('a', { powers }) + allocator('<actor control="a"/>', perDegree), unit);
    const readings = [70, 75, 77, 77, 74, 64, 75].map((celsius) => celsius * perDegree);
    // Below switch-on it lets go and forgets its integral, so the last budget is 2500 again.
    expect(rig.levels(readings).map((level) => powers[level])).toEqual([5000, 2500, 1900, 1800, 2800, 6000, 2500]);
  });

  const controls =
    controlXml('a', { powers: [4000, 2000, 1500, 1000, 500] }) + controlXml('b', { powers: [1000, 500, 250] });

  test('divides by request and weight, and passes on what an actor cannot use', () => {
    const at = (weight) =>
      governed(controls + allocator(`<actor control="a"/><actor control="b" weight="${weight}"/>`));
    expect(at(1).step(75_000)).toEqual([1, 1]);
    // The grants are 500 and 2000. The second is cut to 1000, and the first gets the rest.
    expect(at(16).step(75_000)).toEqual([2, 0]);
  });

  test('an idle actor leaves its share to the others, and a lost load never lessens cooling', () => {
    const at = (load) =>
      governed(controls + allocator('<actor control="a" load="load"/><actor control="b"/>')).step(75_000, load);
    expect(at(25)).toEqual([0, 0]);
    expect(at(100)).toEqual([1, 1]);
    expect(at(NaN)).toEqual([1, 1]);
  });

  test.each([0, 5, 25, 60, 100])('losing a load of %d% eases no actor, even across a reload', (load) => {
    for (const weight of [1, 16]) {
      const xml = controls + allocator(`<actor control="a"/><actor control="b" weight="${weight}" load="load"/>`);
      const rig = governed(xml);
      const before = rig.step(75_000, load);
      const full = governed(xml).step(75_000, 100);
      const stricter = before.map((level, actor) => Math.max(level, full[actor]));
      expect(rig.step(75_000, NaN)).toEqual(stricter);
      expect(rig.reloadedAs(xml).step(75_000, NaN)).toEqual(stricter);
    }
  });
});
