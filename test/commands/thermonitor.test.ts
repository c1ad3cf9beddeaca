import { appendFileSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cli, eventually, jsonLines, start } from '../support/cli.js';
import { BOARD_CONFIG, chip, makeBoard } from '../support/hardware.js';

const QUICK = ['--interval', '10'];
const thermonitor = (tree, ...args) => cli([...args, '--root', tree.root, ...QUICK], { bin: 'thermonitor.js' });

describe('recording', () => {
  it('writes CSV to a pipe, in which a label is only text', async () => {
    const tree = makeBoard(chip(0, '=cmd', { fan1_input: 1200, fan1_label: '\x1b[2J;=1' }));
    const { code, stdout } = await cli(['thermonitor', '--root', tree.root, '--count', '2', ...QUICK]);
    const row = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z,72,900,1200,$/);
    expect(code).toBe(0);
    expect(stdout.split('\n')).toEqual([
      `time,cpu-thermal [°C],cpu0 [MHz],"'=cmd ?[2J,=1 [rpm]",cpu load [%]`,
      row,
      row,
      '',
    ]);
  });

  it.each([
    ['soc', 'csv'],
    ['-soc, "top"', 'csv'],
    ['__proto__', 'jsonl'],
  ])('of the sensor %s as %s, added to once, is read by simulate with no flags', async (name, extension) => {
    const tree = makeBoard({ 'board.xml': BOARD_CONFIG.replaceAll('"soc"', `'${name}'`) });
    const [config, file] = [tree.path('board.xml'), tree.path(`trace.${extension}`)];
    await thermonitor(tree, '-c', config, '--count', '2', '--output', file);
    tree.write('sys/class/thermal/thermal_zone0/temp', 81_000);
    await thermonitor(tree, '-c', config, '--count', '1', '--output', file);
    const { samples, sensors } = JSON.parse((await cli(['simulate', file, '-c', config, '--json'])).stdout);
    expect([samples, Object.entries(sensors)]).toMatchObject([3, [[name, { min: 72_000, max: 81_000 }]]]);
  });

  it('made without a config is converted by simulate', async () => {
    const tree = makeBoard({ 'board.xml': BOARD_CONFIG.replaceAll('"soc"', '"cpu-thermal"') });
    const { stdout: input } = await thermonitor(tree, '--count', '2');
    const { stdout } = await cli(['simulate', '-', '-c', tree.path('board.xml'), '--json'], { input });
    expect(JSON.parse(stdout).sensors['cpu-thermal'].max).toBe(72_000);
  });

  it('holds only whole rows after a kill', async () => {
    const tree = makeBoard();
    const running = start(['thermonitor', '--root', tree.root, '--output', tree.path('trace.jsonl'), ...QUICK]);
    await eventually(() => expect(tree.read('trace.jsonl').split('\n').length).toBeGreaterThan(3));
    await running.stop('SIGKILL');
    for (const row of jsonLines(tree.read('trace.jsonl'))) expect(row['cpu-thermal [°C]']).toBe(72);
  });

  it('never writes over its config', async () => {
    const tree = makeBoard();
    const config = tree.path('board.xml');
    const { code, stderr } = await thermonitor(tree, '-c', config, '--output', config, '--count', '1');
    expect([code, tree.read('board.xml')]).toEqual([2, BOARD_CONFIG]);
    expect(stderr).toContain('is not a recording');
  });

  it('of the demo board has a temperature and a load', async () => {
    const { code, stdout } = await cli(['thermonitor', '--demo', '--count', '2', '--format', 'jsonl']);
    expect([code, jsonLines(stdout)[1]]).toMatchObject([
      0,
      { soc: expect.any(Number), 'cpu load [%]': expect.any(Number) },
    ]);
  });
});

describe("Sony's forms", () => {
  const ADC = 'sys/bus/platform/devices/pm8xxx-adc/batt_therm';
  const parse = async (file) => (await cli(['parse', file], { bin: 'thermonitor.js' })).stdout.trimEnd().split('\n');

  it('monitor goes on after a torn record, and parse prints the header last', async () => {
    const tree = makeBoard({ [ADC]: 'Result:33 Raw:7c3f\n' });
    const file = tree.path('phone.log');
    await thermonitor(tree, 'monitor', file, '--count', '2');
    appendFileSync(file, readFileSync(file).subarray(0, 20));
    expect(await parse(file)).toHaveLength(3);
    tree.write(ADC, 'Result:34 Raw:7c3f\n');
    await thermonitor(tree, 'monitor', file, '--count', '1');

    const row = (battery) => expect.stringMatching(new RegExp(`^\\d{13}; 72000; (0; ){12}${battery}; (0; ){4}$`));
    expect(await parse(file)).toEqual([row(33), row(33), row(34), expect.stringMatching(/^time; .*batt_therm; /)]);
  });

  it('daemon returns at once and logs in the background', async () => {
    const tree = makeBoard();
    const { code, stderr } = await thermonitor(tree, 'daemon', tree.path('phone.log'), '--count', '3');
    expect([code, stderr]).toEqual([0, expect.stringMatching(/kill \d+/)]);
    await eventually(async () => expect(await parse(tree.path('phone.log'))).toHaveLength(4));
  });

  it.each([
    [['monitor', 'board.xml'], 'is not a binary thermonitor log'],
    [['daemon', 'board.xml'], 'is not a binary thermonitor log'],
    [['parse', 'board.xml'], 'is not a binary thermonitor log'],
    [['parse', 'absent.log'], 'Cannot read absent.log: no such file'],
    [['prase', 'x.log'], 'Did you mean "parse"?'],
    [['monitor'], "needs the log's file name"],
  ])('%j is refused', async (args, message) => {
    const tree = makeBoard();
    const { code, stderr } = await cli(['thermonitor', ...args], { cwd: tree.root });
    expect([code, stderr, tree.read('board.xml')]).toEqual([2, expect.stringContaining(message), BOARD_CONFIG]);
  });
});
