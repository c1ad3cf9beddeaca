import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { loadSource } from '../../../src/core/lint/load.js';
import { noDefault } from '../../../src/core/lint/rules/no-default.js';
import { sourceOf } from '../../support/config.js';
import { exampleConfig, findingsIn } from '../../support/lint.js';
import { ladder, resource, step, vote } from '../../support/rule-table.js';
import { SLOW } from '../../support/slow.js';

const codesIn = async (example) => (await findingsIn(exampleConfig(example))).map(({ code }) => code);

afterEach(() => vi.restoreAllMocks());

describe('linting', () => {
  it('reports behaviour beside the errors that keep a config from loading', async () => {
    const mistakes = [
      resource('loop', 'alias', 'resource="loop"'),
      '<control/>',
      ladder('gone', step(75000)),
      ladder('loop', step(75000, 70000, vote(1, 'gone'))),
    ];
    expect(await codesIn(mistakes.join('\n'))).toEqual(
      expect.arrayContaining(['cycle', 'schema', 'unknown-sensor', 'unknown-control', 'never-resets', 'no-default']),
    );
  });

  it('does not pass a file that is no config in silence', async () => {
    expect(await findingsIn('<html/>')).toMatchObject([{ code: 'no-effect', line: 1 }]);
    expect(await findingsIn('{\n"a": "b && c"}')).toMatchObject([{ code: 'xml-syntax', line: 1, column: 1 }]);
  });

  it('loads a config with errors that do not stop it, and gives them without the notes', () => {
    const { findings } = loadSource(sourceOf(exampleConfig(step(75000, 70000, vote(9)))));
    expect(findings.map(({ code }) => code)).toEqual(['unknown-level']);
  });

  it('loads a config when a rule throws, and still applies the others', () => {
    vi.spyOn(noDefault, 'check').mockImplementation(() => {
      throw new Error('broken');
    });
    const { config, findings } = loadSource(sourceOf(exampleConfig(step(75000))));
    expect(config.configurations).toHaveLength(2);
    expect(findings.map(({ code }) => code)).toEqual(['rule-failed', 'never-resets']);
  });

  it.each([499, 500, 501, 998, 1199])(
    'sees a drop at step %d of a ladder that is swept in parts',
    SLOW,
    async (weak) => {
      const steps = Array.from({ length: 1200 }, (_, index) =>
        step(40000 + index * 10, 39000 + index * 10, vote(index === weak ? 1 : 2)),
      );
      const findings = await findingsIn(exampleConfig(steps.join('\n')));
      expect(findings.filter(({ severity }) => severity !== 'note')).toMatchObject([
        { code: 'weaker-when-hotter', message: expect.stringContaining(`rises to ${40000 + weak * 10}`) },
      ]);
    },
  );

  it('has no rule that breaks off, whatever the attributes hold', SLOW, async () => {
    const xml =
      exampleConfig(`${resource('all', 'union', 'min="0" max="99000"', '<resource name="soc"/><resource name="cpu"/>')}
${ladder('all', step(75000, 70000), step(85000, 80000, vote(1, 'shutdown')))}
<governor sensor="all" type="curve"><actor control="fan" weight="1"/><point at="50000" level="1"/></governor>
<governor sensor="soc" type="power-allocator" target="75000" sustainable-power="2000"><actor control="cpu" load="all"/></governor>`);
    const parts = xml.split(/( [\w-]+="[^"]*")/);
    const texts = [
      '',
      '0',
      '-1',
      '1e9',
      'x',
      'all',
      'soc',
      'power-off',
      'alias',
      'linear',
      'fair-share',
      '__proto__',
      '9'.repeat(400),
    ];
    const edit = fc.tuple(fc.nat(parts.length / 2 - 1.5), fc.option(fc.constantFrom(...texts)));
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { maxLength: 8 }), async (edits) => {
        const edited = [...parts];
        for (const [index, text] of edits) {
          edited[2 * index + 1] = text === null ? '' : parts[2 * index + 1].replace(/".*"/, `"${text}"`);
        }
        const findings = await findingsIn(edited.join(''));
        expect(findings.filter(({ code, message }) => code === 'rule-failed' || /undefined|NaN/.test(message))).toEqual(
          [],
        );
      }),
      { numRuns: 300 },
    );
  });
});
