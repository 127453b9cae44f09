/* What each kind of client is told about the scene, as it is at the controller's stamp. */
#pragma once

#include "cwonder/controller.h"

typedef struct {
    kf_op stream; /* its stream's connect */
    /* All that a new client has to know. */
    void (*state)(const kf_controller *controller, kf_buffer *out);
    /* The news that a property has changed. */
    void (*change)(const kf_controller *controller, kf_op property, int id, kf_buffer *out);
} kf_speech;

extern const kf_speech kf_dialects[KF_DIALECT_COUNT];
