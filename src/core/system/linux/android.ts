import { fileExists } from './whole-files.js';

/** The first is there while Android's init runs. The second also marks a tree that was copied from a device. */
const MARKS = ['/dev/__properties__', '/system/build.prop'];

/** A Linux that runs on top of Android's drivers has the marks too, but it has a /run, which Android's init never makes. */
export function isAndroid(root = ''): boolean {
  return !fileExists(`${root}/run`) && MARKS.some((mark) => fileExists(root + mark));
}

/** Where the daemon's own files are, without the root. Both places are in memory, and so empty after a boot. */
export function stateDirectoryIn(root = ''): string {
  return isAndroid(root) ? '/dev/thermanager' : '/run/thermanager';
}
