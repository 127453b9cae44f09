#include "base/worker.h"

#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/memory.h"

/* One list holds all jobs: those before `pending` are done. */
struct kf_worker {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    kf_job *first, *pending, *last;
    bool ending;
    int descriptor, jobs;
};

static void *run(void *context)
{
    kf_worker *worker = context;
    pthread_mutex_lock(&worker->lock);
    while (!worker->ending) {
        kf_job *job = worker->pending;
        if (!job) {
            pthread_cond_wait(&worker->wake, &worker->lock);
            continue;
        }
        pthread_mutex_unlock(&worker->lock);
        job->work(job);
        pthread_mutex_lock(&worker->lock);
        worker->pending = job->next;
        eventfd_write(worker->descriptor, 1);
    }
    pthread_mutex_unlock(&worker->lock);
    return NULL;
}

kf_worker *kf_worker_new(kf_error *error)
{
    kf_worker *worker = kf_alloc(1, sizeof *worker);
    pthread_mutex_init(&worker->lock, NULL);
    pthread_cond_init(&worker->wake, NULL);
    worker->descriptor = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    if (worker->descriptor >= 0 && pthread_create(&worker->thread, NULL, run, worker) == 0)
        return worker;
    kf_error_set(error, "cannot start a thread");
    free(worker);
    return NULL;
}

void kf_worker_free(kf_worker *worker)
{
    if (!worker)
        return;
    while (worker->jobs) {
        poll(&(struct pollfd){worker->descriptor, POLLIN, 0}, 1, -1);
        kf_worker_collect(worker);
    }
    pthread_mutex_lock(&worker->lock);
    worker->ending = true;
    pthread_cond_signal(&worker->wake);
    pthread_mutex_unlock(&worker->lock);
    pthread_join(worker->thread, NULL);
    close(worker->descriptor);
    free(worker);
}

void kf_worker_add(kf_worker *worker, kf_job *job)
{
    job->next = NULL;
    worker->jobs++;
    pthread_mutex_lock(&worker->lock);
    *(worker->first ? &worker->last->next : &worker->first) = job;
    worker->last = job;
    if (!worker->pending)
        worker->pending = job;
    pthread_cond_signal(&worker->wake);
    pthread_mutex_unlock(&worker->lock);
}

int kf_worker_jobs(const kf_worker *worker)
{
    return worker->jobs;
}

int kf_worker_descriptor(const kf_worker *worker)
{
    return worker->descriptor;
}

static kf_job *take_done(kf_worker *worker)
{
    pthread_mutex_lock(&worker->lock);
    kf_job *job = worker->first == worker->pending ? NULL : worker->first;
    if (job)
        worker->first = job->next;
    pthread_mutex_unlock(&worker->lock);
    return job;
}

void kf_worker_collect(kf_worker *worker)
{
    eventfd_t count;
    eventfd_read(worker->descriptor, &count);
    for (kf_job *job; (job = take_done(worker));) {
        worker->jobs--;
        job->finish(job);
    }
}
