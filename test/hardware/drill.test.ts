import { describe, expect, test } from 'vitest';
import { runDrill } from '../support/drill.js';
import { MODELS, OUTPUTS } from '../support/drivers/index.js';
import { Machine } from '../support/faults/machine.js';
import { ModelSysfs } from '../support/faults/model-sysfs.js';
import { startOn, useModelledMachines } from '../support/faults/processes.js';
import { pass } from '../support/virtual-daemon.js';

useModelledMachines();

/** The daemon on one model, which a zone drives to nearly full cooling from 70 °C. */
async function startWith(name, idleValues = (output) => output.valuesFor('out', output.role === 'fan' ? 0.3 : 0)) {
  const [sensor, output] = [new MODELS.ThermalZone(), new MODELS[name]()];
  const machine = new Machine([sensor, output]);
  const xml = `<thermanager>
    <resources>${sensor.declareSensor('soc', '')}${output.declareOutput('out')}</resources>
    <control name="cooling">
      <mitigation level="off">${idleValues(output)}</mitigation>
      <mitigation level="1">${output.valuesFor('out', 0.9)}</mitigation>
    </control>
    <configuration sensor="soc">
      <threshold><mitigation name="cooling" level="off"/></threshold>
      <threshold trigger="70000" clear="36000"><mitigation name="cooling" level="1"/></threshold>
    </configuration>
  </thermanager>`;
  await startOn(machine, xml);
  await pass(3);
  return { machine, output, drill: () => runDrill({ sysfs: new ModelSysfs(machine), state: machine.state }, xml) };
}

describe.each(OUTPUTS.filter((name) => !new MODELS[name]().program))('a drill of %s', (name) => {
  test('passes, whatever its files read back', async () => {
    const { machine, drill } = await startWith(name);
    const { ok, steps, problems, unchecked } = await drill();
    expect([steps.filter((step) => !step.ok), problems, unchecked, ok]).toEqual([[], [], [], true]);
    expect([...machine.misuses]).toEqual([]);
  });

  test('fails if its driver drops every write', async () => {
    const { machine, output, drill } = await startWith(name);
    for (const file of machine.slots.get(output).nodes) if (file.write) file.write = () => undefined;
    expect((await drill()).steps[0]).toMatchObject({ reading: 70000, ok: false });
  });

  if (!/type="sysfs"/.test(new MODELS[name]().declareOutput('out'))) {
    test('finds no fault with auto', async () => {
      const { drill } = await startWith(name, () => '<value resource="out">auto</value>');
      expect((await drill()).steps.map(({ expected, seen, ok }) => ok || [expected, seen])).toEqual([true, true]);
    });
  }
});
