// System calls as JavaScript sees them. src/core/system/quickjs/native.ts says what each one does.
#pragma once
#include <errno.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_ARGUMENTS = 4 };

typedef struct {
  int64_t number;
  // A text ends in a NUL, which `size` does not count.
  char *bytes;
  size_t size;
} Argument;

typedef struct {
  const char *name;
  // A letter for each argument: n for a number, t for a text, b for bytes.
  const char *signature;
  // It may run on any thread, so it never touches JavaScript.
  int64_t (*run)(const Argument *);
} Call;

// Each list ends with an entry that has no name.
extern const Call FILE_CALLS[], SOCKET_CALLS[], PROCESS_CALLS[], TEXT_CALLS[], WAIT_CALLS[];

static inline int64_t or_errno(int64_t result) { return result < 0 ? -errno : result; }

// For `set_title`, which writes over the arguments.
void remember_arguments(int count, char **arguments);
