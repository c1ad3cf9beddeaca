#pragma once
#include <stdbool.h>

#include "quickjs.h"

// Runs every promise as far as it can go. If this fails, an exception is pending.
bool run_promises(JSRuntime *runtime);
// `withBreaks` of src/core/system/quickjs/native.ts.
JSValue with_breaks(JSContext *context, JSValueConst self, int count, JSValueConst *values);
