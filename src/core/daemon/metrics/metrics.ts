import { shownUnits, temperatureUnitOf } from '../../config/shown-units.js';
import { PER_DEGREE } from '../../config/units.js';
import type { ControlLoop } from '../control-loop.js';
import type { FanKeeper } from '../outputs/fan-keeper.js';

type MetricSample = [labels: Record<string, string | number>, value: number];

/** The daemon's present state in Prometheus's text format. A sensor that fails has no reading, rather than a stale one. */
export function renderMetrics({ engine, inputs, hardware, statistics }: ControlLoop): string {
  const units = shownUnits(engine.config);
  const names = new Set([
    ...engine.inputs.map(({ name }) => name),
    ...engine.voters.map(({ watcher }) => watcher.sensor),
  ]);
  const sensors = [...names].map((sensor) => ({ sensor, value: engine.sensors.get(sensor)?.value ?? NaN }));
  const isAsleep = (sensor: string) => engine.sensors.get(sensor)?.isAsleep === true;
  const readable = sensors.filter(({ sensor, value }) => !Number.isNaN(value) && !isAsleep(sensor));
  const temperatures = readable.flatMap(({ sensor, value }): MetricSample[] => {
    const unit = temperatureUnitOf(units.get(sensor));
    return unit ? [[{ sensor }, value / PER_DEGREE[unit]]] : [];
  });
  const timeInLevel = engine.controls.flatMap(({ name: control }) =>
    [...(statistics.secondsInLevel.get(control) ?? [])].map(([level, seconds]): MetricSample => [
      { control, level },
      seconds,
    ]),
  );
  const perInput = (count: (name: string, failures: number) => number) =>
    inputs.all.map(({ resource: { name }, failures }): MetricSample => [{ sensor: name }, count(name, failures)]);
  const perFan = (measure: (fan: FanKeeper, name: string) => number) =>
    (hardware?.outputs.all ?? [])
      .flatMap(({ fan, plan: { name } }): MetricSample[] => (fan ? [[{ resource: name }, measure(fan, name)]] : []))
      .filter(([, value]) => !Number.isNaN(value));

  return [
    family(
      'sensor_reading',
      "A sensor's reading, in its own unit.",
      readable.map(({ sensor, value }) => [{ sensor }, value]),
    ),
    family('sensor_celsius', "A sensor's temperature, where its unit is declared or evident.", temperatures),
    family(
      'sensor_up',
      'Whether a sensor can be read.',
      sensors.map(({ sensor, value }) => [{ sensor }, Number(!Number.isNaN(value))]),
    ),
    family(
      'sensor_asleep',
      'Whether a sensor is left unread because its GPU sleeps.',
      sensors.map(({ sensor }) => [{ sensor }, Number(isAsleep(sensor))]),
    ),
    family(
      'sensor_read_failures_total',
      'Reads that gave no number.',
      perInput((_, failures) => failures),
    ),
    family(
      'sensor_losses_total',
      'Times that a sensor was lost.',
      perInput((name) => statistics.losses.get(name) ?? 0),
    ),
    family(
      'control_level',
      "A control's level.",
      engine.controls.flatMap(({ name, level }): MetricSample[] =>
        level === null ? [] : [[{ control: name }, level]],
      ),
    ),
    family('control_level_seconds_total', 'Time that a control has spent in a level.', timeInLevel),
    family(
      'control_transitions_total',
      'Changes of level.',
      engine.controls.map(({ name }) => [{ control: name }, statistics.transitions.get(name) ?? 0]),
    ),
    family(
      'write_failures_total',
      'Writes that failed.',
      hardware?.outputs.all.map(({ plan, faults }) => [{ resource: plan.name }, faults.count]) ?? [],
    ),
    family(
      'output_applied',
      'Whether an output has the value that was last asked of it.',
      hardware?.outputs.all.map(({ plan, unapplied }) => [{ resource: plan.name }, Number(!unapplied)]) ?? [],
    ),
    family(
      'output_auto',
      'Whether an output is handed back by the value "auto".',
      hardware?.outputs.all.map(({ plan, isHandedBack }) => [{ resource: plan.name }, Number(isHandedBack)]) ?? [],
    ),
    family(
      'fan_rpm',
      "A fan's speed, where its tachometer can be read.",
      perFan(({ rpm }) => rpm),
    ),
    family(
      'fan_stalled',
      'Whether a fan is stalled.',
      perFan(({ watch }) => Number(watch.isStalled)),
    ),
    family(
      'fan_stalls_total',
      'Times that a fan has stalled.',
      perFan((_, name) => statistics.stalls.get(name) ?? 0),
    ),
    family('halt_armed', 'Whether a level in force asks for a halt.', [[{}, Number(engine.haltArmed)]]),
    family(
      'reloads_total',
      'Reloads of the config.',
      Object.entries(statistics.reloads).map(([result, count]) => [{ result }, count]),
    ),
    family('loop_steps_total', 'Turns of the control loop.', [[{}, statistics.steps]]),
    family('loop_delay_seconds', 'How late the control loop last woke.', [[{}, statistics.delay]]),
    family('loop_longest_delay_seconds', 'The latest that the control loop has ever woken.', [
      [{}, statistics.longestDelay],
    ]),
  ].join('');
}

function family(shortName: string, help: string, samples: MetricSample[]): string {
  const name = `thermanager_${shortName}`;
  const lines = samples.map(([labels, value]) => {
    const pairs = Object.entries(labels).map(([key, text]) => `${key}="${escapeLabel(String(text))}"`);
    return `${name}${pairs.length > 0 ? `{${pairs.join(',')}}` : ''} ${Number(value.toFixed(6))}\n`;
  });
  return `# HELP ${name} ${help}\n# TYPE ${name} ${name.endsWith('_total') ? 'counter' : 'gauge'}\n${lines.join('')}`;
}

function escapeLabel(text: string): string {
  return text.replace(/[\\"]/g, '\\$&').replaceAll('\n', '\\n');
}
