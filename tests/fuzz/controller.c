/* What needs a controller. It has no socket, so nothing that an input names is ever sent to. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "cwonder/adm.h"
#include "cwonder/recovery.h"
#include "targets.h"

enum { SOURCES = 12 };

static kf_controller *new_controller(void)
{
    kf_controller *controller = kf_alloc(1, sizeof *controller);
    controller->socket = -1;
    controller->room = kf_room_load("quad", NULL);
    kf_scene_init(&controller->scene, kf_alloc(SOURCES, sizeof(kf_source)), SOURCES,
                  kf_room_defaults(controller->room));
    controller->session.project = kf_project_new();
    kf_project_take(controller->session.project, 1, "opening", &controller->scene, 0, NULL);
    return controller;
}

static void check_and_free(kf_controller *controller)
{
    fuzz_check_scene(&controller->scene, kf_now());
    KF_EACH_CLIENT (client, controller)
        kf_client_release(client);
    kf_project_free(controller->session.project);
    kf_schedule_free(&controller->schedule);
    free(controller->scratch.bytes);
    free(controller->scene.sources);
    kf_room_free(controller->room);
    free(controller);
}

void fuzz_adm(const char *bytes, size_t size)
{
    kf_controller *controller = new_controller();
    kf_adm *adm = kf_adm_new(controller, -1, (kf_adm_settings){0});
    kf_adm_handle(adm, &(kf_peer){0}, bytes, size);
    kf_adm_close(adm);
    check_and_free(controller);
}

void fuzz_state(const char *bytes, size_t size)
{
    (void)bytes, (void)size;
    kf_controller *controller = new_controller();
    kf_recovery recovery;
    kf_recovery_start(&recovery, controller, "quad", 0, KF_ALWAYS, NULL);
    kf_worker_free(recovery.worker); /* kf_recovery_stop would write the state */
    check_and_free(controller);
}
