#include "base/daemon.h"

#include <signal.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/maths.h"

static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP};
static volatile sig_atomic_t stopping;

static void on_stop(int number)
{
    (void)number;
    stopping = 1;
}

void kf_daemon_start(void)
{
    sigset_t blocked;
    sigemptyset(&blocked);
    for (int i = 0; i < KF_COUNT(stop_signals); i++) {
        struct sigaction action;
        sigaction(stop_signals[i], NULL, &action);
        if (stop_signals[i] == SIGHUP && action.sa_handler == SIG_IGN)
            continue; /* started under nohup */
        sigaction(stop_signals[i], &(struct sigaction){.sa_handler = on_stop}, NULL);
        sigaddset(&blocked, stop_signals[i]);
    }
    pthread_sigmask(SIG_BLOCK, &blocked, NULL);
    /* A closed pipe or a file size limit is an error to report, not a reason to die. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

bool kf_daemon_lock_memory(void)
{
    /* Under any limit, a later allocation could fail only because it is to be locked. */
    if (setrlimit(RLIMIT_MEMLOCK, &(struct rlimit){RLIM_INFINITY, RLIM_INFINITY}) != 0)
        return false;
    /* All code now; the rest once it is touched, which spares the unused parts of stacks. */
    return mlockall(MCL_CURRENT) == 0 && mlockall(MCL_FUTURE | MCL_ONFAULT) == 0;
}

/* The protocol of sd_notify(3) is one datagram, which spares hosts without systemd its library. */
void kf_daemon_ready(void)
{
    const char *path = getenv("NOTIFY_SOCKET");
    struct sockaddr_un to = {.sun_family = AF_UNIX};
    if (!path || strlen(path) >= sizeof to.sun_path)
        return;
    memcpy(to.sun_path, path, strlen(path));
    if (*path == '@')
        to.sun_path[0] = '\0';
    const int descriptor = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (descriptor < 0)
        return;
    sendto(descriptor, "READY=1", 7, 0, (const struct sockaddr *)&to,
           offsetof(struct sockaddr_un, sun_path) + strlen(path));
    close(descriptor);
}

bool kf_daemon_wait(struct pollfd *descriptors, int count, double deadline)
{
    const double seconds = kf_clamp(deadline - kf_now(), 0, 3600);
    const struct timespec timeout = {(time_t)seconds, (long)(1e9 * (seconds - floor(seconds)))};
    sigset_t signals;
    sigemptyset(&signals);
    if (ppoll(descriptors, count, &timeout, &signals) > 0) {
        /* ppoll delivers no signal while descriptors are ready, as they always are in a flood. */
        sigpending(&signals);
        for (int i = 0; i < KF_COUNT(stop_signals); i++)
            stopping |= sigismember(&signals, stop_signals[i]);
    }
    return !stopping;
}
