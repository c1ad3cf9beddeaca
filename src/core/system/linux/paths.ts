import { workingDirectory } from '#runtime/process';

/** The path from the root, without `.` and `..`. It goes by the text alone, and knows nothing of links. */
export function absolutePath(path: string): string {
  const names: string[] = [];
  for (const name of (path.startsWith('/') ? path : `${workingDirectory()}/${path}`).split('/')) {
    if (name === '..') names.pop();
    else if (name !== '' && name !== '.') names.push(name);
  }
  return `/${names.join('/')}`;
}

/** An absolute path without its last name. The root is its own parent. */
export function parentOf(path: string): string {
  return path.replace(/\/+[^/]*\/*$/, '') || '/';
}
