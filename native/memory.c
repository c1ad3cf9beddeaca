// Keeps the process small.
#include "memory.h"

#include <sys/mman.h>
#include <unistd.h>

enum { LEAST_GARBAGE_BYTES = 128 * 1024, GARBAGE_SHARE = 16 };

void unmap_constant(const uint8_t *start, size_t size) {
  uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);
  uintptr_t first = ((uintptr_t)start + page - 1) / page * page, end = ((uintptr_t)start + size) / page * page;
  if (first < end) madvise((void *)first, end - first, MADV_DONTNEED);
}

// Most garbage is freed at once, by counting references, and cycles wait for a collection. After each one, QuickJS sets
// the next for when the heap has grown by half.
void limit_garbage(JSRuntime *runtime) {
  static size_t ours;
  size_t threshold = JS_GetGCThreshold(runtime);
  if (threshold == ours) return;
  size_t heap = threshold / 3 * 2, share = heap / GARBAGE_SHARE;
  ours = heap + (share > LEAST_GARBAGE_BYTES ? share : LEAST_GARBAGE_BYTES);
  JS_SetGCThreshold(runtime, ours);
}
