import type { ShownUnit } from '../core/config/shown-units.js';
import { formatReading } from '../core/config/units.js';
import type { Cause, EngineEvent } from '../core/engine/events.js';

type Units = ReadonlyMap<string, ShownUnit>;

/** One event in plain words, without its time. It holds users' text, so it goes through `printable` before a terminal. */
export function describeEvent(event: EngineEvent, units: Units): string {
  switch (event.event) {
    case 'level': {
      const change = event.from === null ? `starts at level ${event.to}` : `level ${event.from} -> ${event.to}`;
      return `${event.control} ${change}${event.cause ? `: ${describeCause(event.cause, units)}` : ''}`;
    }
    case 'write':
      return `${event.resource} = ${event.value}`;
    case 'halt-armed':
      return `halt armed (${event.resource}): powers off ${event.delay > 0 ? `in ${event.delay} s unless it cools` : 'now'}`;
    case 'halt-cancelled':
      return `halt cancelled (${event.resource})`;
    case 'halt':
      return `halt (${event.resource}): power off`;
    case 'sensor-lost':
      return `sensor ${event.sensor} lost`;
    case 'sensor-recovered':
      return `sensor ${event.sensor} recovered`;
    case 'fan-stalled':
      return `fan ${event.resource} stalled`;
    case 'fan-recovered':
      return `fan ${event.resource} is no longer stalled`;
  }
}

export function describeCause({ sensor, reading, reason, threshold, governor, asleep }: Cause, units: Units): string {
  if (reading === null)
    return reason === 'default' ? `${sensor} has no reading, default threshold` : `${sensor} cannot be read`;
  if (asleep) return `${sensor} is asleep, and counts as cold`;
  const unit = units.get(sensor);
  const inUnit = unit === 'rpm' ? ' rpm' : unit && unit !== 'C' ? ` (${formatReading(reading, unit)})` : '';
  const state = `${sensor} reads ${Number(reading.toFixed(3))}${inUnit}`;
  if (reason === 'trigger') return `${state}, trigger ${threshold}`;
  if (reason === 'switched-off') return `${state}, which switches a vote off`;
  if (reason === 'clear') return `${state}, clear ${threshold}`;
  return reason === 'governor' ? `${state}, ${governor} governor` : `${state}, default threshold`;
}
