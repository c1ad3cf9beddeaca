// A million steps and a thousand reloads of thermanagerd on a tree of ordinary files, while that heats, cools and fails.
import { readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratch } from '../scripts/trees.js';
import { background, freePort, residentMegabytes } from './machines.js';
import { row } from './support.js';
import { sleeplessThermanagerd } from './thermanagerd.js';

const [WARM, STEPS, STEPS_PER_RELOAD] = [200_000, 1_000_000, 990];
/** What the allocator's scatter may add, in MB. One leaked word a step would be 6, and 300 bytes a reload 0.23. */
const NOISE = 0.2;
const CHIP = 'sys/class/hwmon/hwmon0';

const CONFIG = `<thermanager>
  <resources>
    <resource name="soc" type="hwmon" chip="soak" channel="temp1"/>
    <resource name="program" type="command" interval="10s" unit="mC"><arg>echo</arg><arg>45000</arg></resource>
    <resource name="fan" type="pwm" chip="soak" channel="pwm1"/>
  </resources>
  <control name="fan"><levels resource="fan" from="80" to="255" count="3"/></control>
  ${['soc', 'program']
    .map(
      (sensor) => `<configuration sensor="${sensor}">
      <threshold><mitigation name="fan" level="off"/></threshold>
      <threshold trigger="60000" clear="55000"><mitigation name="fan" level="1"/></threshold>
      <threshold trigger="80000" clear="75000"><mitigation name="fan" level="2"/></threshold>
    </configuration>`,
    )
    .join('')}
</thermanager>`;

export async function soakThermanagerd() {
  const files = {
    [`${CHIP}/name`]: 'soak',
    [`${CHIP}/temp1_input`]: 45_000,
    [`${CHIP}/pwm1`]: 0,
    [`${CHIP}/pwm1_enable`]: 2,
  };
  const root = scratch({ ...files, 'etc/thermanager.xml': CONFIG });
  const port = await freePort();
  const daemon = background([
    await sleeplessThermanagerd(),
    '--root',
    root,
    '--interval',
    '10',
    '--metrics',
    `${port}`,
  ]);
  const progress = { steps: 0, reloads: 0 };

  async function scrape() {
    process.kill(daemon.pid, 0);
    const text = await fetch(`http://127.0.0.1:${port}/metrics`)
      .then((answer) => answer.text())
      .catch(() => '');
    progress.steps = Number(/^thermanager_loop_steps_total (\d+)/m.exec(text)?.[1] ?? progress.steps);
    progress.reloads = Number(/^thermanager_reloads_total\{result="ok"\} (\d+)/m.exec(text)?.[1] ?? progress.reloads);
  }

  async function disturb(tick) {
    const temperature = tick % 97 > 93 ? 'unknown' : Math.round(70_000 + 25_000 * Math.sin(tick / 10));
    writeFileSync(join(root, 'next'), `${temperature}\n`);
    renameSync(join(root, 'next'), join(root, CHIP, 'temp1_input'));
    if (tick % 71 === 0) writeFileSync(join(root, CHIP, 'pwm1_enable'), '2');
    if (progress.reloads < Math.floor(progress.steps / STEPS_PER_RELOAD)) process.kill(daemon.pid, 'SIGHUP');
    await sleep(25);
  }

  const samples = [];
  let tick = 0;
  for (const steps of [WARM, STEPS]) {
    for (; progress.steps < steps || progress.reloads < steps / 1000; await scrape()) await disturb(++tick);
    samples.push({ megabytes: residentMegabytes(daemon), descriptors: readdirSync(`/proc/${daemon.pid}/fd`).length });
  }
  await daemon.stop();
  const [warm, end] = samples;
  const describe = ({ megabytes, descriptors }) => `resident ${megabytes.toFixed(2)} MB, ${descriptors} descriptors`;
  // A scrape, a program's pipes and a write may each be open at that moment.
  const holds = end.megabytes - warm.megabytes <= NOISE && end.descriptors <= warm.descriptors + 6;
  const what = `thermanagerd after a million steps and ${progress.reloads} reloads (sleeps skipped)`;
  return row(what, describe(end), `at 200,000: ${describe(warm)}`, 'no growth', holds);
}
