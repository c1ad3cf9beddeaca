import type { FileStatus } from '../runtime.js';

const TYPE_BITS = 0o170000;

export const isFile = ({ mode }: FileStatus): boolean => (mode & TYPE_BITS) === 0o100000;
export const isDirectory = ({ mode }: FileStatus): boolean => (mode & TYPE_BITS) === 0o040000;
export const isSocket = ({ mode }: FileStatus): boolean => (mode & TYPE_BITS) === 0o140000;
