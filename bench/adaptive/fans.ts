// A governor with a fan alone on a shipped plant, against the slowest fixed level that holds the limit.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runClosedLoop } from '../../src/core/sim/plant/closed-loop.js';
import { configOf } from './trial.js';

const DURATION = 1800;
const TOP_LEVEL = 13;

export const FAN_CASES = [
  { plant: 'laptop', fan: 'chip="thinkpad" channel="pwm1"' },
  { plant: 'desktop', fan: 'chip="nct6775" channel="pwm2"' },
];

const fanConfig = (fan, voter) =>
  configOf(`<thermanager>
  <resources>
    <resource name="cpu" type="hwmon" chip="coretemp" label="Package id 0" unit="mC"/>
    <resource name="fan" type="pwm" ${fan}/>
  </resources>
  <control name="fan"><levels resource="fan" from="60" to="255" count="${TOP_LEVEL + 1}"/></control>
  ${voter}
</thermanager>`);

/** `level` is the mean of the second half of the run, and `lateChanges` are counted there too. */
export function fanTrial({ plant: name, fan }, governor, load, seed, project) {
  const plant = JSON.parse(readFileSync(join(project, 'plants', `${name}.json`), 'utf8'));
  const options = { load, duration: DURATION, seed };
  const holds = (level) => {
    const fixed = `<configuration sensor="cpu"><threshold><mitigation name="fan" level="${level}"/></threshold></configuration>`;
    return runClosedLoop(fanConfig(fan, fixed), plant, options).peak <= plant.limit;
  };
  let slowestThatHolds = 0;
  while (slowestThatHolds < TOP_LEVEL && !holds(slowestThatHolds)) slowestThatHolds++;

  const config = fanConfig(fan, `<governor sensor="cpu" ${governor(plant.limit)}><actor control="fan"/></governor>`);
  let [lateChanges, levelSeconds, since, inForce] = [0, 0, DURATION / 2, 0];
  const { peak } = runClosedLoop(config, plant, options, (t, { controls: [{ level }] }) => {
    if (t > since && level !== inForce) {
      lateChanges++;
      levelSeconds += inForce * (t - since);
      since = t;
    }
    inForce = level;
  });
  const level = (levelSeconds + inForce * (DURATION - since)) / (DURATION / 2);
  return { overshoot: peak - plant.limit, level, slowestThatHolds, lateChanges };
}
