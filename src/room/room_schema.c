#include "room/room_schema.h"

// clang-format off
#define FIELD(n, how, type, member) .name = (n), .kind = KF_FIELD_##how, .offset = offsetof(type, member)
#define NUMBER(n, type, member, min, max) FIELD(n, NUMBER, type, member), .range = {min, max, false}
#define INT(n, type, member, min, max)    FIELD(n, INT, type, member), .range = {min, max, true}
#define WORD(n, type, member, list)       FIELD(n, WORD, type, member), .words = (list)
#define TEXT(n, type, member)             FIELD(n, TEXT, type, member), .range.max = sizeof((type *)0)->member
#define PLACE(n, type, member)            NUMBER(n, type, member, -KF_MAX_ROOM_SIZE, KF_MAX_ROOM_SIZE)

const char *const kf_role_names[] = {"main", "subwoofer", "unused", NULL};
static const char *const inside_rules[] = {"polygon", "always", "never", NULL};

const kf_field kf_room_fields[] = {
    {TEXT("name", kf_room, name)},
    {PLACE("height", kf_room, defaults.height)},
    {WORD("method", kf_room, defaults.method, kf_method_names)},
    {NUMBER("speedofsound", kf_room, speed_of_sound, 100, 2000)},
    {NUMBER("maxdistance", kf_room, max_distance, 1, 2000)},
    {NUMBER("crossover", kf_room, crossover, 20, 400)},
    {0}};

const kf_field kf_wfs_fields[] = {
    {WORD("law", kf_room, defaults.law, kf_law_names)},
    {INT("prefilter", kf_room, defaults.prefilter, 0, 1)},
    {NUMBER("negdelay", kf_room, wfs.predelay, 0, 1000)},
    {NUMBER("limit", kf_room, wfs.focus_limit, 0, KF_MAX_ROOM_SIZE)},
    {NUMBER("margin", kf_room, wfs.focus_margin, 0, KF_MAX_ROOM_SIZE)},
    {NUMBER("distance", kf_room, wfs.spacing, 0.001, KF_MAX_ROOM_SIZE)},
    {NUMBER("reference", kf_room, wfs.reference, 0.001, KF_MAX_ROOM_SIZE)},
    {NUMBER("planecomp", kf_room, wfs.plane_gain, 0, 1)},
    {WORD("inside", kf_room, wfs.inside, inside_rules)},
    {0}};

const kf_field kf_controller_fields[] = {
    {TEXT("host", kf_room, controller.host)},
    {INT("port", kf_room, controller.port, 1, 65535)},
    {INT("sources", kf_room, controller.sources, 1, KF_MAX_SOURCES)},
    {TEXT("projects", kf_room, controller.project_folder)},
    {TEXT("multicast", kf_room, controller.multicast)},
    {0}};

const kf_field kf_node_fields[] = {
    {TEXT("name", kf_node, name), .required = true},
    {TEXT("host", kf_node, host)},
    {INT("port", kf_node, port, 1, 65535)},
    {0}};

const kf_field kf_speaker_fields[] = {
    {PLACE("x", kf_speaker, position.x), .required = true},
    {PLACE("y", kf_speaker, position.y), .required = true},
    {PLACE("z", kf_speaker, position.z), .required = true},
    {PLACE("normalx", kf_speaker, normal.x)},
    {PLACE("normaly", kf_speaker, normal.y)},
    {PLACE("normalz", kf_speaker, normal.z)},
    {NUMBER("slopecosine", kf_speaker, slope_cosine, 0, 1)},
    {WORD("role", kf_speaker, role, kf_role_names)},
    {NUMBER("gain", kf_speaker, trim, -120, 40)},
    {NUMBER("delay", kf_speaker, delay, 0, KF_MAX_TRIM_DELAY)},
    {0}};

const kf_field kf_cable_fields[] = {
    {TEXT("from", kf_cable, from), .required = true},
    {TEXT("to", kf_cable, to), .required = true},
    {INT("count", kf_cable, count, 1, KF_MAX_SPEAKERS)},
    {0}};

const kf_field kf_point_fields[] = {
    {PLACE("x", kf_vec3, x), .required = true},
    {PLACE("y", kf_vec3, y), .required = true},
    {PLACE("z", kf_vec3, z)},
    {0}};
// clang-format on
