import { EXIT_RULES, leave } from './exit-rules.js';
import { Life } from './life.js';
import { liveWithoutFaults } from './reference.js';
import { RUNNING_RULES } from './running-rules.js';
import { Sight } from './sight.js';

const WRITES_SHOWN = 6;

/** Lives a history with and without its faults. Returns the life, and its breaches as `{ rule, t, device, text }`. */
export async function judge(history) {
  const life = new Life(history);
  await life.live();
  const exit = await leave(life);
  const sights = life.layout.sensors.map((device) => new Sight(life, device));
  const reference = await liveWithoutFaults(life, sights);
  const breaches = Object.entries({ ...RUNNING_RULES, ...EXIT_RULES }).flatMap(([rule, check]) =>
    [...check({ life, exit, sights, reference })].map((breach) => ({ rule, ...breach })),
  );
  return { life, breaches: breaches.sort((a, b) => a.t - b.t) };
}

/** The config in brief, and what happened until a breach, with the daemon's last writes to the device. */
export function explain(life, { rule, t, device, text }) {
  const { loops, halt } = life.layout;
  const names = (devices) => devices.map(({ name }) => name).join(' + ');
  const config = loops.map(({ sensors, readThrough, hasInterval, voter, onLoss, topLevel, outputs }) => {
    const traits = [readThrough !== 'nothing' && readThrough, hasInterval && 'interval', onLoss].filter(Boolean);
    return `${names(sensors)} (${traits.join(', ')}) -> ${voter}, levels 0 to ${topLevel} -> ${names(outputs)}`;
  });
  if (halt) config.push(`the first one also halts after ${halt.delay} s${halt.isSmoothed ? ', on an average' : ''}`);
  if (life.history.isFoundThrottled) config.push('throttles are found engaged');
  if (life.history.serialises) config.push('each chip serves one call at a time');

  const writes = life.machine.writes.filter((write) => write.device === device && write.t <= t).slice(-WRITES_SHOWN);
  const lines = [
    ...life.story.filter((line) => line.t <= t),
    ...writes.map((write) => ({ t: write.t, text: `  ${device.name} gets ${write.text}` })),
    { t, text: `BREACH: ${device ? `${device.name} ` : ''}${text}` },
  ].sort((a, b) => a.t - b.t);
  const timeline = lines.map((line) => `${line.t.toFixed(2).padStart(8)} s  ${line.text}`);
  return [`The daemon broke the rule "${rule}".`, ...config, ...timeline].join('\n');
}
