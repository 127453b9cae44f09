/* klangfeld record: what happens to the controller's scene, as a score. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/daemon.h"
#include "base/file.h"
#include "base/log.h"
#include "base/maths.h"
#include "tool/common/remote.h"
#include "tool/tool.h"

static const double heartbeat = 0.25, last_words = 0.05; /* seconds */

typedef struct {
    kf_remote remote;
    const char *path;
    bool force;
    double seconds;

    FILE *file;
    kf_buffer lines;        /* not yet written */
    double session, packet; /* as on the link */
    bool stale;             /* the present datagram is out of order */
    bool wants_state, started, anchored;
    double began;  /* on our clock */
    double origin; /* the score's 0 on the controller's clock */
    double time;   /* in the score */
} recorder;

static double to_microseconds(double seconds)
{
    return round(seconds * 1e6) / 1e6;
}

static void on_packet(recorder *r, double session, double number)
{
    if (session != r->session) {
        r->session = session;
        r->packet = 0;
        r->anchored = false;
    }
    r->stale = number <= r->packet;
    if (number > r->packet + 1) {
        kf_log("messages were lost after %.3f s; the whole state is written again", r->time);
        r->wants_state = true;
    }
    r->packet = fmax(r->packet, number);
}

/* A controller that has been restarted may have another clock. */
static void on_time(recorder *r, double stamp)
{
    const double now = kf_now();
    if (!r->started)
        r->began = now;
    if (!r->anchored)
        r->origin = stamp - (now - r->began);
    r->started = r->anchored = true;
    r->time = fmax(r->time, to_microseconds(stamp - r->origin));
}

static void on_message(void *context, const kf_message *message)
{
    recorder *r = context;
    kf_command command;
    if (!kf_message_parse(message, KF_MAX_SOURCES, &command, NULL))
        return;
    if (command.op == KF_LINK_PACKET)
        on_packet(r, command.values[0], command.values[1]);
    if (r->stale)
        return;
    if (command.op == KF_LINK_TIME)
        on_time(r, command.values[0]);
    if (command.op == KF_LINK_STATE)
        r->wants_state = false;
    if (kf_specs[command.op].store == KF_STORE_NOTHING || r->time > r->seconds)
        return;
    command.duration = to_microseconds(command.duration);
    kf_buffer_print(&r->lines, "%-10.6f ", r->time);
    kf_command_format(&command, &r->lines);
    kf_buffer_print(&r->lines, "\n");
}

/* Whole lines go to the system at once, so that a kill leaves a score. */
static bool write_lines(recorder *r, kf_error *error)
{
    if (!r->file) {
        r->file = r->path ? fopen(r->path, r->force ? "w" : "wx") : stdout;
        if (!r->file)
            return kf_fail(error, "%s: %s", r->path, strerror(errno));
        setvbuf(r->file, NULL, _IONBF, 0);
    }
    const size_t size = r->lines.size;
    r->lines.size = 0;
    return size == 0 || fwrite(r->lines.bytes, 1, size, r->file) == size ||
           kf_fail(error, "%s: %s", r->path ? r->path : "standard output", strerror(errno));
}

static void request(const recorder *r, kf_op op)
{
    kf_buffer message = {0};
    kf_put(&message, op, "i", r->wants_state);
    kf_remote_send(&r->remote, &message);
    free(message.bytes);
}

static bool record(recorder *r, kf_error *error)
{
    const double patience = kf_now() + r->remote.timeout;
    kf_buffer_print(&r->lines, "# seconds  address and arguments\n");
    for (double next = 0, end = patience; kf_now() < end;) {
        if (kf_now() >= next) {
            request(r, KF_LINK_RECORD);
            next = kf_now() + heartbeat;
        }
        if (!kf_daemon_wait(&(struct pollfd){r->remote.socket, POLLIN, 0}, 1, fmin(next, end)))
            break;
        kf_remote_receive(&r->remote, 0, on_message, r);
        if (r->started && !write_lines(r, error))
            return false;
        end = r->started ? r->began + r->seconds : patience;
    }
    for (const double end = kf_now() + last_words; kf_now() < end;)
        kf_remote_receive(&r->remote, end, on_message, r);
    return r->started ? write_lines(r, error) : kf_remote_silent(&r->remote, error);
}

int kf_record_main(int argc, char **argv)
{
    recorder r = {.remote = KF_REMOTE_DEFAULTS, .seconds = INFINITY};
    const kf_option options[] = {
        {'o', "output", "FILE", "the score to write (standard output)", .text = &r.path},
        {0, "force", NULL, "overwrite it", .flag = &r.force},
        {0, "seconds", "S", "stop after so long", .number = &r.seconds, .min = 0, .max = 1e7},
        KF_REMOTE_OPTIONS(&r.remote)};
    const kf_usage usage = {.name = "klangfeld record",
                            .synopsis = "[OPTION]...",
                            .summary = "Writes the scene, and then all that clients do to it, as a "
                                       "score. Ctrl-C ends it.",
                            .example = "klangfeld record -o take.score",
                            .options = options,
                            .option_count = KF_COUNT(options)};
    kf_options_parse(&usage, argc, argv);
    kf_daemon_start();
    kf_error error;
    bool ok = (!r.path || r.force || !kf_file_exists(r.path) ||
               kf_fail(&error, "%s exists; --force overwrites it", r.path)) &&
              kf_remote_open(&r.remote, &error);
    if (ok) {
        ok = record(&r, &error);
        request(&r, KF_VISUAL_STREAM + KF_DISCONNECT);
    }
    if (r.path && r.file && fclose(r.file) != 0 && ok)
        ok = kf_fail(&error, "%s: %s", r.path, strerror(errno));
    kf_remote_close(&r.remote);
    free(r.lines.bytes);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}
