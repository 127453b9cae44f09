/* /project/list. Only the disk's thread touches the folder. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "cwonder/actions.h"
#include "cwonder/streams.h"

typedef struct {
    kf_job job;
    kf_controller *controller;
    kf_request request;
    kf_buffer entries;
    bool ok;
    kf_error error;
} listing;

static int is_project(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && entry->d_type != DT_DIR &&
           kf_text_ends_with(entry->d_name, ".xml");
}

static void read_folder(kf_job *job)
{
    listing *l = (listing *)job;
    const char *folder = l->controller->session.folder;
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_project, versionsort);
    l->ok = count >= 0 || errno == ENOENT || kf_fail(&l->error, "%s: %s", folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        *strrchr(entries[i]->d_name, '.') = '\0';
        kf_put(&l->entries, KF_PROJECT_ENTRY, "s", entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
}

static void answer(kf_job *job)
{
    listing *l = (listing *)job;
    kf_buffer_append(&l->controller->scratch, l->entries.bytes, l->entries.size);
    kf_streams_tell(l->controller, &l->request.sender);
    kf_reply(l->controller, &l->request, l->ok ? NULL : &l->error);
    free(l->entries.bytes);
    free(l);
}

kf_outcome kf_list_projects(kf_controller *controller, const kf_request *request,
                            const kf_command *command, kf_error *error)
{
    (void)command;
    if (!kf_may_use_disk(controller, error))
        return KF_FAILED;
    listing *l = kf_alloc(1, sizeof *l);
    *l = (listing){{read_folder, answer, NULL}, controller, .request = *request};
    kf_worker_add(controller->disk, &l->job);
    return KF_NO_REPLY;
}
