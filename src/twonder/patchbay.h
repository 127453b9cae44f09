/* The renderer's JACK connections: it makes those of the room as soon as their ports exist, and
 * remembers all that it has, to make them again on a new server. Start from a zeroed one. */
#pragma once

#include "twonder/audio.h"

typedef struct {
    char *from, *to; /* full port names */
    bool lasting;    /* it is the room's, and is made again whenever one of its ports comes back */
    bool made;
} kf_patch;

typedef struct {
    kf_patch *patches;
    int count;
} kf_patches;

typedef struct {
    kf_patches wanted;  /* the room's, and those of a former server that are not made yet */
    kf_patches present; /* made by anybody */
    int next;           /* of `wanted`, in the current round */
    unsigned graph_changes;
    double look_at, settled_at; /* infinite once done */
} kf_patchbay;

void kf_patchbay_add(kf_patchbay *bay, const kf_node *node, const char *client_name);

/* Does a little of what is to do. Returns when to call it again, at the latest. */
double kf_patchbay_run(kf_patchbay *bay, const kf_audio *audio, double now);

/* After the server has gone. */
void kf_patchbay_restart(kf_patchbay *bay);

void kf_patchbay_free(kf_patchbay *bay);
