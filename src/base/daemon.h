/* What a program that runs until it is told to stop needs from the system. */
#pragma once

#include <poll.h>
#include <stdbool.h>

/* Call before any thread starts. From then on SIGINT, SIGTERM and SIGHUP only set a flag, and only
 * inside kf_daemon_wait, so that none can slip in between a look at the flag and the sleep. */
void kf_daemon_start(void);

/* Keeps all present and future memory out of swap, if the process may lock any amount. */
bool kf_daemon_lock_memory(void);

/* Tells systemd, if that has started the program, that it is ready. */
void kf_daemon_ready(void);

/* Sleeps until a descriptor is ready or kf_now() reaches `deadline`. False once told to stop. */
bool kf_daemon_wait(struct pollfd *descriptors, int count, double deadline);
