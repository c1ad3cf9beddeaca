#pragma once
#include "quickjs.h"

// For a part of the program's file that has been read for the last time.
void unmap_constant(const uint8_t *start, size_t size);
// Call it on every turn of the loop.
void limit_garbage(JSRuntime *runtime);
