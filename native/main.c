// Starts QuickJS on the bytecode of src/thermanagerd/main.ts, and turns its event loop until that ends the process.
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "bindings.h"
#include "breaks.h"
#include "calls.h"
#include "memory.h"
#include "waiting.h"

// The build writes these.
extern const uint8_t bytecode[];
extern const uint32_t bytecode_size;

static _Noreturn void fail(const char *cause) {
  fprintf(stderr, "Error: %s\n", cause ? cause : "out of memory");
  _exit(1);
}

// The JavaScript catches its own errors, so only a lack of memory leads here.
static JSValue unless_thrown(JSContext *context, JSValue value) {
  if (JS_IsException(value)) fail(JS_ToCString(context, JS_GetException(context)));
  return value;
}

// Undoes what a parent may have left, as Node does.
static void settle_process(void) {
  // A device that took the number of a closed stream would be sent the log.
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
    if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDWR) != stream && open("/", O_RDONLY) != stream) _exit(1);
  }
  // What the parent left open is not for the programs that we start. Old kernels have no call for a range.
  for (int descriptor = STDERR_FILENO + 1; descriptor < 1024; descriptor++) fcntl(descriptor, F_SETFD, FD_CLOEXEC);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
  // Each sensor keeps a descriptor.
  struct rlimit descriptors;
  if (getrlimit(RLIMIT_NOFILE, &descriptors) < 0) return;
  descriptors.rlim_cur = descriptors.rlim_max;
  setrlimit(RLIMIT_NOFILE, &descriptors);
}

static void track_rejection(JSContext *context, JSValueConst promise, JSValueConst reason, bool is_handled, void *native) {
  JSValue listener = JS_GetPropertyStr(context, *(JSValue *)native, "onRejection");
  JSValueConst values[] = {promise, reason, JS_NewBool(context, is_handled)};
  JS_FreeValue(context, unless_thrown(context, JS_Call(context, listener, JS_UNDEFINED, 3, values)));
  JS_FreeValue(context, listener);
}

int main(int count, char **arguments) {
  settle_process();
  remember_arguments(count, arguments);
  if (!prepare_waiting()) fail("cannot open an eventfd");
  JSRuntime *runtime = JS_NewRuntime();
  JSContext *context = runtime ? JS_NewContext(runtime) : NULL;
  if (!context) fail(NULL);

  JSValue native = new_native_object(context, arguments, environ);
  JSValue global = JS_GetGlobalObject(context);
  JS_SetPropertyStr(context, global, "native", JS_DupValue(context, native));
  JS_SetHostPromiseRejectionTracker(runtime, track_rejection, &native);
  JSValue program = unless_thrown(context, JS_ReadObject(context, bytecode, bytecode_size, JS_READ_OBJ_BYTECODE));
  unmap_constant(bytecode, bytecode_size);
  JS_FreeValue(context, unless_thrown(context, JS_EvalFunction(context, program)));

  JS_RunGC(runtime);

  JSValue turn = JS_GetPropertyStr(context, native, "turn");
  for (;;) {
    limit_garbage(runtime);
    if (!run_promises(runtime)) unless_thrown(context, JS_EXCEPTION);
    JS_FreeValue(context, unless_thrown(context, JS_Call(context, turn, JS_UNDEFINED, 0, NULL)));
  }
}
