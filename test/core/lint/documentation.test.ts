import { describe, expect, it } from 'vitest';
import { ruleFailed } from '../../../src/core/lint/apply.js';
import { CATALOGUE } from '../../../src/core/lint/catalogue.js';
import { RealSysfs } from '../../../src/core/system/linux/real-sysfs.js';
import { exampleConfig, exampleMachine, findingsIn, RULES_PAGE } from '../../support/lint.js';

const ENTRY = /^### `(.+)`\n\n(\w+)\.[^#]*?(?:<!-- wrong -->\n([^]*?)\n<!-- right -->\n([^]*?)```|#|(?![^]))/gm;
const entries = [...RULES_PAGE.matchAll(ENTRY)].map(({ 1: code, 2: severity, 3: wrong, 4: right, index }) => ({
  code,
  severity: severity.toLowerCase(),
  wrong,
  right,
  needsMachine: index > RULES_PAGE.indexOf('## Against a machine'),
}));
const sysfs = new RealSysfs(exampleMachine().root);

describe('docs/rules.md', () => {
  it('has every rule once, with its severity', () => {
    const summary = ({ code, severity }) => `${code} ${severity}`;
    expect(entries.map(summary).sort()).toEqual([...CATALOGUE.values()].map(summary).sort());
  });

  it('has XML examples for every rule that is about the XML', () => {
    expect(entries.filter(({ wrong }) => !wrong).map(({ code }) => code)).toEqual([
      'not-swept',
      'unsafe-exec',
      'program-not-run',
      'sleeping-gpu',
      ruleFailed.code,
    ]);
  });

  it('starts from a config without mistakes', async () => {
    const findings = await findingsIn(exampleConfig(''), { sysfs });
    expect(findings.filter(({ severity }) => severity !== 'note')).toEqual([]);
  });

  describe.each(entries.filter(({ wrong }) => wrong))('$code', ({ code, wrong, right, needsMachine }) => {
    const options = needsMachine ? { sysfs } : {};

    it('reports the wrong example', async () => {
      const codes = (await findingsIn(exampleConfig(wrong), options)).map((finding) => finding.code);
      expect(codes).toContain(code);
      expect(codes).not.toContain(ruleFailed.code);
    });

    it('passes the right example, strictly', async () => {
      const findings = await findingsIn(exampleConfig(right), options);
      expect(findings.filter((finding) => finding.code === code || finding.severity !== 'note')).toEqual([]);
    });
  });
});
