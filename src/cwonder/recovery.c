/* The scene's file is a header and then commands as in a score, timed in seconds since 1970. */
#include "cwonder/recovery.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/hash.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/text_file.h"
#include "cwonder/streams.h"

#define HEADER "# klangfeld state 1: "

static const double interval = 0.3; /* seconds between two writes, at least */

typedef struct {
    kf_job job;
    kf_recovery *recovery;
    kf_buffer scene, project;
    double stamp, wall_lead;
    bool ok;
    kf_error error;
} writing;

static void write_line(void *context, const kf_command *command)
{
    writing *w = context;
    kf_buffer_print(&w->scene, "%.6f ", command->time + w->wall_lead);
    kf_command_format(command, &w->scene);
    kf_buffer_print(&w->scene, "\n");
}

static void describe_scene(writing *w, const kf_scene *scene)
{
    for (kf_owner owner = 0; owner < KF_OWNER_COUNT; owner++) {
        for (int id, end = kf_scene_range(scene, owner, KF_ALL, &id); id < end; id++) {
            KF_EACH_PROPERTY (op, owner) {
                kf_command target;
                kf_scene_target(scene, op, id, w->stamp, &target);
                const bool matters = op == KF_SOURCE_ACTIVATE || target.duration > 0 ||
                                     !kf_scene_is_default(scene, &target);
                if (matters && (op != KF_SOURCE_ANCHOR || scene->sources[id].active))
                    kf_scene_describe(scene, op, id, w->stamp, write_line, w);
            }
        }
    }
}

/* WONDER's own renderers and clients would not connect again by themselves. */
static void describe_rest(writing *w, const kf_controller *controller)
{
    const kf_session *session = &controller->session;
    kf_command command;
    kf_command_init(&command, KF_PROJECT_STATE, 0,
                    &(double){session->changes != session->saved_changes}, 1);
    kf_text_copy(command.text, sizeof command.text, session->name);
    write_line(w, &command);
    KF_EACH_CLIENT (client, controller) {
        if (client->dialect != kf_stream_dialect(kf_dialect_stream(client->dialect)))
            continue;
        kf_command_init(&command, kf_dialect_stream(client->dialect) + KF_CONNECT_TO, 0,
                        &(double){ntohs(client->peer.sin_port)}, 1);
        kf_text_copy(command.text, sizeof command.text, kf_peer_format(&client->peer).host);
        write_line(w, &command);
    }
}

static void write_files(kf_job *job)
{
    writing *w = (writing *)job;
    char folder[PATH_MAX];
    kf_text_copy(folder, sizeof folder, w->recovery->scene_path);
    *strrchr(folder, '/') = '\0';
    w->ok = kf_file_make_folder(folder, &w->error) &&
            (!w->project.size || kf_file_write(w->recovery->project_path, w->project.bytes,
                                               w->project.size, 0, &w->error)) &&
            kf_file_write(w->recovery->scene_path, w->scene.bytes, w->scene.size, 0, &w->error);
}

static void written(kf_job *job)
{
    writing *w = (writing *)job;
    kf_recovery *recovery = w->recovery;
    if (!w->ok && !recovery->complained)
        kf_log("a crash would lose the scene, since it cannot be kept: %s", w->error.text);
    if (!w->ok)
        recovery->project_revision--; /* to try again */
    recovery->complained = !w->ok;
    free(w->scene.bytes);
    free(w->project.bytes);
    free(w);
}

static void keep(kf_recovery *recovery, const char *condition)
{
    kf_controller *controller = recovery->controller;
    writing *w = kf_alloc(1, sizeof *w);
    kf_controller_stamp(controller, kf_now());
    *w = (writing){{write_files, written, NULL},
                   recovery,
                   .stamp = controller->stamp,
                   .wall_lead = kf_clock_lead(&controller->wall_lead, kf_wall_time)};
    kf_buffer_print(&w->scene, HEADER "%s\n", condition);
    describe_scene(w, &controller->scene);
    describe_rest(w, controller);
    if (recovery->project_revision != controller->session.revision)
        kf_project_format(controller->session.project, &w->project);
    recovery->revision = controller->revision;
    recovery->project_revision = controller->session.revision;
    kf_worker_add(recovery->worker, &w->job);
}

static bool restore_client(kf_controller *controller, const kf_command *command, kf_error *error)
{
    const kf_op stream = command->op - KF_CONNECT_TO;
    kf_peer peer;
    if (stream != KF_RENDER_STREAM && stream != KF_VISUAL_STREAM && stream != KF_TIMER_STREAM)
        return kf_fail(error, "%s is no part of a state", kf_specs[command->op].address);
    if (!kf_peer_parse(&peer, command->text, (int)command->values[0]))
        return kf_fail(error, "expected an IPv4 address, not \"%.40s\"", command->text);
    kf_client *client = kf_streams_join(controller, kf_stream_dialect(stream), &peer, "", error);
    /* They have the state, and a second polygon would break WONDER's renderer. */
    if (client)
        client->outbox.size = 0;
    return client;
}

static bool restore_line(kf_controller *controller, char *line, kf_error *error)
{
    const char *first = kf_text_next_word(&line);
    double time = 0;
    kf_command command;
    if (!first)
        return true;
    if (!kf_number_read(first, (kf_range){-1e12, 1e12, false}, &time, error) ||
        !kf_command_parse_line(&command, line, controller->scene.source_count, error))
        return false;
    command.time = fmin(time - kf_clock_lead(&controller->wall_lead, kf_wall_time),
                        kf_now() + controller->lead);
    if (command.op == KF_PROJECT_STATE) {
        kf_text_copy(controller->session.name, KF_MAX_TEXT, command.text);
        controller->session.changes = (unsigned long)command.values[0];
    } else if (kf_specs[command.op].store != KF_STORE_NOTHING) {
        kf_scene_apply(&controller->scene, &command);
    } else {
        return restore_client(controller, &command, error);
    }
    return true;
}

/* Most of a scene is better than none, so a bad line is only reported. */
static void restore_scene(kf_controller *controller, const char *path, char *text)
{
    kf_error error;
    int skipped = 0;
    for (int line = 1; text; line++)
        if (!restore_line(controller, strsep(&text, "\n"), &error) && skipped++ == 0)
            kf_log("%s:%d: %s", path, line, error.text);
    if (skipped)
        kf_log("%d line%s of the last scene had to be left out", skipped, skipped > 1 ? "s" : "");
}

/* NULL if there is none; one that is of no use is reported. */
static char *read_state(const char *path)
{
    kf_error error;
    size_t size = 0;
    char *bytes = kf_file_read(path, &size, &error);
    char *text = bytes ? kf_text_to_utf8(path, bytes, size, NULL, &error) : NULL;
    free(bytes);
    if (text && (kf_text_starts_with(text, HEADER) ||
                 kf_fail(&error, "%s:1: not a state that this version wrote", path)))
        return text;
    if (kf_file_exists(path))
        kf_log("the scene of the last run is lost: %s", error.text);
    free(text);
    return NULL;
}

static void restore(kf_recovery *recovery, kf_when when)
{
    kf_controller *controller = recovery->controller;
    char *text = read_state(recovery->scene_path);
    if (text && (when == KF_ALWAYS || kf_text_starts_with(text, HEADER "running"))) {
        restore_scene(controller, recovery->scene_path, text);
        kf_log("going on with the scene of the last run; --fresh starts empty");
        kf_error error;
        kf_project *project = kf_project_load(recovery->project_path, &error);
        if (project) {
            kf_project_free(controller->session.project);
            controller->session.project = project;
        } else { /* a plain save must not write over the snapshots in the project's file */
            kf_log("its snapshots are missing: %s", error.text);
            controller->session.name[0] = '\0';
        }
    }
    free(text);
}

bool kf_recovery_start(kf_recovery *recovery, kf_controller *controller, const char *room, int port,
                       kf_when when, kf_error *error)
{
    *recovery =
        (kf_recovery){controller, kf_worker_new(error), .revision = -1, .project_revision = -1};
    char real[PATH_MAX], stem[PATH_MAX - 16];
    if (!realpath(room, real))
        kf_text_copy(real, sizeof real, room);
    const uint32_t key = kf_hash(kf_hash(KF_HASH_START, real, strlen(real)), &controller->basic, 1);
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    const bool usual = !state || !*state;
    snprintf(stem, sizeof stem, "%s%s/klangfeld/%d-%08x", usual ? home ? home : "." : state,
             usual ? "/.local/state" : "", port, key);
    snprintf(recovery->scene_path, PATH_MAX, "%s.scene", stem);
    snprintf(recovery->project_path, PATH_MAX, "%s.xml", stem);
    if (when != KF_NEVER)
        restore(recovery, when);
    return recovery->worker;
}

void kf_recovery_run(kf_recovery *recovery, double now)
{
    if (kf_worker_jobs(recovery->worker))
        kf_worker_collect(recovery->worker);
    if (now < recovery->next || kf_worker_jobs(recovery->worker))
        return;
    const kf_controller *controller = recovery->controller;
    if (recovery->revision != controller->revision ||
        recovery->project_revision != controller->session.revision) {
        recovery->next = now + interval;
        keep(recovery, "running");
    }
}

void kf_recovery_stop(kf_recovery *recovery)
{
    if (recovery->worker)
        keep(recovery, "stopped");
    kf_worker_free(recovery->worker);
}
