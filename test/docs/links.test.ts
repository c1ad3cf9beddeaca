import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { makeTree, PROJECT } from '../support/files.js';

/** Whatever is in these may send a reader to the manual, in a message, a comment or a manual page. */
const FOLDERS_THAT_NAME_PAGES = [
  'src',
  'native',
  'packaging',
  'scripts',
  'schema',
  'example-configs',
  'plants',
  'bench',
];

const FENCED_CODE = /^ *```[^]*?^ *```/gm;
const INLINE_CODE = /`[^`\n]*`/g;
/** `[text](target)`, `[label]: target`, and the attributes of an HTML link or picture. */
const LINK = /\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)|\b(?:href|src)="([^"]+)"/gm;
const HAS_SCHEME = /^[a-z]+:/;
/** A page is named from the project's top, as docs/fans.md#stalls, or by its bare name. */
const PAGE_NAME = /(?:\bdocs\/[\w/-]+|(?<![\w/.-])[\w-]+)\.md\b(?:#[\w-]+)?/g;

const read = (root, file) => readFileSync(join(root, file), 'utf8');

function filesIn(root, folder) {
  if (!existsSync(join(root, folder))) return [];
  return readdirSync(join(root, folder), { recursive: true })
    .map((file) => join(folder, file))
    .filter((file) => statSync(join(root, file)).isFile());
}

function pagesOf(root) {
  const files = [...readdirSync(root), ...filesIn(root, 'docs'), ...filesIn(root, '.github')];
  return files.filter((file) => file.endsWith('.md'));
}

/** As GitHub makes them. It numbers a heading that repeats. */
function anchorsOf(markdown) {
  const anchors = [];
  for (const [, heading] of markdown.replace(FENCED_CODE, '').matchAll(/^#+ (.*)/gm)) {
    const plain = heading.replace(/\]\([^)]*\)/g, '').toLowerCase();
    const name = plain.replace(/[^\p{L}\p{N}_ -]/gu, '').replaceAll(' ', '-');
    let anchor = name;
    for (let count = 1; anchors.includes(anchor); count++) anchor = `${name}-${count}`;
    anchors.push(anchor);
  }
  return anchors;
}

/** `target` is a path from the project's top, perhaps with an anchor. */
function leadsSomewhere(root, target) {
  const [file, anchor] = decodeURI(target).split('#');
  if (!existsSync(join(root, file))) return false;
  return anchor === undefined || !file.endsWith('.md') || anchorsOf(read(root, file)).includes(anchor);
}

function brokenLinks(root) {
  return pagesOf(root).flatMap((page) =>
    [...read(root, page).replace(FENCED_CODE, '').replace(INLINE_CODE, '').matchAll(LINK)]
      .map((match) => match.slice(1).find(Boolean))
      .filter((link) => !HAS_SCHEME.test(link))
      .filter((link) => !leadsSomewhere(root, link.startsWith('#') ? page + link : join(dirname(page), link)))
      .map((link) => `${page}: ${link}`),
  );
}

function missingPages(root) {
  return [...FOLDERS_THAT_NAME_PAGES, '.github']
    .flatMap((folder) => filesIn(root, folder))
    .flatMap((file) =>
      (read(root, file).match(PAGE_NAME) ?? [])
        .filter((name) => !leadsSomewhere(root, name) && !leadsSomewhere(root, `docs/${name}`))
        .map((name) => `${file}: ${name}`),
    );
}

test('every link in the manual leads to a file and a heading', () => {
  expect(brokenLinks(PROJECT)).toEqual([]);
});

test('every page that the source or the packages name exists', () => {
  expect(missingPages(PROJECT)).toEqual([]);
});

describe('the checks themselves', () => {
  const fans = '# Fans\n\n## `auto`, at once\n\n## Stalls\n\n## Stalls\n\n```sh\n# comment\n[a](code.md)\n```\n';

  test('find a broken link on any page, and pass the sound ones', () => {
    const { root } = makeTree({
      'CONTRIBUTING.md': '[`a`](docs/gone.md) [b](docs/fans.md#auto-at-once) [c](https://example.org) `[d](code.md)`',
      'docs/fans.md': `${fans}[a](#stalls-1) [b](#stalls-2) [c](#comment) ![d](gone.png)`,
      'docs/start/pi.md': '[a](../fans.md#stalls) [b](fans.md)\n\n[c]: ../fans.md#gone\n',
    });
    expect(brokenLinks(root).sort()).toEqual([
      'CONTRIBUTING.md: docs/gone.md',
      'docs/fans.md: #comment',
      'docs/fans.md: #stalls-2',
      'docs/fans.md: gone.png',
      'docs/start/pi.md: ../fans.md#gone',
      'docs/start/pi.md: fans.md',
    ]);
  });

  test('find a page or a heading that is named and has gone', () => {
    const { root } = makeTree({
      'docs/fans.md': fans,
      'packaging/unit': '# See fans.md, and gone.md.',
      'src/core/hint.ts': "'See docs/fans.md#stalls, docs/fans.md#gone or docs/start/gone.md.'",
    });
    expect(missingPages(root)).toEqual([
      'src/core/hint.ts: docs/fans.md#gone',
      'src/core/hint.ts: docs/start/gone.md',
      'packaging/unit: gone.md',
    ]);
  });
});
