#include <iconv.h>
#include <string.h>
#include <strings.h>

#include "calls.h"

static int64_t call_iconv(const Argument *a) {
  static const char REPLACEMENT[3] = {'\xef', '\xbf', '\xbd'};
  iconv_t converter = iconv_open("UTF-8", a[0].bytes);
  if (converter == (iconv_t)-1) return -errno;
  // One invalid unit is skipped, so that what follows it is still read in step.
  size_t unit = strncasecmp(a[0].bytes, "utf-16", 6) == 0 ? 2 : 1;
  char *input = a[1].bytes, *output = a[2].bytes;
  size_t left = a[1].size, room = a[2].size;
  while (left > 0 && iconv(converter, &input, &left, &output, &room) == (size_t)-1) {
    if (errno == E2BIG || room < sizeof REPLACEMENT) break;
    size_t skipped = left < unit ? left : unit;
    input += skipped;
    left -= skipped;
    memcpy(output, REPLACEMENT, sizeof REPLACEMENT);
    output += sizeof REPLACEMENT;
    room -= sizeof REPLACEMENT;
  }
  iconv_close(converter);
  return left > 0 ? -ERANGE : (int64_t)(a[2].size - room);
}

static int64_t call_strerror(const Argument *a) {
  const char *words = strerror((int)a[0].number);
  size_t length = strnlen(words, a[1].size);
  memcpy(a[1].bytes, words, length);
  return (int64_t)length;
}

const Call TEXT_CALLS[] = {
    {"iconv", "tbb", call_iconv},
    {"strerror", "nb", call_strerror},
    {0},
};
