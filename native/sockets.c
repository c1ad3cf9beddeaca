// For netlink, the notify socket, the lock and the metrics listener.
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#include "calls.h"

enum { EVERY_SOCKET = SOCK_NONBLOCK | SOCK_CLOEXEC };

static const struct sockaddr *address_in(const Argument *argument) {
  return argument->size > 0 ? (const void *)argument->bytes : NULL;
}

static int64_t call_socket(const Argument *a) {
  return or_errno(socket((int)a[0].number, (int)a[1].number | EVERY_SOCKET, (int)a[2].number));
}

static int64_t call_setsockopt(const Argument *a) {
  int value = (int)a[3].number;
  return or_errno(setsockopt((int)a[0].number, (int)a[1].number, (int)a[2].number, &value, sizeof value));
}

static int64_t call_bind(const Argument *a) {
  return or_errno(bind((int)a[0].number, address_in(&a[1]), (socklen_t)a[1].size));
}

static int64_t call_connect(const Argument *a) {
  return or_errno(connect((int)a[0].number, address_in(&a[1]), (socklen_t)a[1].size));
}

static int64_t call_sendto(const Argument *a) {
  int descriptor = (int)a[0].number;
  return or_errno(sendto(descriptor, a[1].bytes, a[1].size, MSG_NOSIGNAL, address_in(&a[2]), (socklen_t)a[2].size));
}

static int64_t call_getaddrinfo(const Argument *a) {
  struct addrinfo *found, wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
  if (getaddrinfo(a[0].bytes, a[1].bytes, &wanted, &found) != 0) return -ENOENT;
  int64_t length = found->ai_addrlen <= a[2].size ? (int64_t)found->ai_addrlen : -ERANGE;
  if (length > 0) memcpy(a[2].bytes, found->ai_addr, found->ai_addrlen);
  freeaddrinfo(found);
  return length;
}

static int64_t call_getsockname(const Argument *a) {
  struct sockaddr_storage storage;
  struct sockaddr *address = (struct sockaddr *)&storage;
  socklen_t size = sizeof storage;
  char host[64], port[8];
  if (getsockname((int)a[0].number, address, &size) < 0) return -errno;
  if (getnameinfo(address, size, host, sizeof host, port, sizeof port, NI_NUMERICHOST | NI_NUMERICSERV) != 0) {
    return -EINVAL;
  }
  int length = snprintf(a[1].bytes, a[1].size, "%s %s", host, port);
  return (size_t)length < a[1].size ? length : -ERANGE;
}

static int64_t call_listen(const Argument *a) { return or_errno(listen((int)a[0].number, (int)a[1].number)); }
static int64_t call_accept(const Argument *a) { return or_errno(accept4((int)a[0].number, NULL, NULL, EVERY_SOCKET)); }
static int64_t call_shutdown(const Argument *a) { return or_errno(shutdown((int)a[0].number, SHUT_WR)); }

const Call SOCKET_CALLS[] = {
    {"socket", "nnn", call_socket},
    {"setsockopt", "nnnn", call_setsockopt},
    {"bind", "nb", call_bind},
    {"listen", "nn", call_listen},
    {"accept", "n", call_accept},
    {"connect", "nb", call_connect},
    {"sendto", "nbb", call_sendto},
    {"shutdown", "n", call_shutdown},
    {"getaddrinfo", "ttb", call_getaddrinfo},
    {"getsockname", "nb", call_getsockname},
    {0},
};
