#pragma once
#include "quickjs.h"

// The object that src/core/system/quickjs/native.ts describes.
JSValue new_native_object(JSContext *context, char **arguments, char **environment);
