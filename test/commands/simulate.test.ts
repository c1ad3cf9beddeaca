import { existsSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { cli, jsonLines, start } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { ladderXml, socTrace } from '../support/trace.js';

const TRACE = socTrace([50, 72, 81, 96, 96, 96, 60]);

function workspace(files = {}) {
  const tree = makeTree({
    'thermanager.xml': ladderXml(),
    'early.xml': ladderXml().replace('trigger="80000" clear="75000"', 'trigger="72000" clear="71000"'),
    'trace.csv': TRACE,
    ...files,
  });
  return { ...tree, simulate: (args, options = {}) => cli(['simulate', ...args], { cwd: tree.root, ...options }) };
}

describe('simulate with a trace', () => {
  test('prints a chart, a timeline and tables, and its assumptions on stderr', async () => {
    const { code, stdout, stderr } = await workspace().simulate(['trace.csv']);
    expect(code).toBe(0);
    expect(stderr).toBe(
      'Config: ./thermanager.xml\nRead soc as °C (judging by the size of the numbers), converted to millidegrees.\n',
    );
    expect(stdout).toMatch(/^soc +96.0 °C +█+$/m);
    expect(stdout).toMatch(/^cpu +level +·+1+2+$/m);
    expect(stdout).toContain('0:05  cpu level 0 -> 1: soc reads 72000 (72 °C), trigger 70000');
    expect(stdout).toMatch(/^cpu +0 +5 s +17% +3$/m);
    expect(stdout).toContain('Would have halted at 0:25 (t = 25 s).');
    expect(stdout).toContain('A replay does not change the recorded temperatures');
    expect(Math.max(...stdout.split('\n').map(({ length }) => length))).toBeLessThanOrEqual(80);
  });

  test('--json has the summary, and reads gzip from standard input', async () => {
    const { stdout } = await workspace().simulate(['-', '--json'], { input: gzipSync(TRACE) });
    expect(JSON.parse(stdout)).toMatchObject({
      samples: 7,
      duration: 30,
      sensors: { soc: { min: 50_000, max: 96_000, mean: expect.closeTo(78_714.29, 1) } },
      controls: { cpu: { transitions: 3, timeInLevel: { 0: 5, 1: 5, 2: 20 } } },
      halted: true,
    });
  });

  test('--format jsonl has the events, and the flags for reading reach the reader', async () => {
    const { simulate } = workspace({ 'f.txt': 'gpu,a,b\n0,1,122\n1,1,100\n0,1,158\n1,1,100\n' });
    const flags = ['--map', 'soc=#3', '--unit', 'soc=F', '--step', '500ms', '--where', 'gpu=0', '--format', 'jsonl'];
    expect(jsonLines((await simulate([...flags, 'f.txt'])).stdout).slice(-2)).toMatchObject([
      { t: 0.5, event: 'level', control: 'cpu', from: 0, to: 1 },
      { t: 0.5, event: 'write', resource: 'cpu', value: '1200000' },
    ]);
  });

  test.each(['csv', 'jsonl'])("reads thermonitor's %s with no flags", async (format) => {
    const zone = 'sys/class/thermal/thermal_zone0';
    const { root, simulate } = workspace({
      [`${zone}/temp`]: 71_500,
      [`${zone}/type`]: 'cpu-thermal\n',
      'thermanager.xml': ladderXml().replace('/sys/zone', `/${zone}`),
    });
    const record = ['--root', root, '--count', '2', '--interval', '10', '--format', format];
    const { stdout: input } = await cli(['thermonitor', ...record, '-c', 'thermanager.xml'], { cwd: root });
    const { stdout } = await simulate(['-', '--json'], { input });
    expect(JSON.parse(stdout)).toMatchObject({ samples: 2, sensors: { soc: { max: 71_500 } } });
  });

  test('a failed assertion gives exit 1 and its moment', async () => {
    const assertions = ['--assert-no-halt', '--assert-max-level', 'cpu=2', '--assert-max-time-above', 'cpu:1=12s'];
    const { code, stdout } = await workspace().simulate(['trace.csv', ...assertions]);
    expect(code).toBe(1);
    expect(stdout.trim().split('\n').slice(-3)).toEqual([
      'FAILED at 0:25 (t = 25 s): no halt (it would have halted).',
      'Passed: cpu stays at level 2 or below (its highest was 2).',
      'FAILED at 0:22 (t = 22 s): cpu spends at most 12 s above level 1 (it spent 20 s).',
    ]);
  });

  test('--compare puts two configs side by side', async () => {
    const { code, stdout } = await workspace().simulate([
      'trace.csv',
      '--compare',
      'early.xml',
      '--assert-max-transitions',
      'cpu=3',
    ]);
    expect(code).toBe(0);
    expect(stdout).toMatch(/^ +2 +20 s +67% +25 s +83%$/m);
    expect(stdout).toContain('They first differ at 0:05 (t = 5 s): cpu is at level 1 in A and 2 in B.');
  });

  test("names stay text in the terminal and in the report, and the config's mistakes are mentioned", async () => {
    const name = '&lt;/script&gt;&lt;b&gt;\u009b2J';
    const xml = ladderXml().replaceAll('"stop"', `"${name}"`).replace('resource="cpu">600', 'resource="cpv">600');
    const { simulate, read } = workspace({ 'thermanager.xml': xml, 'trace.csv': `${TRACE}\x07<i>\n` });
    const { stdout, stderr } = await simulate(['trace.csv', '--html', 'out.html']);
    expect(stdout).toContain('</script><b>\\x9b2J');
    expect(stderr).toContain('[unknown-resource]');
    expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u);
    expect(read('out.html')).not.toMatch(/<b>|<i>/);
  });

  test('--html replaces an earlier report, another file only by force, and an input never', async () => {
    const { simulate, read } = workspace({ 'notes.html': 'mine' });
    const write = (...args) => simulate(['trace.csv', '--json', '--html', ...args]);
    expect(await write('notes.html')).toMatchObject({ code: 2, stderr: expect.stringContaining('--force') });
    expect(await write('./trace.csv', '--force')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('an input'),
    });
    expect([read('notes.html'), read('trace.csv')]).toEqual(['mine', TRACE.trim()]);
    expect([(await write('notes.html', '--force')).code, (await write('notes.html')).code]).toEqual([0, 0]);
    expect(read('notes.html')).toContain('<h1>thermanager.xml on trace.csv');
  });

  test('a closed pipe ends it quietly', async () => {
    const { root } = workspace({
      'trace.csv': socTrace(Array.from({ length: 60_000 }, (_, row) => (row % 2 ? 72 : 60))),
    });
    const running = start(['simulate', 'trace.csv', '-c', 'thermanager.xml', '--format', 'jsonl'], { cwd: root });
    running.child.stdout.once('data', () => running.child.stdout.destroy());
    expect(await running.finished).toMatchObject({ code: 0, stderr: '' });
  });

  test.each([
    [[], 'There is nothing to simulate'],
    [['missing.csv', '--html', 'out.html'], 'Cannot read the trace missing.csv: no such file'],
    [['thermanager.xml'], 'the config goes after --config'],
    [['trace.csv', '--map', 'soc'], 'Write it as SENSOR=COLUMN'],
    [['trace.csv', '--unit', 'rankine'], 'one of C, dC, mC, F, K, raw'],
    [['trace.csv', '--assert-max-level', 'cpv=1'], 'Did you mean "cpu"?'],
    [['trace.csv', '--assert-min-work', '90'], '--assert-min-work applies to a plant'],
    [['phone', '--load', 'burst'], 'Did you mean "bursts"?'],
  ])('%j is refused', async (args, reason) => {
    const { simulate, path } = workspace();
    const { code, stdout, stderr } = await simulate(args);
    expect([code, stdout, existsSync(path('out.html'))]).toEqual([2, '', false]);
    expect(stderr).toContain(reason);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

describe('simulate with a plant', () => {
  const PLANT = ['plants/fanless-board.json', '-c', 'example-configs/raspberry-pi.xml'];

  test('throttling changes the temperature, and a cooler config does less work', async () => {
    const cool = makeTree({
      'cool.xml': ladderXml()
        .replaceAll('"70000" clear="65000', '"50000" clear="45000')
        .replace('"80000" clear="75000', '"55000" clear="52000'),
    });
    const { stdout } = await cli(['simulate', ...PLANT, '--compare', cool.path('cool.xml'), '--limit', '65', '--json']);
    const { compare, ...own } = JSON.parse(stdout);
    expect(own).toMatchObject({ duration: 900, halted: false, plant: { load: 'sustained', limit: 65 } });
    expect(compare.peak).toBeLessThan(own.peak - 5);
    expect(compare.work).toBeLessThan(own.work);
    expect(compare.timeOverLimit).toBeLessThan(own.timeOverLimit);
    expect(compare.firstDifference).toMatchObject({ control: 'cpu', levels: [0, 1] });
    expect(own.levelChanges).toBe(own.controls.cpu.transitions);
  });

  test('the load may come from a trace, and the assertions know the true temperature', async () => {
    const load = makeTree({ 'load.csv': 'time,load [%]\n0,0\n300,100\n600,100\n' }).path('load.csv');
    const flags = ['--load', load, '--ambient', '30', '--interval', '5000', '--seed', '2', '--limit', '60'];
    const assertions = ['--assert-max-peak', '60', '--assert-max-time-over-limit', '1min', '--assert-min-work', '10'];
    const { code, stdout, stderr } = await cli(['simulate', '--plant', ...PLANT, ...flags, ...assertions, '--json']);
    const {
      samples,
      assertions: [peak, time, work],
    } = JSON.parse(stdout);
    expect([code, samples, peak.passed, work.passed]).toEqual([1, 181, false, true]);
    expect(peak.failedAt).toBeGreaterThan(300);
    expect(Math.abs(time.failedAt - peak.failedAt - 60)).toBeLessThanOrEqual(5);
    expect(stderr).toContain('a peak of at most 60 °C');
  });

  test('a shipped plant goes by its name, and the result is called a simulation', async () => {
    const { stdout } = await cli(['simulate', 'phone', '-c', 'example-configs/phone.xml', '--duration', '2min']);
    expect(stdout).toMatch(/on the plant phone: 2 min[^]*Work delivered +[\d.]+%[^]*This is a simulation/);
  });
});
