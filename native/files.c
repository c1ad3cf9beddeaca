#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "calls.h"

// A call that a signal has interrupted has done nothing yet.
#define UNINTERRUPTED(call)                         \
  for (;;) {                                        \
    int64_t result = or_errno(call);                \
    if (result != -EINTR) return result;            \
  }

static int64_t give(const Argument *place, const void *value, size_t size) {
  if (size > place->size) return -ERANGE;
  memcpy(place->bytes, value, size);
  return (int64_t)size;
}

static int64_t give_status(int result, const struct stat *status, const Argument *place) {
  if (result < 0) return -errno;
  double milliseconds = (double)status->st_mtim.tv_sec * 1e3 + (double)status->st_mtim.tv_nsec / 1e6;
  double fields[] = {status->st_mode, status->st_uid, (double)status->st_dev, (double)status->st_ino, milliseconds};
  return give(place, fields, sizeof fields);
}

static int64_t call_open(const Argument *a) {
  UNINTERRUPTED(open(a[0].bytes, (int)a[1].number | O_CLOEXEC | O_NOCTTY, (mode_t)a[2].number));
}

static int64_t call_read(const Argument *a) {
  int descriptor = (int)a[0].number;
  if (a[1].number < 0) UNINTERRUPTED(read(descriptor, a[2].bytes, a[2].size));
  UNINTERRUPTED(pread(descriptor, a[2].bytes, a[2].size, a[1].number));
}

static int64_t call_write(const Argument *a) { UNINTERRUPTED(write((int)a[0].number, a[1].bytes, a[1].size)); }

static int64_t call_stat(const Argument *a) {
  struct stat status;
  return give_status(stat(a[0].bytes, &status), &status, &a[1]);
}

static int64_t call_lstat(const Argument *a) {
  struct stat status;
  return give_status(lstat(a[0].bytes, &status), &status, &a[1]);
}

static int64_t call_fstat(const Argument *a) {
  struct stat status;
  return give_status(fstat((int)a[0].number, &status), &status, &a[1]);
}

static int64_t call_statfs(const Argument *a) {
  struct statfs status;
  if (statfs(a[0].bytes, &status) < 0) return -errno;
  double type = (uint32_t)status.f_type;
  return give(&a[1], &type, sizeof type);
}

static int64_t call_getdents(const Argument *a) {
  return or_errno(syscall(SYS_getdents64, (int)a[0].number, a[1].bytes, a[1].size));
}

static int64_t call_realpath(const Argument *a) {
  char path[PATH_MAX];
  return realpath(a[0].bytes, path) ? give(&a[1], path, strlen(path)) : -errno;
}

static int64_t call_inotify_init(const Argument *a) {
  (void)a;
  return or_errno(inotify_init1(IN_NONBLOCK | IN_CLOEXEC));
}

static int64_t call_inotify_add_watch(const Argument *a) {
  return or_errno(inotify_add_watch((int)a[0].number, a[1].bytes, IN_MODIFY | IN_ATTRIB | IN_DELETE_SELF | IN_MOVE_SELF));
}

static int64_t call_inotify_rm_watch(const Argument *a) {
  return or_errno(inotify_rm_watch((int)a[0].number, (int)a[1].number));
}

static int64_t call_close(const Argument *a) { return or_errno(close((int)a[0].number)); }
static int64_t call_readlink(const Argument *a) { return or_errno(readlink(a[0].bytes, a[1].bytes, a[1].size)); }
static int64_t call_mkdir(const Argument *a) { return or_errno(mkdir(a[0].bytes, (mode_t)a[1].number)); }
static int64_t call_chdir(const Argument *a) { return or_errno(chdir(a[0].bytes)); }
static int64_t call_link(const Argument *a) { return or_errno(link(a[0].bytes, a[1].bytes)); }
static int64_t call_rename(const Argument *a) { return or_errno(rename(a[0].bytes, a[1].bytes)); }
static int64_t call_unlink(const Argument *a) { return or_errno(unlink(a[0].bytes)); }

const Call FILE_CALLS[] = {
    {"open", "tnn", call_open},
    {"close", "n", call_close},
    {"read", "nnb", call_read},
    {"write", "nb", call_write},
    {"stat", "tb", call_stat},
    {"lstat", "tb", call_lstat},
    {"fstat", "nb", call_fstat},
    {"statfs", "tb", call_statfs},
    {"getdents", "nb", call_getdents},
    {"realpath", "tb", call_realpath},
    {"readlink", "tb", call_readlink},
    {"mkdir", "tn", call_mkdir},
    {"chdir", "t", call_chdir},
    {"link", "tt", call_link},
    {"rename", "tt", call_rename},
    {"unlink", "t", call_unlink},
    {"inotify_init", "", call_inotify_init},
    {"inotify_add_watch", "nt", call_inotify_add_watch},
    {"inotify_rm_watch", "nn", call_inotify_rm_watch},
    {0},
};
