import fc from 'fast-check';
import stringWidth from 'string-width';
import { describe, expect, it } from 'vitest';
import { stripVTControlCharacters } from 'node:util';
import { Dashboard } from '../../src/ui/dashboard/dashboard.js';
import { Screen } from '../../src/ui/dashboard/screen.js';

const row = (name, value, more = {}) => ({
  group: 'Temperatures',
  name,
  value,
  unit: '°C',
  limits: [],
  note: '',
  ...more,
});
const sixty = Array.from({ length: 60 }, (_, index) =>
  row(`温度センサー-${index}`, 40 + index, { note: 'critical 110 °C' }),
);

function dashboardWith(...samples) {
  const dashboard = new Dashboard({ title: 'thermonitor', intervalMs: 1000 });
  for (const rows of samples) dashboard.add(rows, 0);
  return dashboard;
}

const linesOf = (dashboard, size = { columns: 80, rows: 24 }) => dashboard.frame(size).map(stripVTControlCharacters);

describe('the dashboard', () => {
  it('fills any terminal without overflowing it, and keeps the selection in view', () => {
    const keys = fc.array(fc.constantFrom('up', 'down', 'pageup', 'pagedown', 'home', 'end'));
    const size = fc.record({ columns: fc.integer({ min: 1, max: 200 }), rows: fc.integer({ min: 1, max: 90 }) });
    fc.assert(
      fc.property(keys, size, (presses, { columns, rows }) => {
        const dashboard = dashboardWith(sixty);
        for (const key of presses) dashboard.press(key);
        const lines = linesOf(dashboard, { columns, rows });
        expect(lines).toHaveLength(rows);
        expect(Math.max(...lines.map((line) => stringWidth(line)))).toBeLessThanOrEqual(columns);
        if (rows > 2 && columns > 20) expect(lines.filter((line) => line.startsWith('>'))).toHaveLength(1);
      }),
    );
  });

  it('scrolls to the last of 60 sensors', () => {
    const dashboard = dashboardWith(sixty);
    expect(linesOf(dashboard).at(-1)).toContain('46 more below');
    dashboard.press('end');
    expect(linesOf(dashboard).slice(-2).join('\n')).toMatch(/^> 温度センサー-59 +99.0 °C.*\n.*45 more above$/);
  });

  it('draws history with a gap for a failed read, and the next threshold as a line', () => {
    const limits = [{ type: 'threshold', celsius: 70 }];
    const lines = linesOf(dashboardWith(...[40, 50, null, 60].map((value) => [row('soc', value, { limits })])));
    expect(lines.find((line) => line.startsWith('> soc'))).toContain('▁▄ ▇');
    expect(lines[2]).toMatch(/^ +70.0 °C │╌+ 70 °C threshold$/);
  });

  it('keeps the end of a long name, which tells it from its neighbours', () => {
    const lines = linesOf(dashboardWith([row('coretemp Package id 0 (coretemp.1)', 50)]));
    expect(lines.find((line) => line.startsWith('>'))).toContain('coretemp…ge id 0 (cor…mp.1)');
  });

  it('keeps the selection on its row when another appears before it', () => {
    const lines = linesOf(dashboardWith([row('old', 1)], [row('new', 2), row('old', 1)]));
    expect(lines.find((line) => line.startsWith('>'))).toContain('old');
  });
});

describe('the screen', () => {
  it('rewrites only the lines that changed', () => {
    const written = [];
    const output = { write: (text) => written.push(text), on: () => output, off: () => output };
    const screen = new Screen({}, {}, output);
    screen.draw(['first', 'second']);
    written.length = 0;
    screen.draw(['first', 'second']);
    screen.draw(['first', 'third']);
    const updates = [...written];
    screen.close();
    expect(updates).toEqual(['\x1b[?2026h\x1b[2;1Hthird\x1b[K\x1b[?2026l']);
  });
});
