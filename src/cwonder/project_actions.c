/* Projects and snapshots. Only the disk's thread touches files. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "cwonder/actions.h"
#include "cwonder/changes.h"

enum { MOST_DISK_JOBS = 16 };

typedef struct {
    kf_job job;
    kf_controller *controller; /* the disk's thread reads only the folder */
    kf_request request;
    kf_op op;
    char name[KF_MAX_TEXT], former_name[KF_MAX_TEXT];
    kf_project *project; /* that is to be opened */
    kf_buffer text;      /* that is to be written */
    unsigned long changes, openings;
    bool ok;
    kf_error error;
} file_job;

static bool find_path(const file_job *job, char path[PATH_MAX], kf_error *error)
{
    char file[KF_MAX_TEXT + 8];
    snprintf(file, sizeof file, "%s%s", job->name,
             kf_text_ends_with(job->name, ".xml") ? "" : ".xml");
    return kf_file_confine(job->controller->session.folder, file, path, error);
}

static bool write_file(file_job *job, kf_error *error)
{
    char path[PATH_MAX];
    if (!kf_file_make_folder(job->controller->session.folder, error))
        return false;
    const bool replace = job->op == KF_PROJECT_SAVE && *job->name;
    if (!*job->name) { /* an earlier evening's untitled project must not be lost */
        kf_text_copy(job->name, sizeof job->name, "untitled");
        for (int n = 2; find_path(job, path, NULL) && kf_file_exists(path); n++)
            snprintf(job->name, sizeof job->name, "untitled-%d", n);
    }
    if (job->text.size > KF_MAX_FILE_SIZE)
        return kf_fail(error, "the project is larger than the limit of %d MiB",
                       KF_MAX_FILE_SIZE >> 20);
    return find_path(job, path, error) &&
           kf_file_write(path, job->text.bytes, job->text.size,
                         KF_FILE_DURABLE | (replace ? 0 : KF_FILE_NEW), error);
}

static void use_disk(kf_job *base)
{
    file_job *job = (file_job *)base;
    char path[PATH_MAX];
    if (job->op == KF_PROJECT_LOAD)
        job->ok = find_path(job, path, &job->error) &&
                  (job->project = kf_project_load(path, &job->error));
    else
        job->ok = write_file(job, &job->error);
}

static void announce(kf_controller *controller, const kf_command *command, const kf_peer *origin)
{
    kf_put_command(&controller->scratch, command, KF_FLOATS);
    kf_streams_broadcast(controller, (kf_audience){KF_WATCHERS, origin});
}

static void open_project(file_job *job)
{
    kf_controller *controller = job->controller;
    kf_session *session = &controller->session;
    kf_project *old = session->project;
    session->project = job->project;
    job->project = old;
    kf_text_copy(session->name, sizeof session->name, job->name);
    session->openings++;
    session->revision++;
    session->saved_changes = ++session->changes;
    kf_change_recall(controller, KF_SCENARIO, 0, (kf_audience){KF_RENDERERS | KF_RECORDERS, NULL},
                     NULL);
    kf_streams_new_project(controller);

    const int needed = kf_project_sources(session->project), count = controller->scene.source_count;
    if (needed > count) {
        kf_error_set(&job->error, "%s uses %d sources, but only %d are played: raise maxNoSources",
                     job->name, needed, count);
        kf_log("%s", job->error.text);
    }
    kf_reply_text(controller, &job->request, 0, needed > count ? job->error.text : "ok");
}

static void note_save(file_job *job)
{
    kf_controller *controller = job->controller;
    kf_session *session = &controller->session;
    if (job->ok) {
        kf_put(&controller->scratch, KF_PROJECT_SAVE, "s", job->name);
        kf_streams_broadcast(controller, (kf_audience){KF_WATCHERS, &job->request.sender});
        kf_reply(controller, &job->request, NULL);
    }
    if (job->openings != session->openings)
        return;
    if (job->ok)
        session->saved_changes = job->changes;
    controller->revision++;
    if (!*session->name || strcmp(session->name, job->name) == 0)
        kf_text_copy(session->name, sizeof session->name, job->ok ? job->name : job->former_name);
    kf_streams_project_state(controller);
}

static void finish(kf_job *base)
{
    file_job *job = (file_job *)base;
    kf_controller *controller = job->controller;
    kf_controller_stamp(controller, kf_now());
    if (job->op == KF_PROJECT_SAVE) {
        note_save(job);
    } else {
        controller->session.opening = false;
        if (job->ok)
            open_project(job);
    }
    if (!job->ok) {
        kf_log("%s", job->error.text);
        kf_reply(controller, &job->request, &job->error);
    }
    kf_project_free(job->project);
    free(job->text.bytes);
    free(job);
}

/* "piece.xml" and "piece" are one project. "piece.xml.xml" is another, and keeps its ending. */
static void drop_ending(char *name)
{
    char *dot = strrchr(name, '.');
    if (dot == name || !kf_text_ends_with(name, ".xml"))
        return;
    *dot = '\0';
    if (kf_text_ends_with(name, ".xml"))
        *dot = '.';
}

bool kf_may_use_disk(const kf_controller *controller, kf_error *error)
{
    if (controller->basic)
        return kf_fail(error, "basic mode has no projects");
    return kf_worker_jobs(controller->disk) < MOST_DISK_JOBS || kf_fail(error, "the disk is busy");
}

static file_job *new_job(kf_controller *controller, const kf_request *request,
                         const kf_command *command, kf_error *error)
{
    const kf_session *session = &controller->session;
    if (!kf_may_use_disk(controller, error))
        return NULL;
    if (!*command->text && command->op != KF_PROJECT_SAVE) {
        kf_error_set(error, "expected a name");
        return NULL;
    }
    file_job *job = kf_alloc(1, sizeof *job);
    *job = (file_job){{use_disk, finish, NULL},
                      controller,
                      *request,
                      command->op,
                      .changes = session->changes,
                      .openings = session->openings};
    kf_text_copy(job->name, sizeof job->name, *command->text ? command->text : session->name);
    drop_ending(job->name);
    kf_text_copy(job->former_name, sizeof job->former_name, session->name);
    return job;
}

static void name_after_file(kf_project *project, const char *file)
{
    char name[KF_MAX_TEXT];
    kf_text_copy(name, sizeof name, strrchr(file, '/') ? strrchr(file, '/') + 1 : file);
    if (kf_text_ends_with(name, ".xml"))
        *strrchr(name, '.') = '\0';
    kf_project_set_name(project, name);
}

kf_outcome kf_open_project(kf_controller *controller, const kf_request *request,
                           const kf_command *command, kf_error *error)
{
    file_job *job = new_job(controller, request, command, error);
    if (!job)
        return KF_FAILED;
    if (command->op == KF_PROJECT_CREATE) {
        job->project = kf_project_new();
        name_after_file(job->project, job->name);
        kf_project_format(job->project, &job->text);
    }
    controller->session.opening = true;
    kf_worker_add(controller->disk, &job->job);
    return KF_NO_REPLY;
}

kf_outcome kf_save_project(kf_controller *controller, const kf_request *request,
                           const kf_command *command, kf_error *error)
{
    kf_session *session = &controller->session;
    file_job *job = new_job(controller, request, command, error);
    if (!job)
        return KF_FAILED;
    if (strcmp(job->name, session->name) != 0)
        name_after_file(session->project, job->name);
    /* Already now, for a plain save that follows at once; a failure takes it back. */
    kf_text_copy(session->name, sizeof session->name, job->name);
    kf_project_take(session->project, KF_SCENARIO, "", &controller->scene, controller->stamp, NULL);
    kf_project_format(session->project, &job->text);
    session->revision++;
    kf_worker_add(controller->disk, &job->job);
    return KF_NO_REPLY;
}

static bool use_snapshot(kf_controller *controller, const kf_command *command, kf_error *error)
{
    kf_project *project = controller->session.project;
    const int id = (int)command->values[0];
    switch (command->op) {
    case KF_SNAPSHOT_TAKE:
        return kf_project_take(project, id, command->text, &controller->scene, controller->stamp,
                               error);
    case KF_SNAPSHOT_RECALL:
        return kf_change_recall(controller, id, command->duration,
                                (kf_audience){KF_EVERYBODY, NULL}, error);
    case KF_SNAPSHOT_DELETE:
        return kf_project_delete(project, id, error);
    case KF_SNAPSHOT_RENAME:
        return kf_project_rename(project, id, command->text, error);
    default:
        return kf_project_copy(project, id, (int)command->values[1], error);
    }
}

kf_outcome kf_snapshot(kf_controller *controller, const kf_request *request,
                       const kf_command *command, kf_error *error)
{
    if (!use_snapshot(controller, command, error))
        return KF_FAILED;
    if (command->op == KF_SNAPSHOT_RECALL) { /* WONDER's clients expect the duration */
        kf_put(&controller->scratch, command->op, "if", (int)command->values[0], command->duration);
        kf_streams_broadcast(controller, (kf_audience){KF_WATCHERS, &request->sender});
    } else {
        announce(controller, command, &request->sender);
        controller->session.revision++;
    }
    kf_change_unsaved(controller);
    return KF_DONE;
}
