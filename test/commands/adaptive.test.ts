/** @module-tag daemon */
import { expect, test } from 'vitest';
import { boardFiles, CAP, DUTY, MODE, POLICY, TEMP, ZONE } from '../support/board.js';
import { cli, eventually, start } from '../support/cli.js';
import { makeTree } from '../support/files.js';

const CONFIG = `<thermanager>
  <resources>
    <resource name="soc" type="tz">${ZONE}</resource>
    <resource name="cpu" type="cpufreq">${POLICY}</resource>
    <resource name="fan" type="pwm" chip="nct6775" channel="pwm1"/>
  </resources>
  <control name="cpu"><levels resource="cpu" from="1800000" to="600000" count="3"/></control>
  <control name="fan"><levels resource="fan" from="100" to="255" count="4"/></control>
  <governor sensor="soc" type="adaptive" limit="70000"><actor control="cpu"/><actor control="fan"/></governor>
</thermanager>`;

test('an adaptive governor cools a hot board, shows in status what it has learnt, and lets go', async () => {
  const tree = makeTree({ ...boardFiles(69_000), 'etc/thermanager.xml': CONFIG });
  const root = ['--root', tree.root];
  const daemon = start(['run', ...root]);
  tree.write(TEMP, 80_000);
  await eventually(() => expect([CAP, DUTY].map(tree.read)).toEqual(['600000', '255']));

  const { learnt } = JSON.parse((await cli(['status', ...root, '--json'])).stdout).daemon;
  expect(learnt).toMatchObject([
    {
      sensor: 'soc',
      limit: 70_000,
      noise: expect.any(Number),
      caps: { controls: ['cpu'] },
      fans: { controls: ['fan'] },
    },
  ]);
  expect((await cli(['status', ...root])).stdout).toMatch(
    /Learnt about soc \(limit 70.*line 9\)[^]*One more level of fan/,
  );

  tree.write(TEMP, 35_000);
  await eventually(() => expect(tree.read(CAP)).toBe('1800000'));
  expect((await daemon.stop()).code).toBe(0);
  expect(tree.read(MODE)).toBe('5');
});
