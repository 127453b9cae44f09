/* What holds unless somebody says otherwise. */
#pragma once

#include "base/vec3.h"

enum { KF_CONTROLLER_PORT = 58100, KF_RENDERER_PORT = 58200 };

enum { KF_WFS, KF_DBAP, KF_VBAP, KF_AMBISONICS, KF_METHOD_COUNT };
enum { KF_LAW_WONDER, KF_LAW_WONDER_2015, KF_LAW_DELFT };

/* As commands and files spell them; each ends with NULL. */
extern const char *const kf_method_names[], *const kf_law_names[];

/* The choices that a room makes for its scenes. */
typedef struct {
    double height; /* of a source whose position has no z */
    int method, law, prefilter;
    kf_vec3 centre;
    int speakers; /* 0 if they are not known */
} kf_defaults;
