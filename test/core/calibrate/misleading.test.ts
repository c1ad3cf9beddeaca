import { describe, expect, test } from 'vitest';
import { Machine } from '../../support/faults/machine.js';
import { useModelledMachines } from '../../support/faults/processes.js';
import { calibrate, fanConfig, fanResource, header, InertChip, Rotor } from '../../support/inert-fans.js';
import { SLOW } from '../../support/slow.js';

useModelledMachines();

test('a tachometer whose first reads fail is still found', async () => {
  const chip = new InertChip([header({ 1: new Rotor() })]);
  chip.files = { fan1_input: { read: () => (chip.age < 1 ? '' : chip.speedOf(1)) } };
  expect((await calibrate([chip])).fan).toMatchObject({ tach: 'fan1', startDuty: 94 });
});

test.each([
  [40, { outcome: 'measured', startDuty: 94 }],
  [80, { outcome: 'failed', lowestDuty: null }],
])('a fan that coasts for %d s is not said never to stop', SLOW, async (coasting, expected) => {
  const chip = new InertChip([header({ 1: new Rotor({ coasting, floor: 0 }) })], { noise: 0 });
  expect((await calibrate([chip])).fan).toMatchObject(expected);
});

test('a rise counts from where the machine has cooled down to', async () => {
  const chip = new InertChip([header({ 1: new Rotor() })], { celsius: 62 });
  const machine = new Machine([chip]);
  machine.onTick = () => (chip.celsius = chip.age < 3 ? 62 : Math.min(64, 40 + Math.max(0, chip.age - 20)));
  const { failure } = await calibrate(machine);
  expect(failure?.message).toMatch(/has risen from 40 °C to 5\d/);
});

test('every sensor that is too hot at the start is named at once', async () => {
  const files = { temp2_input: 110_000, temp2_max: 80_000, temp3_input: 104_000 };
  const { failure } = await calibrate([new InertChip([header({ 1: new Rotor() })], { files })]);
  expect(failure.message).toMatch(/temp2 is already at 110 °C[^]*temp3 is already at 104 °C/);
});

describe('a pump', () => {
  const atTopSpeed = () => header({ 2: new Rotor({ base: 1 }) }, { duty: 150 });

  test('at its top speed is not slowed because the fan before it is still speeding up', async () => {
    const chip = new InertChip([header({ 1: new Rotor({ spinUp: 3 }) }, { duty: 200 }), atTopSpeed()]);
    const { fans } = await calibrate([chip], fanConfig({ fans: fanResource('a', 1) + fanResource('b', 2) }));
    expect(fans).toMatchObject([{ outcome: 'measured' }, { outcome: 'no-tachometer' }]);
    expect(chip.headers[1].lowest).toBe(150);
  });

  test.each([
    ['for good', (t) => (t < 1 ? 100 : 200)],
    ['for a moment', (t) => (t < 1 || t > 6 ? 100 : 200)],
  ])('at its top speed is not slowed because firmware speeds another fan up %s', async (_, firmware) => {
    const chip = new InertChip([atTopSpeed(), header({ 1: new Rotor() }, { duty: 100, firmware })]);
    expect((await calibrate([chip])).fan.outcome).toBe('no-tachometer');
    expect(chip.headers[0].lowest).toBe(150);
  });

  const pair = (first, union) =>
    `${fanResource(first, 1)}${fanResource('b', 2)}
    <resource name="${union}" type="union"><resource name="${first}"/><resource name="b"/></resource>`;

  test.each([
    ['two are in a union that is named so', pair('a', 'pumps'), 'may-be-pump'],
    ["the union's name is for its other member", pair('pump', 'pump-and-fan'), 'measured'],
  ])('is told from a fan where %s', async (_, fans, outcome) => {
    const chip = new InertChip([header({ 1: new Rotor() }), header({ 2: new Rotor() })]);
    expect((await calibrate([chip], fanConfig({ fans }))).fans).toMatchObject([
      { outcome: 'may-be-pump' },
      { outcome },
    ]);
  });
});
