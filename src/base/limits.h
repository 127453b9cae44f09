/* The sizes beyond which input is refused. docs/limits.md repeats them for users. */
#pragma once

enum {
    KF_MAX_SOURCES = 1024,
    KF_MAX_SPEAKERS = 4096,
    KF_MAX_GROUPS = 1024,
    KF_MAX_SNAPSHOTS = 4096,
    KF_MAX_CLIENTS = 256,        /* of all streams together */
    KF_MAX_WAITING = 32768,      /* messages with a delay or a time tag */
    KF_MAX_CORNERS = 1024,       /* of a room's polygon */
    KF_MAX_TABLE = 256,          /* points of a drawn oscillation */
    KF_MAX_TEXT = 256,           /* bytes of a name, with its terminator */
    KF_MAX_SPOTS = 16384,        /* points at which a field was recorded */
    KF_MAX_FILE_SIZE = 64 << 20, /* bytes of a file that is read whole */
    KF_MAX_ROOM_FILE = 4 << 20,  /* bytes of one that describes a room */
    KF_MAX_XML_ITEMS = 4 << 20,  /* elements and attributes of a file */
    KF_MAX_ATTRIBUTES = 256,     /* of an element */
    KF_MAX_TAG = 1 << 20,        /* bytes from one tag to the next */
    KF_MAX_DTD = 64 << 10,       /* bytes of one within a file */
    KF_MAX_XML_NAMES = 65536,    /* different ones in a file */
    KF_MAX_XML_DEPTH = 64,       /* elements within each other */
};

/* Metres from the origin within which a room must lie. */
#define KF_MAX_ROOM_SIZE 10000.0

/* Seconds by which a loudspeaker may be delayed. */
#define KF_MAX_TRIM_DELAY 0.5
