/* The position of an ADM object: in the unit range, in both of ADM's forms, and in the room. */
#pragma once

#include "room/room.h"

enum {
    KF_ADM_X,
    KF_ADM_Y,
    KF_ADM_Z,
    KF_ADM_AZIMUTH,
    KF_ADM_ELEVATION,
    KF_ADM_DISTANCE,
    KF_ADM_COORDINATES
};

typedef struct {
    kf_vec3 centre;
    kf_vec3 extent; /* metres for x, y and z of 1. The largest of them is a distance of 1. */
} kf_adm_frame;

/* A scale of 0 is the room's extent. */
kf_adm_frame kf_adm_frame_of(const kf_room *room, double scale);

/* It keeps both forms, since neither follows from the other at the centre or in a corner. */
typedef struct {
    double coordinates[KF_ADM_COORDINATES];
    bool polar;    /* the form that was last set */
    kf_vec3 place; /* in metres */
    kf_vec3 seen;  /* where the scene last had it, which lags if messages have time tags */
} kf_adm_object;

/* Takes note of where the object is, in case somebody else has moved it. */
void kf_adm_object_find(kf_adm_object *object, kf_adm_frame frame, kf_vec3 place);

/* Sets some coordinates of one form, clamped, and with them the place. */
void kf_adm_object_move(kf_adm_object *object, kf_adm_frame frame, int first, const double *values,
                        int count);
