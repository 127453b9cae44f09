/* What needs a controller. It has no socket, so nothing that an input names is ever sent to. */
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "cwonder/adm.h"
#include "cwonder/recovery.h"
#include "targets.h"

static kf_controller *new_controller(void)
{
    static kf_controller memory;
    kf_controller *controller = memset(&memory, 0, sizeof memory);
    controller->socket = -1;
    controller->room = kf_room_new();
    controller->scene = *fuzz_fresh_scene();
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
    kf_room_free(controller->room);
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
