import { describe, expect, it } from 'vitest';
import { parseConfig } from '../../../src/core/config/parse.js';
import { Engine } from '../../../src/core/engine/engine.js';
import { sweepOf } from '../../../src/core/lint/sweep/sweep.js';
import { sourceOf } from '../../support/config.js';
import { SLOW } from '../../support/slow.js';

const configWith = (voters, more = '') =>
  parseConfig(
    sourceOf(`<thermanager>
      <resources>
        <resource name="cpu" type="hwmon" chip="k10temp" channel="temp1"/>
        <resource name="ssd" type="hwmon" chip="nvme" channel="temp1"/>
        <resource name="average" type="smooth" resource="cpu" time="8s"/>
        <resource name="hottest" type="union"><resource name="cpu"/><resource name="ssd"/></resource>
        <resource name="mains" type="sysfs-ro">/sys/class/power_supply/AC/online</resource>
        <resource name="fan" type="pwm" chip="nct6798" channel="pwm1"/>
        <resource name="off" type="halt" delay="5"/>
      </resources>
      <control name="fan" hold="1min" fall="5s"><levels resource="fan" from="55" to="255" count="5"/></control>
      <control name="off"><mitigation level="1"><value resource="off"/></mitigation></control>
      ${more}${voters}
    </thermanager>`),
  ).config;

const ladder = (sensor, trigger, clear, control, level, attributes = '') =>
  `<configuration sensor="${sensor}" ${attributes}><threshold><mitigation name="${control}" level="0"/></threshold>
    <threshold trigger="${trigger}" clear="${clear}"><mitigation name="${control}" level="${level}"/></threshold>
  </configuration>`;
const governor = (attributes, children = '') => `<governor ${attributes}>${children}<actor control="fan"/></governor>`;
const POINTS = '<point at="40000" level="0"/><point at="61000" level="1"/><point at="80000" level="4"/>';
const duties = (stretches) => stretches.map(({ lowest, highest, outputs }) => [lowest, highest, outputs.get('fan')]);

describe('the sweep', () => {
  it('goes up to the halt, and comes down from just under it', () => {
    const voters = ladder('average', 60000, 55000, 'fan', 4) + ladder('cpu', 95000, 50000, 'off', 1);
    const [cpu, ...others] = sweepOf(configWith(voters + ladder('cpu', 99000, 98000, 'fan', 2))).sensors;
    expect([cpu.sensor, others]).toEqual(['cpu', []]);
    expect(duties(cpu.rising)).toEqual([
      [-Infinity, 59999, '55'],
      [60000, 94999, '255'],
      [95000, Infinity, '255'],
    ]);
    expect(cpu.rising.map(({ halt }) => halt?.name)).toEqual([undefined, undefined, 'off']);
    expect(duties(cpu.falling)).toEqual([
      [55001, 94999, '255'],
      [-Infinity, 55000, '55'],
    ]);
    expect(cpu.falling.some(({ halt }) => halt)).toBe(false);
  });

  it.each([
    governor('sensor="cpu" type="curve" hysteresis="3000"', POINTS),
    governor('sensor="cpu" type="bang-bang" trigger="60000" clear="52000"'),
    governor('sensor="cpu" type="fair-share"', '<trip trigger="50000" clear="48000"/><trip trigger="70000"/>'),
    governor(
      'sensor="cpu" type="stairs"',
      '<step level="1" trigger="50000" clear="45000"/><step level="3" trigger="70000"/>',
    ),
  ])('agrees at every millidegree with the engine under %s', (voter) => {
    const config = configWith(voter);
    const [{ rising, falling }] = sweepOf(config).sensors;
    const engine = new Engine(config);
    let [t, wrong] = [0, 0];
    const visit = (stretches, reading) => {
      engine.step((t += 1000), [reading]);
      const { levels } = stretches.find(({ lowest, highest }) => lowest <= reading && reading <= highest);
      if (levels.get('fan') !== engine.controls[0].demand) wrong++;
    };
    for (let reading = 35000; reading <= 85000; reading++) visit(rising, reading);
    for (let reading = 85000; reading >= 35000; reading--) visit(falling, reading);
    expect(wrong).toBe(0);
    expect(rising.length).toBeGreaterThan(1);
  });

  it.each([
    ['type="pid" target="70000" ki="0.0001"', 71000],
    ['type="adaptive" limit="70000"', 71000],
    ['type="step-wise" trigger="70000" clear="65000"', 70000],
  ])('shows where a governor with %s ends, and that it is at work', (attributes, full) => {
    const [{ rising, falling }] = sweepOf(configWith(governor(`sensor="cpu" ${attributes}`))).sensors;
    expect(duties(rising).at(-1)).toEqual([full, Infinity, '255']);
    expect([rising[0], rising.at(-1), falling.at(-1)].map(({ regulating }) => regulating.length)).toEqual([0, 1, 0]);
    expect(falling.at(-1).outputs.get('fan')).toBe('55');
  });

  it("moves a union's voters with each watched member", () => {
    const { sensors } = sweepOf(
      configWith(ladder('ssd', 50000, 45000, 'fan', 1) + ladder('hottest', 70000, 65000, 'fan', 4)),
    );
    expect(sensors.map(({ sensor, rising }) => [sensor, duties(rising).map(([, , duty]) => duty)])).toEqual([
      ['ssd', ['55', '105', '255']],
      ['hottest', ['55', '255']],
    ]);
  });

  it('keeps what other sensors ask for in a cool room, through whichever control', () => {
    const other = '<control name="quiet"><levels resource="fan" from="120" to="200" count="2"/></control>';
    const voters = ladder('cpu', 60000, 55000, 'fan', 4) + ladder('ssd', 50000, 45000, 'quiet', 1);
    expect(duties(sweepOf(configWith(voters, other)).sensors[0].rising)).toEqual([
      [-Infinity, 59999, '120'],
      [60000, Infinity, '255'],
    ]);
  });

  it('sweeps once for each condition', () => {
    const voters = ladder('cpu', 80000, 75000, 'fan', 4) + ladder('cpu', 60000, 55000, 'fan', 4, 'when="mains" is="1"');
    const { sensors } = sweepOf(configWith(voters));
    const mains = [{ resource: 'mains', is: 1 }];
    expect(sensors.map(({ holding, notHolding, rising }) => [holding, notHolding, rising[1].lowest])).toEqual([
      [mains, [], 60000],
      [[], mains, 80000],
    ]);
  });

  it('names a sensor that is too much work, and still sweeps the others', SLOW, () => {
    const many = Array.from({ length: 2000 }, (_, at) => ladder('cpu', 40000 + 10 * at, 39995 + 10 * at, 'fan', 1));
    const { sensors, skipped } = sweepOf(configWith(many.join('') + ladder('ssd', 50000, 45000, 'fan', 4)));
    expect([skipped, sensors.map(({ sensor }) => sensor)]).toEqual([['cpu'], ['ssd']]);
  });
});
