import { describe, expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { corpusPath, corpusTable } from '../support/corpus.js';

const CONFIG = ['-c', 'example-configs/raspberry-pi.xml'];
const listed = corpusTable('traces/index.tsv', '\t');

describe('simulate on recorded logs', () => {
  test.each(listed.filter(({ column }) => column !== '-'))('$file needs only --map', async (trace) => {
    const file = corpusPath('traces', trace.file);
    const { code, stdout, stderr } = await cli(['simulate', file, ...CONFIG, '--map', `soc=${trace.column}`, '--json']);
    expect(code, stderr).toBe(0);
    const { samples, sensors } = JSON.parse(stdout);
    expect([samples, sensors.soc.min / 1000, sensors.soc.max / 1000]).toEqual(
      [trace.rows, trace.min_c, trace.max_c].map(Number),
    );
  });

  test.each(corpusTable('logs/index.tsv', '\t'))(
    '$file needs only --map, and --step if it has no time',
    async (log) => {
      const file = corpusPath('logs', log.file);
      const step = /without stamps|no time|a summary row/.test(log.what_is_odd) ? ['--step', '1s'] : [];
      const { code, stdout, stderr } = await cli([
        'simulate',
        file,
        ...CONFIG,
        '--map',
        `soc=${log.column}`,
        ...step,
        '--json',
      ]);
      expect(code, stderr).toBe(0);
      const { samples, duration, sensors } = JSON.parse(stdout);
      expect([samples, Math.round(sensors.soc.min) / 1000, Math.round(sensors.soc.max) / 1000]).toEqual(
        [log.rows, log.min_c, log.max_c].map(Number),
      );
      expect(duration).toBeLessThan(samples * 60);
    },
  );

  test.each(['sample.log', 'sample.parsed.txt'])("Sony's %s is read", async (file) => {
    const map = ['--map', 'soc=/sys/class/thermal/thermal_zone2/temp'];
    const { stdout } = await cli(['simulate', corpusPath('thermonitor', file), ...CONFIG, ...map, '--json']);
    expect(JSON.parse(stdout)).toMatchObject({
      samples: 10,
      duration: 90,
      sensors: { soc: { min: 43000, max: 56000 } },
    });
  });
});
