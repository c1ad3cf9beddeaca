import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));

const directories = [];

/** Removed when the test file ends. */
export function temporaryDirectory() {
  directories.push(realpathSync(mkdtempSync(join(tmpdir(), 'thermanager-test-'))));
  return directories.at(-1);
}

export function removeTemporaryDirectories() {
  for (const directory of directories.splice(0)) rmSync(directory, { recursive: true, force: true });
}

/** A temporary directory with these files. A value of `{ link: target }` makes a symbolic link. */
export function makeTree(files = {}, root = temporaryDirectory()) {
  const tree = {
    root,
    path: (file) => join(root, file),
    read: (file) => readFileSync(join(root, file), 'utf8').trim(),
    /** Replaces the file in one step, so that a running daemon never sees it half-written. */
    write(file, content) {
      const path = join(root, file);
      mkdirSync(dirname(path), { recursive: true });
      if (typeof content.link === 'string') return symlinkSync(content.link, path);
      writeFileSync(`${path}.new`, typeof content === 'number' ? `${content}\n` : content);
      renameSync(`${path}.new`, path);
    },
  };
  for (const [file, content] of Object.entries(files)) tree.write(file, content);
  return tree;
}

export function temporaryFile(name, content) {
  return makeTree({ [name]: content }).path(name);
}
