import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const folder = process.env.THERMANAGER_CORPUS;
if (!folder || !existsSync(resolve(folder, 'findings.json'))) {
  throw new Error('Set THERMANAGER_CORPUS to the folder of the corpus, the one that holds findings.json.');
}

export const corpusPath = (...parts) => resolve(folder, ...parts);

/** The rows of a plain table in the corpus, as objects keyed by its header. */
export function corpusTable(file, separator) {
  const [header, ...rows] = readFileSync(corpusPath(file), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(separator));
  return rows.map((cells) => Object.fromEntries(header.map((name, index) => [name, cells[index]])));
}
