import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { explain } from '../../../src/core/explain/explain.js';
import { loadConfig } from '../../../src/core/lint/load.js';
import { boardConfig, boardFiles, CAP, CHIP, DUTY, extraControl, MODE, TEMP } from '../../support/board.js';
import { configOf } from '../../support/config.js';
import { edgesOf, rangeAt, valuesIn } from '../../support/explain.js';
import { temporaryFile } from '../../support/files.js';
import { SLOW } from '../../support/slow.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const PLAIN = '/sys/plain';
const FILES = { cpu: CAP, fan: DUTY, plain: PLAIN };
const plain = (attributes = '') => `<resource name="plain" type="sysfs" ${attributes}>${PLAIN}</resource>`;

async function start(xml, files = {}, options = {}) {
  const machine = fakeMachine({ ...boardFiles(25000), [PLAIN]: 7, ...files });
  const daemon = await startDaemon(machine, xml, options);
  const read = async (path) => (await machine.sysfs.read(path)).trim();
  return {
    ...explain(configOf(xml)),
    daemon,
    read,
    async hold(reading, seconds = 4, path = TEMP) {
      machine.sysfs.set(path, reading);
      await pass(seconds);
    },
    /** What the files of these outputs hold. */
    seen: async (outputs) =>
      Object.fromEntries(await Promise.all([...outputs.keys()].map(async (name) => [name, await read(FILES[name])]))),
  };
}

const band = fc.tuple(fc.integer({ min: 35, max: 95 }), fc.integer({ min: 1, max: 15 }));
const ladder = fc
  .array(fc.tuple(band, fc.constantFrom('fan', 'cpu', 'fine'), fc.integer({ min: 1, max: 2 })), { maxLength: 3 })
  .map((steps) =>
    steps.map(
      ([[at, gap], name, level]) =>
        `<threshold trigger="${at}000" clear="${at - gap}000"><mitigation name="${name}" level="${level}"/></threshold>`,
    ),
  )
  .map((steps) => `<configuration sensor="soc">${steps.join('')}</configuration>`);
const governor = fc.tuple(band, fc.nat(3)).map(([[at, gap], type]) => {
  const edges = `trigger="${at}000" clear="${at - gap}000"`;
  const rest = [
    `type="curve" hysteresis="${gap}00"><point at="${at - 9}000" level="0"/><point at="${at}000" level="3"/>`,
    `type="bang-bang" ${edges}>`,
    `type="stairs"><step level="2" ${edges}/>`,
    `type="fair-share"><trip ${edges}/><trip trigger="99000"/>`,
  ][type];
  return `<governor sensor="soc" ${rest}<actor control="fine"/></governor>`;
});
const fine = '<control name="fine"><levels resource="fan" from="60" to="240" count="4"/></control>';

describe('what explain says is what the daemon does', () => {
  it('at both ends of every range, going up and coming down, and on a lost sensor', SLOW, async () => {
    const check = async (voters) => {
      const board = await start(boardConfig({ rest: fine + voters.join('') }));
      const [story] = board.sensors;
      const readings = edgesOf(story).filter((reading) => !rangeAt(story.rising, reading).halt);
      for (const [ranges, way] of [
        [story.rising, readings],
        [story.falling, readings.toReversed()],
      ]) {
        for (const reading of way) {
          await board.hold(reading);
          const { outputs } = rangeAt(ranges, reading);
          expect(await board.seen(outputs), `at ${reading}`).toEqual(valuesIn(outputs));
        }
      }
      await board.hold('', 14);
      const [{ outputs }] = story.onLoss;
      expect(await board.seen(outputs)).toEqual(valuesIn(outputs));
      await board.daemon.stop();
    };
    await fc.assert(fc.asyncProperty(fc.array(fc.oneof(ladder, governor), { maxLength: 3 }), check), {
      numRuns: 15,
      seed: 1,
    });
  });

  it.each(['type="pid" target="70000"', 'type="step-wise" trigger="70000" clear="65000"'])(
    'within the bounds given for a governor with %s, and up to both',
    SLOW,
    async (attributes) => {
      const levels = '<control name="plain"><levels resource="plain" from="0" to="5" count="6"/></control>';
      const backstop = '<threshold trigger="72000" clear="71000"><mitigation name="plain" level="2"/></threshold>';
      const rest = `${levels}<governor sensor="soc" ${attributes}><actor control="plain"/></governor>
        <configuration sensor="soc">${backstop}</configuration>`;
      const board = await start(boardConfig({ resources: plain(), rest }));
      const seen = [];
      for (let reading = 66000; reading < 90000; reading += 500) {
        await board.hold(reading, 3);
        const { value, least = { value } } = rangeAt(board.sensors[0].rising, reading).outputs.get('plain');
        seen.push(Number(await board.read(PLAIN)));
        expect(seen.at(-1)).toBeGreaterThanOrEqual(Number(least.value));
        expect(seen.at(-1)).toBeLessThanOrEqual(Number(value));
      }
      expect(rangeAt(board.sensors[0].rising, 80000).outputs.get('plain')).toMatchObject({
        value: String(seen.at(-1)),
        least: { value: '2' },
      });
      await board.daemon.stop();
    },
  );

  it('at the halt, and where it is called off', async () => {
    const { sensors, daemon, hold } = await start(boardConfig());
    const [{ from, delay, cancelledAt }] = sensors[0].halts;
    const haltEvents = () => daemon.events.filter(({ event }) => event.startsWith('halt'));
    await hold(from - 1);
    expect(haltEvents()).toEqual([]);
    await hold(from, 1);
    await hold(cancelledAt + 1, 1);
    expect(haltEvents()).toMatchObject([{ event: 'halt-armed', delay }]);
    await hold(cancelledAt, 1);
    expect(haltEvents().at(-1).event).toBe('halt-cancelled');
    await daemon.stop();
  });

  it.each([
    ['protect', '600000'],
    ['hold', '1200000'],
    ['release', '1800000'],
  ])('on a lost sensor with on-loss="%s"', async (policy, cap) => {
    const { sensors, daemon, hold, read } = await start(boardConfig({ watcher: `on-loss="${policy}" grace="20s"` }));
    const [loss] = sensors[0].onLoss;
    expect(loss).toMatchObject({ policy, affects: ['cpu', 'fan'] });
    expect(loss.outputs.get('cpu')?.value).toBe(policy === 'protect' ? cap : undefined);
    await hold(76000);
    await hold('', loss.grace - 1);
    expect(await read(CAP)).toBe('1200000');
    await pass(4);
    expect(await read(CAP)).toBe(cap);
    await daemon.stop();
  });

  it.each([
    ['union', 'type="union"', '1'],
    ['sum', 'type="linear"', '9'],
  ])('on the loss of one part of a %s', async (_, type, value) => {
    const resources = `${plain()}<resource name="other" type="hwmon" chip="nct6775" channel="temp1"/>
      <resource name="both" ${type}><resource name="soc"/><resource name="other"/></resource>`;
    const xml = boardConfig({ resources, rest: extraControl('plain', 1, 9, 'both') });
    const { sensors, daemon, hold, read } = await start(xml, { [`${CHIP}/temp1_input`]: 25000 });
    await hold('', 14);
    expect(await read(PLAIN)).toBe(value);
    const [{ outputs }] = sensors.find(({ sensor }) => sensor === 'soc').onLoss;
    expect(outputs.get('plain')?.value ?? '1').toBe(value);
    await daemon.stop();
  });

  it.each([
    ['cpu', '', 'has its cap lifted', CAP, '2000000'],
    ['cpu', 'on-exit="keep"', 'stays as it is', CAP, '1200000'],
    ['cpu', 'on-exit="1500000"', 'is set to 1500 MHz', CAP, '1500000'],
    ['fan', '', 'goes back to its firmware', MODE, '5'],
    ['fan', 'on-exit="auto"', 'goes back to its firmware', MODE, '5'],
    ['fan', 'on-exit="51"', 'is set to 20 %', DUTY, '51'],
    ['plain', '', 'the value that it had before the start', PLAIN, '7'],
    ['front', 'on-exit="3"', 'is set to 3', PLAIN, '3'],
  ])('on exit, for %s %s', async (name, attribute, text, file, value) => {
    const resources = `${plain()}<resource name="front" type="alias" resource="plain" ${name === 'front' ? attribute : ''}/>`;
    const xml = boardConfig({ [name]: attribute, resources, rest: extraControl('front', 1, 9) });
    const { outputs, daemon, hold, read } = await start(xml);
    await hold(76000);
    await daemon.stop();
    expect(outputs.find((output) => output.name === name.replace('front', 'plain')).onExit.text).toContain(text);
    expect(await read(file)).toBe(value);
  });

  it.each([
    ['', 'is run with slow', 'slow'],
    ['on-exit="safe"', 'is run with safe', 'safe'],
    ['on-exit="keep"', 'gets nothing more', 'fast'],
  ])('on exit, for a program %s', async (attribute, text, last) => {
    const values = [];
    const runProgram = async (_, __, environment) => void values.push(environment.THERMANAGER_VALUE);
    const resources = `<resource name="tool" type="exec" ${attribute}><arg>/bin/true</arg></resource>`;
    const xml = boardConfig({ resources, rest: extraControl('tool', 'slow', 'fast') });
    // As root, the daemon runs programs only from a file whose owner it can check.
    const file = temporaryFile('config.xml', xml);
    const { outputs, daemon, hold } = await start(xml, {}, { host: { runProgram }, load: () => loadConfig(file) });
    await hold(76000);
    await daemon.stop();
    expect([outputs.at(-1).onExit.text, values.at(-1)]).toEqual([text, last]);
  });
});
