// One governor on one generated plant, in the closed loop of `simulate --plant`, against the ideal limiter.
import { parseConfig } from '../../src/core/config/parse.js';
import { runClosedLoop } from '../../src/core/sim/plant/closed-loop.js';
import { decodeSource } from '../../src/core/text/source.js';
import { idealMeanMhz } from '../ideal-limiter.js';

export const DURATION = 900;
export const TARGETS = { overshoot: 1, percentOfIdeal: 98, changesPerSecond: 1 };

export const GOVERNORS = {
  adaptive: (limit) => `type="adaptive" limit="${limit * 1000}"`,
  pid: (limit) => `type="pid" target="${limit * 1000}"`,
};

export const configOf = (text) => parseConfig(decodeSource(Buffer.from(text), 'bench.xml')).config;

/** It states frequencies, and nothing of power. */
export function capConfig(frequencies, governor) {
  const levels = frequencies.map(
    (mhz, level) => `<mitigation level="${level}"><value resource="cpu">${mhz * 1000}</value></mitigation>`,
  );
  return configOf(`<thermanager>
  <resources>
    <resource name="soc" type="tz">/sys/class/thermal/thermal_zone0</resource>
    <resource name="cpu" type="cpufreq">/sys/devices/system/cpu/cpu0/cpufreq</resource>
  </resources>
  <control name="cpu">${levels.join('')}</control>
  <governor sensor="soc" ${governor}><actor control="cpu"/></governor>
</thermanager>`);
}

export function loadAtOf({ times, loads, length }) {
  let index = 0;
  return (t) => {
    if (t % length < times[index]) index = 0;
    while (t % length >= times[index + 1]) index++;
    return loads[index];
  };
}

export function idealOf({ plant, airAt }, load) {
  return idealMeanMhz(plant, plant.limit, DURATION, { loadAt: loadAtOf(load), airAt });
}

export function trial({ plant, airAt }, governor, load, seed, ideal) {
  const frequencies = plant.sources[0].levels.map(({ mhz }) => mhz);
  const config = capConfig(frequencies, governor(plant.limit));
  const result = runClosedLoop(config, plant, { load, duration: DURATION, seed }, (t, _engine, _events, model) => {
    model.network.temperatures[plant.nodes.length] = airAt(t);
  });
  return {
    overshoot: result.peak - plant.limit,
    percentOfIdeal: (100 * result.meanMhz) / ideal,
    changesPerSecond: result.levelChanges / DURATION,
  };
}

export function meetsTargets({ overshoot, percentOfIdeal, changesPerSecond }) {
  return (
    overshoot <= TARGETS.overshoot &&
    percentOfIdeal >= TARGETS.percentOfIdeal &&
    changesPerSecond <= TARGETS.changesPerSecond
  );
}
