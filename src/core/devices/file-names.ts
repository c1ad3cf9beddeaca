import type { Measure, Unit } from './kind.js';
import type { PathSelector } from './location.js';

const OTHER_QUANTITY =
  /^(fan|in|curr|power|energy|humidity|pwm)\d|^(charge|current|voltage|power|energy)_|capacity|online|present|status|state|brightness|freq|clk|rpm|load|busy|util/;

/** What the kernel's naming tells of a plain file. */
export function measureByFileName({ path }: PathSelector): Measure {
  const name = path.split('/').at(-1) ?? '';
  return { holds: 'any', seemsTemperature: /temp|therm/.test(name) || !OTHER_QUANTITY.test(name), unit: unitAt(path) };
}

function unitAt(path: string): Unit | undefined {
  if (/\/power_supply\/[^/]+\/temp$/.test(path)) return 'dC';
  return /\/temp\d+_input$/.test(path) ? 'mC' : undefined;
}
