// Lets the event loop turn in the middle of a long computation, which QuickJS interrupts every few thousand operations.
#include "breaks.h"

typedef struct {
  JSContext *context;
  JSValueConst on_break;
  // The computation is given up once this is negative.
  double left;
} Breaks;

bool run_promises(JSRuntime *runtime) {
  JSContext *of_job;
  int outcome;
  while ((outcome = JS_ExecutePendingJob(runtime, &of_job)) > 0) continue;
  return outcome == 0;
}

// Anything but 0 would end the computation.
static int take_break(JSRuntime *runtime, void *opaque) {
  Breaks *breaks = opaque;
  if (--breaks->left < 0) return 1;
  JS_SetInterruptHandler(runtime, NULL, NULL);
  for (bool has_more = true; has_more;) {
    if (!run_promises(runtime)) return 1;
    JSValue outcome = JS_Call(breaks->context, breaks->on_break, JS_UNDEFINED, 0, NULL);
    if (JS_IsException(outcome)) return 1;
    has_more = JS_ToBool(breaks->context, outcome) > 0;
    JS_FreeValue(breaks->context, outcome);
  }
  JS_SetInterruptHandler(runtime, take_break, breaks);
  return 0;
}

JSValue with_breaks(JSContext *context, JSValueConst self, int count, JSValueConst *values) {
  Breaks breaks = {context, values[1], 0};
  if (JS_ToFloat64(context, &breaks.left, values[2]) < 0) return JS_EXCEPTION;
  JS_SetInterruptHandler(JS_GetRuntime(context), take_break, &breaks);
  JSValue result = JS_Call(context, values[0], JS_UNDEFINED, 0, NULL);
  JS_SetInterruptHandler(JS_GetRuntime(context), NULL, NULL);
  if (breaks.left >= 0) return result;
  JS_FreeValue(context, JS_IsException(result) ? JS_GetException(context) : result);
  return JS_UNDEFINED;
}
