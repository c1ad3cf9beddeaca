import { pass } from '../virtual-daemon.js';
import { configFor } from './config-text.js';
import { layOut, loopsDriving } from './layout.js';
import { Machine, TICK } from './machine.js';
import { startOn } from './processes.js';

const NEVER = 86400;

/**
 * Lives the same history without its faults, and without a kernel governor. `sights` give the temperatures.
 * Returns, for each tick and each output, the `least` and the `most` cooling that is right.
 */
export async function liveWithoutFaults(life, sights) {
  const layout = layOut(life.history);
  // A halt that fires sets every control to its top, which a daemon that could not read the sensor need not do.
  if (layout.halt) layout.halt = { ...layout.halt, delay: NEVER };
  const candidates = layout.outputs.map((device) => [device, ...separateRivals(layout, device)]);
  for (const { zone } of layout.devices) if (zone) zone.policy = 'user_space';

  const machine = new Machine(layout.devices);
  const ticks = [];
  machine.onTick = () => {
    const coolings = candidates.map((devices) => devices.map(({ cooling }) => cooling));
    ticks[Math.round(machine.now / TICK)] = coolings.map((each) => ({
      least: Math.min(...each),
      most: Math.max(...each),
    }));
    layout.sensors.forEach((device, index) => (device.celsius = sights[index].shownAt(machine.now)));
  };
  machine.onTick();
  const { daemon } = await startOn(machine, configFor(layout));
  await pass(life.endedAt + TICK);
  if (daemon.outcome !== undefined) throw new Error(`The run without faults ended by itself: ${daemon.outcome}`);
  return (t) => ticks[Math.round(t / TICK)];
}

/** With a classic type the last write stands, so either control's value is right. Each gets a device of its own. */
function separateRivals(layout, device) {
  const rivals = device.lastWriteStands ? loopsDriving(layout, device).slice(1) : [];
  return rivals.map((loop, index) => {
    const copy = new device.constructor(index + 1);
    Object.defineProperty(copy, 'name', { value: `${device.name}${index + 1}` });
    loop.outputs = loop.outputs.map((each) => (each === device ? copy : each));
    layout.devices.push(copy);
    layout.outputs.push(copy);
    return copy;
  });
}
