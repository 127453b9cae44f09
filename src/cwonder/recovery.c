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

static void restore_line(kf_controller *controller, char *line)
{
    const char *first = kf_text_next_word(&line);
    double time = 0;
    kf_command command;
    kf_peer peer;
    if (!first || !kf_number_parse(first, &time) ||
        !kf_command_parse_line(&command, line, controller->scene.source_count, NULL))
        return;
    command.time = fmin(time - kf_clock_lead(&controller->wall_lead, kf_wall_time),
                        kf_now() + controller->lead);
    if (command.op == KF_PROJECT_STATE) {
        kf_text_copy(controller->session.name, KF_MAX_TEXT, command.text);
        controller->session.changes = (unsigned long)command.values[0];
    } else if (kf_specs[command.op].store != KF_STORE_NOTHING) {
        kf_scene_apply(&controller->scene, &command);
    } else if (command.count == 1 &&
               kf_peer_parse(&peer, command.text, (int)kf_clamp(command.values[0], 0, 65535))) {
        /* They have the state, and a second polygon would break WONDER's renderer. */
        kf_client *client =
            kf_streams_join(controller, kf_stream_dialect(command.op), &peer, "", NULL);
        if (client)
            client->outbox.size = 0;
    }
}

static void restore(kf_recovery *recovery, kf_when when)
{
    kf_controller *controller = recovery->controller;
    char *text = kf_file_read(recovery->scene_path, NULL, NULL);
    if (text && kf_text_starts_with(text, when == KF_ALWAYS ? HEADER : HEADER "running")) {
        for (char *rest = text; rest;)
            restore_line(controller, strsep(&rest, "\n"));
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
