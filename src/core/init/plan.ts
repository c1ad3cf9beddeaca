import type { Chip } from '../discovery/hwmon.js';
import type { Machine } from '../discovery/machine.js';
import type { Sysfs } from '../system/sysfs.js';
import {
  type PlannedControl,
  coolingControls,
  cpufreqControls,
  devfreqControl,
  fanControl,
  type LeftAlone,
} from './controls.js';
import { chipSensors, isGpuChip, processorSensors, type PlannedSensor, zoneSensors } from './sensors.js';

/** A source of heat: the sensors on it, and the controls that cool it. */
export interface Part {
  name: 'cpu' | 'gpu';
  sensors: PlannedSensor[];
  controls: PlannedControl[];
}

export interface Plan {
  /** Each has a sensor and a control. */
  parts: Part[];
  leftAlone: LeftAlone[];
}

const GPU_DEVFREQ = /gpu|mali|kgsl-3d/i;

const isControl = (option: PlannedControl | LeftAlone) => 'values' in option;

/** Pairs what can be controlled with the temperatures that it has a bearing on. */
export function planConfig(sysfs: Sysfs, machine: Machine): Plan {
  const { zones, hwmon, cpufreq, devfreq } = machine;
  const plan: Plan = { parts: [], leftAlone: [] };
  const fansOf = (chip: Chip) => chip.pwms.map((pwm) => fanControl(sysfs, machine, chip, pwm));
  const add = (name: Part['name'], sensors: PlannedSensor[], options: (PlannedControl | LeftAlone)[]) => {
    const controls = options.filter(isControl);
    plan.leftAlone.push(...options.filter((option) => 'reason' in option));
    if (controls.length > 0 && sensors.length > 0) {
      plan.parts.push({ name, sensors, controls });
    } else {
      const reason = `no usable sensor gives the temperature of the ${name.toUpperCase()}`;
      plan.leftAlone.push(...controls.map((control) => ({ name: control.name, reason })));
    }
  };

  const caps = cpufreqControls(cpufreq);
  add('cpu', processorSensors(sysfs, zones, hwmon), [
    ...hwmon.filter((chip) => !isGpuChip(chip)).flatMap(fansOf),
    ...caps,
    ...(caps.some(isControl) ? [] : coolingControls(sysfs, machine)),
  ]);
  for (const chip of hwmon.filter(isGpuChip)) add('gpu', chipSensors(sysfs, chip), fansOf(chip));
  add(
    'gpu',
    zoneSensors(sysfs, zones).filter(({ title }) => /gpu/i.test(title) && !/low[fc]$/.test(title)),
    devfreq.filter(({ id }) => GPU_DEVFREQ.test(id) && !/bw|bus/i.test(id)).map(devfreqControl),
  );
  return plan;
}

export function describeOmissions({ leftAlone }: Plan): string[] {
  return leftAlone.map(({ name, reason }) => `Left alone: ${name}, because ${reason}.`);
}
