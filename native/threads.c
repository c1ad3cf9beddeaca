// Waking a thread costs more than reading a sensor does. So the reads of one poll wait in a queue, which a single thread
// works through. If that takes longer than a moment, one of them is slow or hangs, and each of the rest gets a thread.
#include "threads.h"

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <time.h>

enum { STACK_BYTES = 256 * 1024, PATIENCE_MS = 3 };

typedef struct Worker {
  sem_t has_job;
  Job *job;
  struct Worker *next;
} Worker;

typedef struct {
  Job *first, *last;
} Queue;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
// The lock guards these three. The worker that was busy last is on top, since its memory is still in the caches.
static Worker *idle;
static Queue waiting, finished;

static int wake_descriptor, thread_count;
// When a thread was set to work on what is waiting. It is negative while none has been.
static int64_t started_at = -1;

static void push(Queue *queue, Job *job) {
  job->next = NULL;
  *(queue->first ? &queue->last->next : &queue->first) = job;
  queue->last = job;
}

static Job *pop(Queue *queue) {
  Job *job = queue->first;
  if (job) queue->first = job->next;
  return job;
}

static int64_t milliseconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static void become_idle(Worker *worker) {
  worker->next = idle;
  idle = worker;
}

// Returns the next job, if one is waiting.
static Job *finish(Worker *worker, Job *job) {
  bool is_urgent = !job->is_patient;
  pthread_mutex_lock(&lock);
  push(&finished, job);
  Job *next = pop(&waiting);
  if (!next) become_idle(worker);
  pthread_mutex_unlock(&lock);
  // The main thread sleeps for only a moment if it has left jobs waiting, so it finds this one even if the next hangs.
  if (!next || is_urgent) eventfd_write(wake_descriptor, 1);
  return next;
}

static void *work(void *self) {
  Worker *worker = self;
  for (;;) {
    if (sem_wait(&worker->has_job) < 0) continue;
    for (Job *job = worker->job; job; job = finish(worker, job)) job->result = job->call->run(job->arguments);
  }
  return NULL;
}

static bool start_thread(const pthread_attr_t *attributes) {
  pthread_t thread;
  Worker *worker = calloc(1, sizeof *worker);
  if (!worker || sem_init(&worker->has_job, 0, 0) < 0 || pthread_create(&thread, attributes, work, worker) != 0) {
    free(worker);
    return false;
  }
  pthread_mutex_lock(&lock);
  become_idle(worker);
  pthread_mutex_unlock(&lock);
  return true;
}

int start_threads(int count, int wake) {
  if (thread_count == 0) wake_descriptor = wake;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  // The threads inherit this mask, so that no signal interrupts a driver.
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  while (thread_count < count && start_thread(&attributes)) thread_count++;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
  return thread_count;
}

// With the lock held, and a worker idle. It is woken once the lock is free, or it would only wait for that.
static Worker *assign(Job *job) {
  Worker *worker = idle;
  idle = worker->next;
  worker->job = job;
  return worker;
}

void submit_job(Job *job) {
  pthread_mutex_lock(&lock);
  Worker *worker = !job->is_patient && idle ? assign(job) : NULL;
  if (!worker) {
    if (!waiting.first) started_at = -1;
    push(&waiting, job);
  }
  pthread_mutex_unlock(&lock);
  if (worker) sem_post(&worker->has_job);
}

int hand_out_jobs(void) {
  for (;;) {
    pthread_mutex_lock(&lock);
    bool needs_thread = waiting.first && (started_at < 0 || milliseconds_now() - started_at >= PATIENCE_MS);
    Worker *worker = needs_thread && idle ? assign(pop(&waiting)) : NULL;
    int milliseconds = finished.first ? 0 : waiting.first ? PATIENCE_MS : -1;
    pthread_mutex_unlock(&lock);
    if (!worker) return milliseconds;
    sem_post(&worker->has_job);
    if (started_at >= 0) continue;
    started_at = milliseconds_now();
    return milliseconds;
  }
}

Job *take_finished_job(void) {
  pthread_mutex_lock(&lock);
  Job *job = pop(&finished);
  pthread_mutex_unlock(&lock);
  return job;
}
