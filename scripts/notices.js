// The copyright notices and licences that must go along with what the builds bundle or link.
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const PROJECT = fileURLToPath(new URL('..', import.meta.url));
const LICENCE_FILE = /^(licen[sc]e|copying|notice)/i;
const RULE = '='.repeat(79);

/** The files in an esbuild metafile that gave the bundle any code. esbuild also reads files that it then leaves out. */
export function bundledFiles({ outputs }) {
  const inputs = Object.values(outputs).flatMap((output) => Object.entries(output.inputs));
  return inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([file]) => file);
}

/** A `{ title, text }` for each npm package that one of these files belongs to. */
export function npmNotices(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const notices = new Map([...folders].map((folder) => noticeOf(resolve(PROJECT, folder))).map((it) => [it.title, it]));
  return [...notices.keys()].sort().map((title) => notices.get(title));
}

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => LICENCE_FILE.test(file));
  const texts = files.sort().map((file) => readFileSync(join(folder, file), 'utf8'));
  const text = texts.length > 0 ? texts.join('\n') : impliedLicence(name, license, author?.name ?? author);
  return { title: `${name} ${version}, from npm${license ? ` (${license})` : ''}`, text };
}

/** For a package that names its licence, but comes without the text. */
function impliedLicence(name, license, author) {
  if (license !== 'MIT' || !author) throw new Error(`${name} is bundled, but has no licence file to pass on.`);
  return ownLicence().replace(/^Copyright .*/m, () => `Copyright (c) ${author}`);
}

const ownLicence = () => readFileSync(join(PROJECT, 'LICENSE'), 'utf8');

/** One text, which starts with the project's own licence. */
export function formatNotices(program, notices) {
  const tidy = (text) => text.replace(/[ \t\r]+$/gm, '').replace(/^\n+|\n+$/g, '');
  const parts = [
    `${program} is under this licence:`,
    tidy(ownLicence()),
    'It contains the following work of others, whose notices are below:',
    notices.map(({ title }) => `  ${title}`).join('\n'),
    ...notices.map(({ title, text }) => `${RULE}\n${title}\n${RULE}\n\n${tidy(text)}`),
  ];
  return `${parts.join('\n\n')}\n`;
}
