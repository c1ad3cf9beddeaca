import { execFileSync } from 'node:child_process';

/** A write of this value hangs until the tree has a file named "release". */
export const HANGING_VALUE = 31337;

const SHIM = `
#include <fcntl.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>
ssize_t pread64(int file, void *buffer, size_t size, off_t offset) {
  ssize_t length = syscall(SYS_pread64, file, buffer, size, offset);
  while (length >= 4 && memcmp(buffer, "hang", 4) == 0) pause();
  return length;
}
ssize_t write(int file, const void *buffer, size_t size) {
  if (size >= 5 && size <= 6 && memcmp(buffer, "${HANGING_VALUE}", 5) == 0) {
    close(creat(TREE "/hanging", 0644));
    while (access(TREE "/release", F_OK) != 0) usleep(200000);
  }
  return syscall(SYS_write, file, buffer, size);
}`;

/**
 * The environment in which a read of a file that holds "hang" never returns, as with a dead bus, and in which a write
 * of HANGING_VALUE creates the file "hanging" and waits.
 */
export function hangingCalls(tree) {
  tree.write('shim.c', SHIM);
  execFileSync('gcc', ['-shared', '-fPIC', `-DTREE="${tree.root}"`, '-o', tree.path('shim.so'), tree.path('shim.c')]);
  return { LD_PRELOAD: tree.path('shim.so') };
}
