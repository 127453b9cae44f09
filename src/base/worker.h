/* A thread for what may block, such as a disk or a name server, beside a poll loop. */
#pragma once

#include "base/error.h"

typedef struct kf_worker kf_worker;

/* The first member of a caller's own struct. */
typedef struct kf_job {
    void (*work)(struct kf_job *job);   /* on the worker's thread */
    void (*finish)(struct kf_job *job); /* later, in kf_worker_collect; it frees the job */
    struct kf_job *next;
} kf_job;

kf_worker *kf_worker_new(kf_error *error);

/* Finishes all jobs first. */
void kf_worker_free(kf_worker *worker);

/* Jobs run one at a time, in order. */
void kf_worker_add(kf_worker *worker, kf_job *job);

/* Jobs that are not yet finished. */
int kf_worker_jobs(const kf_worker *worker);

/* Readable while there is something for kf_worker_collect to do. */
int kf_worker_descriptor(const kf_worker *worker);
void kf_worker_collect(kf_worker *worker);
