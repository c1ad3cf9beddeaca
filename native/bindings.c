// Turns the lists of calls into JavaScript functions: one that makes the call at once, and one that makes it on a thread.
#include "bindings.h"

#include <stdlib.h>
#include <string.h>

#include "breaks.h"
#include "threads.h"

#if defined(__x86_64__)
#define ARCHITECTURE "x64"
#elif defined(__aarch64__)
#define ARCHITECTURE "arm64"
#elif defined(__arm__)
#define ARCHITECTURE "arm"
#else
#error "The numbers of errors, signals and flags in src/core/system/quickjs are those of x86 and ARM."
#endif

// A function finds its call by a number: that of the list, and then the place in it.
static const Call *const LISTS[] = {FILE_CALLS, SOCKET_CALLS, PROCESS_CALLS, TEXT_CALLS, WAIT_CALLS};
enum { PLACES = 256, LIST_COUNT = sizeof LISTS / sizeof *LISTS };

typedef struct {
  Job job;
  JSValue done;
  // These keep the memory alive that the thread is using.
  JSValue values[MOST_ARGUMENTS];
} PendingCall;

static const Call *call_of(int number) { return &LISTS[number / PLACES][number % PLACES]; }

static void free_arguments(JSContext *context, const Call *call, const Argument *arguments) {
  for (int index = 0; call->signature[index]; index++) {
    if (call->signature[index] == 't') JS_FreeCString(context, arguments[index].bytes);
  }
}

static bool convert(JSContext *context, char type, JSValueConst value, Argument *argument) {
  if (type == 'n') return JS_ToInt64(context, &argument->number, value) == 0;
  if (type == 'b') argument->bytes = (char *)JS_GetUint8Array(context, &argument->size, value);
  else argument->bytes = (char *)JS_ToCStringLen(context, &argument->size, value);
  if (type == 'b' || !argument->bytes) return argument->bytes != NULL;
  // C would stop there, and so open another file than the one that was checked.
  if (strlen(argument->bytes) == argument->size) return true;
  JS_ThrowTypeError(context, "a name cannot hold a NUL");
  return false;
}

// `arguments` must start out as zeros. If this fails, an exception is pending and nothing is left to free.
static bool convert_arguments(JSContext *context, const Call *call, JSValueConst *values, Argument *arguments) {
  for (int index = 0; call->signature[index]; index++) {
    if (convert(context, call->signature[index], values[index], &arguments[index])) continue;
    free_arguments(context, call, arguments);
    return false;
  }
  return true;
}

// QuickJS fills `values` up with `undefined`, to the length that the function was made with.
static JSValue call_at_once(JSContext *context, JSValueConst self, int count, JSValueConst *values, int number) {
  const Call *call = call_of(number);
  Argument arguments[MOST_ARGUMENTS] = {0};
  if (!convert_arguments(context, call, values, arguments)) return JS_EXCEPTION;
  int64_t result = call->run(arguments);
  free_arguments(context, call, arguments);
  return JS_NewInt64(context, result);
}

static JSValue call_on_thread(JSContext *context, JSValueConst self, int count, JSValueConst *values, int number) {
  const Call *call = call_of(number);
  PendingCall *pending = js_mallocz(context, sizeof *pending);
  if (!pending || !convert_arguments(context, call, values + 1, pending->job.arguments)) {
    js_free(context, pending);
    return JS_EXCEPTION;
  }
  pending->job.call = call;
  // These are the calls of a poll.
  pending->job.is_patient = strcmp(call->name, "read") == 0 || strcmp(call->name, "stat") == 0;
  pending->done = JS_DupValue(context, values[0]);
  for (int index = 0; call->signature[index]; index++) pending->values[index] = JS_DupValue(context, values[index + 1]);
  submit_job(&pending->job);
  return JS_UNDEFINED;
}

static JSValue finish_calls(JSContext *context, JSValueConst self, int count, JSValueConst *values) {
  for (Job *job; (job = take_finished_job());) {
    PendingCall *pending = (PendingCall *)job;
    JSValue result = JS_NewInt64(context, job->result);
    JSValue outcome = JS_Call(context, pending->done, JS_UNDEFINED, 1, &result);
    free_arguments(context, job->call, job->arguments);
    for (int index = 0; job->call->signature[index]; index++) JS_FreeValue(context, pending->values[index]);
    JS_FreeValue(context, pending->done);
    js_free(context, pending);
    if (JS_IsException(outcome)) return outcome;
    JS_FreeValue(context, outcome);
  }
  return JS_UNDEFINED;
}

static JSValue to_utf8(JSContext *context, JSValueConst self, int count, JSValueConst *values) {
  size_t size;
  const char *text = JS_ToCStringLen(context, &size, values[0]);
  if (!text) return JS_EXCEPTION;
  JSValue bytes = JS_NewUint8ArrayCopy(context, (const uint8_t *)text, size);
  JS_FreeCString(context, text);
  return bytes;
}

static JSValue from_utf8(JSContext *context, JSValueConst self, int count, JSValueConst *values) {
  size_t size;
  const uint8_t *bytes = JS_GetUint8Array(context, &size, values[0]);
  return bytes ? JS_NewStringLen(context, (const char *)bytes, size) : JS_EXCEPTION;
}

static JSValue new_list(JSContext *context, char **words) {
  JSValue list = JS_NewArray(context);
  for (uint32_t index = 0; words[index]; index++) {
    JS_SetPropertyUint32(context, list, index, JS_NewString(context, words[index]));
  }
  return list;
}

static void add_call(JSContext *context, JSValueConst object, JSCFunctionMagic *function, int number) {
  const char *name = call_of(number)->name;
  int length = (int)strlen(call_of(number)->signature) + (function == call_on_thread);
  JSValue value = JS_NewCFunctionMagic(context, function, name, length, JS_CFUNC_generic_magic, number);
  JS_SetPropertyStr(context, object, name, value);
}

JSValue new_native_object(JSContext *context, char **arguments, char **environment) {
  JSValue native = JS_NewObject(context), on_thread = JS_NewObject(context);
  for (int list = 0; list < LIST_COUNT; list++) {
    for (int number = list * PLACES; call_of(number)->name; number++) {
      add_call(context, native, call_at_once, number);
      add_call(context, on_thread, call_on_thread, number);
    }
  }
  JS_SetPropertyStr(context, native, "onThread", on_thread);
  JS_SetPropertyStr(context, native, "finishCalls", JS_NewCFunction(context, finish_calls, "finishCalls", 0));
  JS_SetPropertyStr(context, native, "withBreaks", JS_NewCFunction(context, with_breaks, "withBreaks", 3));
  JS_SetPropertyStr(context, native, "toUtf8", JS_NewCFunction(context, to_utf8, "toUtf8", 1));
  JS_SetPropertyStr(context, native, "fromUtf8", JS_NewCFunction(context, from_utf8, "fromUtf8", 1));
  JS_SetPropertyStr(context, native, "arguments", new_list(context, arguments));
  JS_SetPropertyStr(context, native, "environment", new_list(context, environment));
  JS_SetPropertyStr(context, native, "architecture", JS_NewString(context, ARCHITECTURE));
  return native;
}
