// Calls on threads, so that a driver which hangs stalls nothing else. All of these are for the main thread.
#pragma once
#include <stdbool.h>

#include "calls.h"

typedef struct Job {
  const Call *call;
  Argument arguments[MOST_ARGUMENTS];
  int64_t result;
  // It may wait a moment for a thread that is busy with others like it.
  bool is_patient;
  struct Job *next;
} Job;

// Returns how many there are then. One that has finished a job writes to the eventfd `wake`.
int start_threads(int count, int wake);
void submit_job(Job *job);
// Call it before each sleep. Returns the milliseconds after which it must be called again, or -1.
int hand_out_jobs(void);
// The oldest that has finished, or none.
Job *take_finished_job(void);
