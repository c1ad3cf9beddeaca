import { describe, expect, it } from 'vitest';
import { loadSource } from '../../../src/core/lint/load.js';
import { sourceOf } from '../../support/config.js';
import { findingsIn } from '../../support/lint.js';

const ignore = (codes) => `<!-- thermanager-ignore ${codes} -->`;
const relative = (name) => `<resource name="${name}" type="tz">zone</resource>`;
const configWith = (...lines) => ['<thermanager>', ...lines, '</thermanager>'].join('\n');

async function linesOf(code, xml) {
  return (await findingsIn(xml)).filter((finding) => finding.code === code).map(({ line }) => line);
}

describe('silencing by comment', () => {
  it.each([
    ['the next element only', [ignore('relative-path'), relative('a'), relative('b')], [5]],
    ['its own line', [relative('a') + ignore('relative-path'), relative('b')], [4]],
    ['past another comment', [ignore('relative-path'), '<!-- old -->', relative('a')], []],
    ['several codes, with a reason', [ignore('no-default,relative-path: for a chroot'), relative('a')], []],
    ['no other code', [ignore('no-default'), relative('a')], [4]],
    ['the whole file', [relative('a'), relative('b'), '<!-- thermanager-ignore-file relative-path -->'], []],
    ['nothing from inside CDATA', [`<![CDATA[${ignore('relative-path')}]]>`, relative('a')], [4]],
  ])('covers %s', async (_title, lines, reported) => {
    expect(await linesOf('relative-path', configWith('<resources>', ...lines, '</resources>'))).toEqual(reported);
  });

  it('covers all that is inside the element', async () => {
    const section = (name) => `<resources>\n${relative(name)}\n</resources>`;
    expect(await linesOf('relative-path', configWith(ignore('relative-path'), section('a'), section('b')))).toEqual([
      7,
    ]);
  });

  it.each([
    [ignore('relative-pth'), 'Did you mean "relative-path"?'],
    [ignore(''), 'names no code'],
    [ignore('cycle'), 'cannot be silenced'],
    ['<!-- thermanager-ignore-line no-default -->', 'Write thermanager-ignore or'],
  ])('warns of %s', async (comment, text) => {
    const finding = (await findingsIn(configWith(comment, '<resources/>'))).at(-1);
    expect(finding).toMatchObject({ code: 'invalid-ignore', line: 2, column: 1 });
    expect(`${finding.message} ${finding.hint}`).toContain(text);
  });

  it('warns of a comment with no element after it', async () => {
    expect(await linesOf('invalid-ignore', configWith(ignore('no-default')))).toEqual([2]);
  });

  it('never covers what keeps a config from loading', async () => {
    const xml = configWith(
      '<!-- thermanager-ignore-file unknown-sensor, schema -->',
      '<configuration sensor="x"/>',
      '<control/>',
    );
    expect(await linesOf('unknown-sensor', xml)).toEqual([3]);
    expect(await linesOf('schema', xml)).toEqual([4]);
    expect(() => loadSource(sourceOf(xml))).toThrow(/test.xml:3:1: .*\[unknown-sensor\]/);
  });

  it('applies when a config is loaded', () => {
    const xml = configWith('<resources>', ignore('relative-path'), relative('a'), relative('b'), '</resources>');
    expect(loadSource(sourceOf(xml)).findings).toMatchObject([
      { code: 'no-effect' },
      { code: 'relative-path', line: 5 },
    ]);
  });
});
