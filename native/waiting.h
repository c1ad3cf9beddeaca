#pragma once
#include <stdbool.h>

// Call it once, before any of WAIT_CALLS. Returns whether it could.
bool prepare_waiting(void);
