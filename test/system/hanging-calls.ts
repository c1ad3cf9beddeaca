import { execFileSync } from 'node:child_process';
import { TARGETS } from '../../scripts/daemon/targets.js';
import { BUILD } from '../support/thermanagerd.js';

/** A write of this value hangs until the tree has a file named "release". */
export const HANGING_VALUE = 31337;

// Node calls the functions whose names end in 64, and asks after files with statx. thermanagerd calls the plain ones.
// The headers of these are left out, so that one declaration serves for both C libraries.
const SHIM = `
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdarg.h>
#include <string.h>
#include <sys/syscall.h>
#define NEXT(type, name) ((type (*)())dlsym(RTLD_NEXT, #name))
int access(const char *, int), pause(void), usleep(unsigned), creat(const char *, unsigned), close(int);
static int exists(const char *path) { return access(path, 0) == 0; }
static void visit(const char *path) {
  while (path && strstr(path, "/remote/") && exists(TREE "/unplugged")) pause();
}
long syscall(long number, ...) {
  long a[6];
  va_list list;
  va_start(list, number);
  for (int i = 0; i < 6; i++) a[i] = va_arg(list, long);
  va_end(list);
  if (number == SYS_statx) visit((const char *)a[1]);
  return NEXT(long, syscall)(number, a[0], a[1], a[2], a[3], a[4], a[5]);
}
#define ASK(type, name) type name(const char *path, void *result) { \\
  visit(path); \\
  return NEXT(type, name)(path, result); \\
}
ASK(int, stat) ASK(int, lstat) ASK(int, statfs) ASK(int, statfs64) ASK(char *, realpath)
#define OPEN(name) int name(const char *path, int flags, unsigned mode) { \\
  visit(path); \\
  if (strcmp(path, "/proc/self/mounts") == 0 && exists(TREE "/mounts")) path = TREE "/mounts"; \\
  return NEXT(int, name)(path, flags, mode); \\
}
OPEN(open) OPEN(open64)
#define READ(name) long name(int file, void *buffer, size_t size, long offset) { \\
  long length = NEXT(long, name)(file, buffer, size, offset); \\
  while (length >= 4 && memcmp(buffer, "hang", 4) == 0) pause(); \\
  return length; \\
}
READ(pread) READ(pread64)
long write(int file, const void *buffer, size_t size) {
  if (size >= 5 && size <= 6 && memcmp(buffer, "${HANGING_VALUE}", 5) == 0) {
    close(creat(TREE "/hanging", 0644));
    while (!exists(TREE "/release")) usleep(200000);
  }
  return NEXT(long, write)(file, buffer, size);
}`;

/**
 * The environment in which a read of a file that holds "hang" never returns, as with a dead bus, and in which a write
 * of HANGING_VALUE creates the file "hanging" and waits. Once the tree has a file named "unplugged", asking after a file
 * in its directory "remote" never returns either, as on a mount whose server has gone. A file named "mounts"
 * stands in for the kernel's list of them.
 */
export function hangingCalls(tree) {
  tree.write('shim.c', SHIM);
  const compiler = TARGETS[BUILD]?.compiler ?? 'gcc';
  execFileSync(compiler, [
    '-std=gnu11',
    '-shared',
    '-fPIC',
    `-DTREE="${tree.root}"`,
    '-o',
    tree.path('shim.so'),
    tree.path('shim.c'),
  ]);
  return { LD_PRELOAD: tree.path('shim.so') };
}
