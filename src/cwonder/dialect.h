/* What each kind of client is told about the scene, as it is at the controller's stamp. */
#pragma once

#include "cwonder/controller.h"

/* All that a new client has to know. */
typedef void kf_state_writer(const kf_controller *controller, kf_buffer *out);

/* The news that a property has changed. */
typedef void kf_change_writer(const kf_controller *controller, kf_op property, int id,
                              kf_buffer *out);

/* render_dialects.c */
kf_state_writer kf_link_state, kf_render_state, kf_timer_state;
kf_change_writer kf_link_change, kf_render_change;
void kf_put_room(const kf_controller *controller, kf_op op, kf_precision precision, kf_buffer *out);

/* A property as the command that sets it, with the duration that is left. */
void kf_put_target(const kf_controller *controller, kf_op property, int id, kf_buffer *out);

/* visual_dialects.c */
kf_state_writer kf_visual_state, kf_visual_project, kf_extended_state, kf_put_project_state;
kf_change_writer kf_visual_change, kf_extended_change;
void kf_put_client(const kf_client *client, kf_op event, kf_buffer *out);

/* record_dialect.c */
kf_state_writer kf_record_state;
kf_change_writer kf_record_change;
