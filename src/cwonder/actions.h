/* The commands that do more than set a property. */
#pragma once

#include "cwonder/controller.h"

typedef enum {
    KF_FAILED, /* the error says why */
    KF_DONE,
    KF_NO_REPLY, /* it needs none, or the action will send it when it is through */
} kf_outcome;

typedef kf_outcome kf_action(kf_controller *controller, const kf_request *request,
                             const kf_command *command, kf_error *error);

/* stream_actions.c */
kf_action kf_connect, kf_connect_to, kf_disconnect, kf_pong, kf_pass_on, kf_hello, kf_record,
    kf_tell_timing;

/* project_actions.c */
kf_action kf_open_project, kf_save_project, kf_snapshot;
bool kf_may_use_disk(const kf_controller *controller, kf_error *error);

/* project_list.c */
kf_action kf_list_projects;

/* meters.c */
kf_action kf_take_meters, kf_query_room, kf_query_levels;

/* query.c */
kf_action kf_query, kf_query_panning;

/* renderers.c */
kf_action kf_status;
