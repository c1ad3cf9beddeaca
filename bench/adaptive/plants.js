// Made-up plants for the study of the adaptive governor: a die in a case, under a processor with a table of levels.
import { dice } from '../trust/device.js';

/** In seconds: the air warms at the first, and cools again at the second. */
const WARM_SPELL = [300, 600];
const WARMER_AIR = 10;

/** Harsher than the standard plants, for which the targets are set. Each changes what was drawn. */
export const FAMILIES = {
  'Three levels': { levels: 3 },
  'A die of 0.3 s': { dieSeconds: 0.3 },
  'A sensor that lags 6 s': { lag: 6 },
  'A sensor of whole degrees': { step: 1 },
  Leakage: { leakShare: 0.2 },
  'Air 10 °C warmer for 5 min': { warmer: WARMER_AIR },
};

/** Neighbouring seeds must not give neighbouring plants. */
const scrambled = (seed) => Math.imul(seed ^ 0x5bd1e995, 0x9e3779b1) >>> 2;

/** Its slowest level always holds the limit, and its fastest never does. */
export function drawPlant(seed, family = {}) {
  const { between, spread } = dice(scrambled(seed));
  const drawn = {
    watts: spread(4, 50),
    dieSeconds: spread(1, 12),
    caseSeconds: between(50, 200),
    levels: Math.floor(between(8, 21)),
    noise: between(0, 0.5),
    ambient: Math.round(between(20, 30)),
    limit: Math.round(between(60, 90)),
    dieShare: between(0.2, 0.5),
    overload: between(1.2, 2.2),
    slowest: between(0.25, 0.45),
    exponent: between(1.3, 3),
    idleShare: between(0, 0.12),
    topMhz: 100 * Math.round(between(12, 45)),
    ...family,
  };
  const { watts, ambient, limit, dieShare, idleShare, leakShare = 0, warmer = 0 } = drawn;
  const levels = Array.from({ length: drawn.levels }, (_, level) => {
    // Real tables are uneven, both in their frequencies and in their voltages.
    const place = () => (level === 0 ? 0 : level + between(-0.2, 0.2)) / (drawn.levels - 1);
    const [speed, asIfAt] = [place(), place()].map((each) => 1 - (1 - drawn.slowest) * each);
    const share = idleShare + (1 - idleShare) * asIfAt ** drawn.exponent;
    return { mhz: Math.round(drawn.topMhz * speed), watts: watts * share };
  });
  const leaked = leakShare * watts;
  const resistance = Math.min(
    (drawn.overload * (limit - ambient)) / (watts + leaked),
    (0.9 * (limit - ambient - warmer)) / (levels.at(-1).watts + leaked),
  );
  const [dieResistance, caseResistance] = [resistance * dieShare, resistance * (1 - dieShare)];
  const leakage = leaked ? { watts: leaked, at: limit, doubling: 20 } : undefined;
  const plant = {
    version: 2,
    ambient,
    limit,
    nodes: [
      { name: 'die', capacity: drawn.dieSeconds / dieResistance },
      { name: 'case', capacity: drawn.caseSeconds / caseResistance },
    ],
    links: [
      { from: 'die', to: 'case', resistance: dieResistance },
      { from: 'case', to: 'ambient', resistance: caseResistance },
    ],
    sensors: [{ name: 'soc', node: 'die', noise: drawn.noise, step: drawn.step, lag: drawn.lag }],
    sources: [{ name: 'cpu', node: 'die', idleWatts: idleShare * watts, levels, leakage }],
  };
  return { plant, airAt: (t) => ambient + (t >= WARM_SPELL[0] && t < WARM_SPELL[1] ? warmer : 0) };
}
