import { execFileSync } from 'node:child_process';

/** A write of this value hangs until the tree has a file named "release". */
export const HANGING_VALUE = 31337;

const SHIM = `
#define _GNU_SOURCE
#include <dlfcn.h>
#define open64 declared_open64
#include <fcntl.h>
#undef open64
#include <stdarg.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>
static void visit(const char *path) {
  while (path && strstr(path, "/remote/") && access(TREE "/unplugged", F_OK) == 0) pause();
}
long syscall(long number, ...) {
  long a[6];
  va_list list;
  va_start(list, number);
  for (int i = 0; i < 6; i++) a[i] = va_arg(list, long);
  va_end(list);
  if (number == SYS_statx) visit((const char *)a[1]);
  return ((long (*)(long, ...))dlsym(RTLD_NEXT, "syscall"))(number, a[0], a[1], a[2], a[3], a[4], a[5]);
}
int statfs64(const char *path, void *result) {
  visit(path);
  return ((int (*)(const char *, void *))dlsym(RTLD_NEXT, "statfs64"))(path, result);
}
int open64(const char *path, int flags, mode_t mode) {
  visit(path);
  if (strcmp(path, "/proc/self/mounts") == 0 && access(TREE "/mounts", F_OK) == 0) path = TREE "/mounts";
  return syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}
char *realpath(const char *path, char *result) {
  visit(path);
  return ((char *(*)(const char *, char *))dlsym(RTLD_NEXT, "realpath"))(path, result);
}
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
 * of HANGING_VALUE creates the file "hanging" and waits. Once the tree has a file named "unplugged", asking after a file
 * in its directory "remote" never returns either, as on a mount whose server has gone. A file named "mounts"
 * stands in for the kernel's list of them.
 */
export function hangingCalls(tree) {
  tree.write('shim.c', SHIM);
  execFileSync('gcc', ['-shared', '-fPIC', `-DTREE="${tree.root}"`, '-o', tree.path('shim.so'), tree.path('shim.c')]);
  return { LD_PRELOAD: tree.path('shim.so') };
}
