import { describe, expect, it } from 'vitest';
import { placesOf } from './lint.js';

export const vote = (level = 1, control = 'cpu') => `<mitigation name="${control}" level="${level}"/>`;
export const step = (trigger, clear, votes = vote()) =>
  `<threshold trigger="${trigger}"${clear === undefined ? '' : ` clear="${clear}"`}>${votes}</threshold>`;
export const ladder = (sensor, ...steps) => `<configuration sensor="${sensor}">${steps.join('')}</configuration>`;
export const resource = (name, type, attributes = '', inside = '') =>
  `<resource name="${name}" type="${type}" ${attributes}>${inside}</resource>`;
export const members = (...names) => names.map((name) => `<resource name="${name}"/>`).join('');
export const value = (name, text = '') => `<value resource="${name}">${text}</value>`;
export const level = (number, values = '', attributes = '') =>
  `<mitigation level="${number}" ${attributes}>${values}</mitigation>`;
export const control = (name, ...levels) => `<control name="${name}">${levels.join('')}</control>`;
export const governor = (type, attributes, inside = '<actor control="cpu"/>') =>
  `<governor sensor="soc" type="${type}" ${attributes}>${inside}</governor>`;

/**
 * Tests rules from a table of `{ code: { title: [lines of an example, text that the findings must hold] } }`.
 * An example changes the config in docs/rules.md, and has `»` before each element at fault: a valid one has none.
 */
export function testRules(table, optionsFor = () => ({})) {
  describe.each(Object.entries(table))('%s', (code, cases) => {
    it.each(Object.entries(cases))('%s', async (_title, [lines, expectedText = '', machine]) => {
      const { marked, reported, text, codes } = await placesOf(code, [lines].flat().join('\n'), optionsFor(machine));
      expect(codes.filter((each) => ['xml-syntax', 'schema', 'rule-failed'].includes(each) && each !== code)).toEqual(
        [],
      );
      expect(reported).toEqual(marked);
      expect(text).toContain(expectedText);
    });
  });
}
