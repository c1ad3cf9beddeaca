import { describe, expect, test } from 'vitest';
import { Machine } from '../../support/faults/machine.js';
import { useModelledMachines } from '../../support/faults/processes.js';
import { calibrate, fanConfig, fanResource, header, InertChip, Rotor } from '../../support/inert-fans.js';

useModelledMachines();

test('a tachometer whose first reads fail is still found', async () => {
  const chip = new InertChip([header({ 1: new Rotor() })]);
  chip.files = { fan1_input: { read: () => (chip.age < 1 ? '' : chip.speedOf(1)) } };
  expect((await calibrate([chip])).fan).toMatchObject({ tach: 'fan1', startDuty: 94 });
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
