/* Every command. Parsing, the scene, the streams and the reference all work from this table. */
#include <float.h>
#include <stdint.h>

#include "scene/scene.h"

static const char *const shapes[] = {"sine", "triangle", "table", NULL};

static const char *const decoders[] = {"auto", "allrad", "gerzon", NULL};
static const char *const weightings[] = {"basic", "max-re", "in-phase", NULL};

/* The shape is the last value before the table. */
static bool check_table(const kf_command *command, kf_error *error)
{
    int fixed = 0;
    for (const kf_arg *arg = kf_specs[command->op].args; arg->kind; arg++)
        fixed += arg->kind == KF_ARG_NUMBER;
    return (command->values[fixed - 1] == KF_TABLE ? command->count >= fixed + 2
                                                   : command->count == fixed) ||
           kf_fail(error,
                   "expected 2 to %d points after the shape table, and none after the others",
                   KF_MAX_TABLE);
}

static bool check_normal(const kf_command *command, kf_error *error)
{
    const double *normal = command->values + 3;
    return kf_length((kf_vec3){normal[0], normal[1], normal[2]}) > 1e-9 ||
           kf_fail(error, "expected a normal that is not 0 0 0");
}

static bool check_swinging_wall(const kf_command *command, kf_error *error)
{
    return check_normal(command, error) && check_table(command, error);
}

// clang-format off
#define YEAR 3.2e7 /* seconds; the longest duration and delay */

#define SOURCE           {.kind = KF_ARG_SOURCE, .name = "id"}
#define GROUP            {.kind = KF_ARG_GROUP, .name = "id", WHOLE(1, KF_MAX_GROUPS)}
#define SNAPSHOT(n)      NUMBER(n, WHOLE(1, INT32_MAX))
#define REST             {.kind = KF_ARG_REST, .name = "arguments", OPTIONAL}
#define TEXT(n, ...)     {.kind = KF_ARG_TEXT, .name = (n), __VA_ARGS__}
#define NUMBER(n, ...)   {.kind = KF_ARG_NUMBER, .name = (n), __VA_ARGS__}
#define LIST(n, ...)     {.kind = KF_ARG_LIST, .name = (n), .optional = true, __VA_ARGS__}
#define DURATION         {.kind = KF_ARG_DURATION, .name = "duration", REAL(0, YEAR), OPTIONAL}
#define DELAY            {.kind = KF_ARG_DELAY, .name = "delay", REAL(0, YEAR), OPTIONAL}

#define REAL(min, max)   .range = {min, max, false}
#define WHOLE(min, max)  .range = {min, max, true}
#define ANY              REAL(-FLT_MAX, FLT_MAX)
#define IN_ROOM          REAL(-KF_MAX_ROOM_SIZE, KF_MAX_ROOM_SIZE)
#define FLAG             WHOLE(0, 1)
#define COUNTER          WHOLE(INT32_MIN, INT32_MAX)
#define OPTIONAL         .optional = true
#define REQUIRED         .optional = false
#define XY               NUMBER("x", ANY), NUMBER("y", ANY)
#define XYZ              XY, NUMBER("z", ANY)

#define AZIMUTH(n)       NUMBER(n, ANY)
#define ELEVATION(n)     NUMBER(n, REAL(-90, 90))
#define LENGTH(n)        NUMBER(n, REAL(0, FLT_MAX))
#define FAR              REAL(-1e5, 1e5)
#define CORNER           NUMBER("hertz", REAL(0, 1e6))
#define PLANE            NUMBER("x", FAR), NUMBER("y", FAR), NUMBER("z", FAR), \
                         NUMBER("nx", FAR), NUMBER("ny", FAR), NUMBER("nz", FAR, .initial = 1)
#define WORDS(list, last) .words = (list), WHOLE(0, last)
#define WAVE             NUMBER("hertz", REAL(0, 100)), NUMBER("shape", WORDS(shapes, KF_TABLE), OPTIONAL), \
                         LIST("point", REAL(-1, 1), .most = KF_MAX_TABLE)

#define SHAPES(method)   .shapes = 1U << KF_##method

#define IN_SOURCE(how, member) .store = KF_STORE_##how, .offset = offsetof(kf_source, member)
#define IN_GROUP(how, member)  .store = KF_STORE_##how, .offset = offsetof(kf_group, member)
#define IN_SCENE(how, member)  .store = KF_STORE_##how, .offset = offsetof(kf_scene, member)

#define STREAM(first, s) \
    [(first) + KF_CONNECT] = { \
        "/stream/" s "/connect", "Sends the " s " stream to the sender.", \
        KF_WONDER, .args = {TEXT("name", OPTIONAL)}}, \
    [(first) + KF_CONNECT_TO] = { \
        "/stream/" s "/connect", "Sends it to another address.", \
        KF_WONDER, .args = {TEXT("host", REQUIRED), NUMBER("port", WHOLE(1, 65535))}}, \
    [(first) + KF_DISCONNECT] = { \
        "/stream/" s "/disconnect", "Ends what the sender has connected.", KF_WONDER, .args = {REST}}, \
    [(first) + KF_PONG] = { \
        "/stream/" s "/pong", "Answers a ping.", KF_WONDER, .args = {NUMBER("number", COUNTER)}}, \
    [(first) + KF_SEND] = { \
        "/stream/" s "/send", "Passes a message on to the stream's clients.", \
        KF_WONDER, .args = {TEXT("address", REQUIRED), REST}}, \
    [(first) + KF_PING] = { \
        "/stream/" s "/ping", "Asks for a pong.", \
        KF_WONDER | KF_NOTICE, .args = {NUMBER("number", COUNTER)}}

#define POLYGON {TEXT("room", REQUIRED), NUMBER("count", WHOLE(0, KF_MAX_CORNERS)), \
                 LIST("x y z", IN_ROOM)}
#define CLIENT  {TEXT("host", REQUIRED), TEXT("port", REQUIRED), TEXT("name", REQUIRED)}

const kf_spec kf_specs[KF_OP_COUNT] = {
    [KF_SOURCE_ACTIVATE] = {
        "/source/activate", "Turns a source on. Other messages to an inactive one are errors.",
        KF_WONDER | KF_AUDIBLE, IN_SOURCE(ON, active), .args = {SOURCE}},
    [KF_SOURCE_DEACTIVATE] = {
        "/source/deactivate", "Turns a source off. It keeps its settings.",
        KF_WONDER | KF_AUDIBLE | KF_VARIANT, IN_SOURCE(OFF, active), .args = {SOURCE}},
    [KF_SOURCE_TYPE] = {
        "/source/type", "Makes it a plane wave (0) or a point source (1).",
        KF_WONDER | KF_AUDIBLE, IN_SOURCE(INTS, type),
        .args = {SOURCE, NUMBER("type", FLAG, .initial = KF_POINT), DELAY}},
    [KF_SOURCE_ANGLE] = {
        "/source/angle", "Turns a plane wave, by the shorter way. It travels along +x at 0 and +y at 90.",
        KF_WONDER | KF_AUDIBLE, IN_SOURCE(ANGLE, angle),
        .args = {SOURCE, NUMBER("degrees", ANY), DURATION, DELAY}},
    [KF_SOURCE_POSITION] = {
        "/source/position3D", "Moves it, at once or in a straight glide.",
        KF_WONDER | KF_AUDIBLE, IN_SOURCE(MOTION, motion), .args = {SOURCE, XYZ, DURATION, DELAY}},
    [KF_SOURCE_POSITION_2D] = {
        "/source/position", "The same, at the room's default height.",
        KF_WONDER | KF_AUDIBLE | KF_VARIANT, IN_SOURCE(MOTION, motion),
        .args = {SOURCE, XY, DURATION, DELAY}},
    [KF_SOURCE_POSITION_OLD] = {
        "/source/position", "The same, as older clients send it; their z is not used.",
        KF_WONDER | KF_AUDIBLE | KF_VARIANT, IN_SOURCE(MOTION, motion),
        .args = {SOURCE, XYZ, {.kind = KF_ARG_DELAY, .name = "delay", REAL(0, YEAR)},
                 {.kind = KF_ARG_DURATION, .name = "duration", REAL(0, YEAR)}}},
    [KF_SOURCE_POLAR] = {
        "/source/polar", "The same, as seen from the room's centre.",
        KF_AUDIBLE | KF_VARIANT, IN_SOURCE(MOTION, motion),
        .args = {SOURCE, AZIMUTH("azimuth"), ELEVATION("elevation"), LENGTH("distance"), DURATION, DELAY}},
    [KF_SOURCE_CIRCLE] = {
        "/source/circle", "Moves it on a level arc or spiral around x y z. 0 to 720 is two turns to the left.",
        KF_AUDIBLE | KF_VARIANT, IN_SOURCE(MOTION, motion),
        .args = {SOURCE, XYZ, LENGTH("radius"), LENGTH("end-radius"), AZIMUTH("azimuth"), AZIMUTH("end-azimuth"),
                 {.kind = KF_ARG_DURATION, .name = "duration", REAL(0, YEAR)}, DELAY}},
    [KF_SOURCE_ORBIT] = {
        "/source/orbit", "Lets it circle around x y z for ever, at so many degrees a second to the left.",
        KF_AUDIBLE | KF_VARIANT | KF_ENDLESS, IN_SOURCE(MOTION, motion),
        .args = {SOURCE, XYZ, LENGTH("radius"), NUMBER("speed", REAL(-36000, 36000)),
                 NUMBER("azimuth", ANY, OPTIONAL), DELAY}},
    [KF_SOURCE_WALK] = {
        "/source/walk", "Lets it wander in a shell around x y z, towards a new random point after so many seconds.",
        KF_AUDIBLE | KF_VARIANT | KF_ENDLESS, IN_SOURCE(MOTION, motion),
        .args = {SOURCE, XYZ, LENGTH("min-radius"), LENGTH("max-radius"), AZIMUTH("min-azimuth"),
                 AZIMUTH("max-azimuth"), ELEVATION("min-elevation"), ELEVATION("max-elevation"),
                 NUMBER("seconds", REAL(0.01, YEAR)), NUMBER("seed", COUNTER, OPTIONAL), DELAY}},
    [KF_SOURCE_OSCILLATE] = {
        "/source/oscillate", "Lets it swing about x y z, by up to dx dy dz to either side.",
        KF_AUDIBLE | KF_VARIANT | KF_ENDLESS, IN_SOURCE(MOTION, motion),
        .args = {SOURCE, XYZ, NUMBER("dx", ANY), NUMBER("dy", ANY), NUMBER("dz", ANY), WAVE}, .check = check_table},
    [KF_SOURCE_DOPPLER] = {
        "/source/dopplerEffect", "Whether motion shifts its pitch.",
        KF_WONDER | KF_AUDIBLE, IN_SOURCE(INTS, doppler),
        .args = {SOURCE, NUMBER("on", FLAG, .initial = 1), DELAY}},
    [KF_SOURCE_NAME] = {
        "/source/name", "Names it.",
        KF_WONDER, IN_SOURCE(TEXT, name), .args = {SOURCE, TEXT("name", REQUIRED)}},
    [KF_SOURCE_COLOR] = {
        "/source/color", "Gives it a colour.",
        KF_WONDER, IN_SOURCE(INTS, color),
        .args = {SOURCE, NUMBER("r", WHOLE(0, 255)), NUMBER("g", WHOLE(0, 255), .initial = 255),
                 NUMBER("b", WHOLE(0, 255))}},
    [KF_SOURCE_GROUP] = {
        "/source/groupID", "Puts it into a group; 0 is none.",
        KF_WONDER, IN_SOURCE(INTS, group), .args = {SOURCE, NUMBER("group", WHOLE(0, KF_MAX_GROUPS))},
        .alias = "/source/groupId"},
    [KF_SOURCE_ROTATION] = {
        "/source/rotationDirection", "Tells clients to turn it against its group.",
        KF_WONDER, IN_SOURCE(INTS, inverts_rotation), .args = {SOURCE, NUMBER("inverted", FLAG)}},
    [KF_SOURCE_SCALING] = {
        "/source/scalingDirection", "Tells clients to scale it against its group.",
        KF_WONDER, IN_SOURCE(INTS, inverts_scaling), .args = {SOURCE, NUMBER("inverted", FLAG)}},
    [KF_SOURCE_GAIN] = {
        "/source/gain", "Sets its linear gain, at once or in a straight fade.",
        KF_AUDIBLE, IN_SOURCE(GAIN, gain),
        .args = {SOURCE, NUMBER("gain", REAL(0, 100), .initial = 1), DURATION, DELAY}},
    [KF_SOURCE_MUTE] = {
        "/source/mute", "Silences it.",
        KF_AUDIBLE, IN_SOURCE(INTS, mute), .args = {SOURCE, NUMBER("on", FLAG), DELAY}},
    [KF_SOURCE_ANCHOR] = {
        "/source/anchor", "Where it last stood still; see kf_source_anchor.",
        KF_AUDIBLE | KF_INTERNAL | KF_UNSAVED, IN_SOURCE(DOUBLES, anchor),
        .args = {SOURCE, XYZ, NUMBER("degrees", ANY)}},

    [KF_SOURCE_METHOD] = {
        "/source/method", "Chooses how it is rendered. The default is the room's.",
        KF_AUDIBLE, IN_SOURCE(INTS, method),
        .args = {SOURCE, NUMBER("method", WORDS(kf_method_names, KF_METHOD_COUNT - 1)), DELAY}},
    [KF_SOURCE_BLUR] = {
        "/source/blur", "Widens it in DBAP, in units of the loudspeakers' spread.",
        KF_AUDIBLE, IN_SOURCE(DOUBLES, blur), SHAPES(DBAP), .args = {SOURCE, NUMBER("blur", REAL(0, 1000)), DELAY}},
    [KF_SOURCE_SPREAD] = {
        "/source/spread", "Widens it in VBAP and Ambisonics, to so many degrees.",
        KF_AUDIBLE, IN_SOURCE(DOUBLES, spread), SHAPES(VBAP) | 1U << KF_AMBISONICS,
        .args = {SOURCE, NUMBER("degrees", REAL(0, 360)), DELAY}},
    [KF_SOURCE_WEIGHTS] = {
        "/source/weights", "Weights the loudspeakers for it in DBAP. Missing ones get 0; an empty list gives all 1.",
        KF_AUDIBLE, IN_SOURCE(WEIGHTS, weights), SHAPES(DBAP), .args = {SOURCE, LIST("weight", REAL(0, 1e6))}},
    [KF_SOURCE_WEIGHT] = {
        "/source/weight", "Weights one loudspeaker.",
        KF_AUDIBLE | KF_VARIANT, IN_SOURCE(WEIGHTS, weights), SHAPES(DBAP),
        .args = {SOURCE, NUMBER("loudspeaker", WHOLE(1, KF_MAX_SPEAKERS)), NUMBER("weight", REAL(0, 1e6)), DELAY}},
[KF_SOURCE_DISTANCE] = {
        "/source/distance", "Turns on its travel time, damping, air and wall.",
        KF_AUDIBLE, IN_SOURCE(INTS, distance), .shapes = ~0U, .args = {SOURCE, NUMBER("on", FLAG), DELAY}},
    [KF_SOURCE_DAMPING] = {
        "/source/damping", "Makes its gain 1 / max(1, factor × metres). WFS has its own decay.",
        KF_AUDIBLE, IN_SOURCE(DOUBLES, damping), .shapes = ~(1U << KF_WFS),
        .args = {SOURCE, NUMBER("factor", REAL(0, 1000), .initial = 1), DELAY}},
    [KF_SOURCE_AIR] = {
        "/source/air", "The corner of a first-order low-pass; 0 for none.",
        KF_AUDIBLE, IN_SOURCE(DOUBLES, air), .args = {SOURCE, CORNER, DELAY}},
    [KF_SOURCE_AIR_FOLLOW] = {
        "/source/air/follow", "Lets that corner fall with distance, as in real air.",
        KF_AUDIBLE, IN_SOURCE(INTS, air_follows), .args = {SOURCE, NUMBER("on", FLAG), DELAY}},
    [KF_SOURCE_SOUND_SPEED] = {
        "/source/speedOfSound", "The speed of its sound in m/s. The default is the room's.",
        KF_AUDIBLE, IN_SOURCE(DOUBLES, speed_of_sound), .shapes = ~0U,
        .args = {SOURCE, NUMBER("speed", REAL(10, 10000), .zero = "room"), DELAY}},
    [KF_SOURCE_WALL] = {
        "/source/wall", "Puts its wall through a point, at once or in a glide. The default is the plane z = 0.",
        KF_AUDIBLE, IN_SOURCE(MOTION, wall.motion), .args = {SOURCE, PLANE, DURATION, DELAY}, .check = check_normal},
    [KF_SOURCE_WALL_OSCILLATE] = {
        "/source/wall/oscillate", "Lets the wall swing along its normal, by so many metres to either side.",
        KF_AUDIBLE | KF_VARIANT | KF_ENDLESS, IN_SOURCE(MOTION, wall.motion),
        .args = {SOURCE, PLANE, NUMBER("metres", FAR), WAVE}, .check = check_swinging_wall},
    [KF_SOURCE_WALL_MIX] = {
        "/source/wall/mix", "From direct sound alone (0) to the echo alone (1), at constant power.",
        KF_AUDIBLE, IN_SOURCE(GAIN, wall.mix), .args = {SOURCE, NUMBER("mix", REAL(0, 1)), DURATION, DELAY}},
    [KF_SOURCE_WALL_REFLECTION] = {
        "/source/wall/reflection", "The share of the pressure that the wall throws back.",
        KF_AUDIBLE, IN_SOURCE(DOUBLES, wall.reflection),
        .args = {SOURCE, NUMBER("factor", REAL(0, 1), .initial = 1), DELAY}},
    [KF_SOURCE_WALL_LOWPASS] = {
        "/source/wall/lowpass", "The corner of a first-order low-pass on the echo; 0 for none.",
        KF_AUDIBLE, IN_SOURCE(DOUBLES, wall.lowpass), .args = {SOURCE, CORNER, DELAY}},

    [KF_MASTER_GAIN] = {
        "/master/gain", "Sets the linear gain of the whole scene.",
        KF_AUDIBLE | KF_DESK, IN_SCENE(GAIN, master_gain),
        .args = {NUMBER("gain", REAL(0, 100), .initial = 1), DURATION, DELAY}},
    [KF_MASTER_MUTE] = {
        "/master/mute", "Silences the whole scene.",
        KF_AUDIBLE | KF_DESK, IN_SCENE(INTS, master_mute), .args = {NUMBER("on", FLAG), DELAY}},
    [KF_LISTENER_POSITION] = {
        "/listener/position", "Where a tracked listener is. With an id of -1, the default, nobody is tracked.",
        KF_WONDER | KF_AUDIBLE | KF_UNSAVED, IN_SCENE(DOUBLES, listener),
        .args = {NUMBER("id", COUNTER, .initial = -1), XY}},
    [KF_LISTENER_HEIGHT] = {
        "/listener/height", "The z of the listener's ears, for headphones. The default is the centre's.",
        KF_UNSAVED, IN_SCENE(DOUBLES, listener.height), .args = {NUMBER("z", IN_ROOM)}},
    [KF_LISTENER_ORIENTATION] = {
        "/listener/orientation", "Turns the head from +y to the left, then lifts the nose, then lowers the right ear.",
        KF_UNSAVED, IN_SCENE(DOUBLES, listener.orientation),
        .args = {NUMBER("yaw", ANY), NUMBER("pitch", ANY, OPTIONAL), NUMBER("roll", ANY, OPTIONAL)}},

    [KF_WFS_LAW] = {
        "/wfs/law", "The gain law of wave field synthesis. The default is the room's.",
        KF_AUDIBLE, IN_SCENE(INTS, law), SHAPES(WFS), .args = {NUMBER("law", WORDS(kf_law_names, KF_LAW_DELFT))}},
    [KF_WFS_PREFILTER] = {
        "/wfs/prefilter", "Whether its 3 dB per octave filter is applied. The default is the room's.",
        KF_AUDIBLE, IN_SCENE(INTS, prefilter), SHAPES(WFS), .args = {NUMBER("on", FLAG)}},
    [KF_DBAP_ROLLOFF] = {
        "/dbap/rolloff", "By how much a loudspeaker's gain falls when its distance doubles.",
        KF_AUDIBLE, IN_SCENE(DOUBLES, dbap.rolloff), SHAPES(DBAP), .args = {NUMBER("dB", REAL(0, 120), .initial = 6)}},
    [KF_DBAP_HULL] = {
        "/dbap/hull", "Whether sources outside the loudspeakers' convex hull are projected onto it.",
        KF_AUDIBLE, IN_SCENE(INTS, dbap.hull), SHAPES(DBAP), .args = {NUMBER("on", FLAG)}},
    [KF_DBAP_DIMENSIONS] = {
        "/dbap/dimensions", "Uses x, or x and y, or all three.",
        KF_AUDIBLE, IN_SCENE(INTS, dbap.dimensions), SHAPES(DBAP), .args = {NUMBER("count", WHOLE(1, 3), .initial = 3)}},
    [KF_DBAP_ALIGN] = {
        "/dbap/align", "Whether loudspeakers are delayed so that all arrive together at the listening point.",
        KF_AUDIBLE, IN_SCENE(INTS, dbap.align), SHAPES(DBAP), .args = {NUMBER("on", FLAG)}},
    [KF_DBAP_LISTENER] = {
        "/dbap/listener", "That point. The default is the room's centre.",
        KF_AUDIBLE, IN_SCENE(DOUBLES, dbap.listener), SHAPES(DBAP),
        .args = {NUMBER("x", IN_ROOM), NUMBER("y", IN_ROOM), NUMBER("z", IN_ROOM)}},
    [KF_VBAP_NORM] = {
        "/vbap/norm", "Keeps the sum of the gains to this power at 1: 2 for constant power, 1 for constant amplitude.",
        KF_AUDIBLE, IN_SCENE(DOUBLES, vbap.norm), SHAPES(VBAP), .args = {NUMBER("p", REAL(1, 2), .initial = 2)}},
    [KF_VBAP_VBIP] = {
        "/vbap/vbip", "Pans intensities, so that the energy vector points at the source.",
        KF_AUDIBLE, IN_SCENE(INTS, vbap.vbip), SHAPES(VBAP), .args = {NUMBER("on", FLAG)}},
    [KF_AMBISONICS_ORDER] = {
        "/ambisonics/order", "The order; auto, the default, is the highest that the layout supports.",
        KF_AUDIBLE, IN_SCENE(INTS, ambisonics.order), SHAPES(AMBISONICS),
        .args = {NUMBER("order", WHOLE(1, KF_MAX_ORDER), .zero = "auto")}},
    [KF_AMBISONICS_DIMENSIONS] = {
        "/ambisonics/dimensions", "Circular or spherical harmonics; auto, the default, goes by the layout.",
        KF_AUDIBLE, IN_SCENE(INTS, ambisonics.dimensions), SHAPES(AMBISONICS),
        .args = {NUMBER("count", WHOLE(2, 3), .zero = "auto")}},
    [KF_AMBISONICS_DECODER] = {
        "/ambisonics/decoder", "auto takes Gerzon's equations on a regular ring, and else AllRAD.",
        KF_AUDIBLE, IN_SCENE(INTS, ambisonics.decoder), SHAPES(AMBISONICS),
        .args = {NUMBER("decoder", WORDS(decoders, KF_DECODER_GERZON))}},
    [KF_AMBISONICS_WEIGHTS] = {
        "/ambisonics/weights", "How the orders are weighted.",
        KF_AUDIBLE, IN_SCENE(INTS, ambisonics.weights), SHAPES(AMBISONICS),
        .args = {NUMBER("weights", WORDS(weightings, KF_WEIGHTS_IN_PHASE), .initial = KF_WEIGHTS_MAX_RE)}},
    [KF_AMBISONICS_DOMINANCE] = {
        "/ambisonics/dominance", "Forward dominance: the front gains so much, and the back loses it.",
        KF_AUDIBLE, IN_SCENE(DOUBLES, ambisonics.dominance), SHAPES(AMBISONICS), .args = {NUMBER("dB", REAL(-12, 12))}},
    [KF_PANNING_COMPENSATE] = {
        "/panning/compensate", "Whether VBAP and Ambisonics delay and lower the loudspeakers that are nearer to the centre.",
        KF_AUDIBLE, IN_SCENE(INTS, compensate), SHAPES(VBAP) | 1U << KF_AMBISONICS, .args = {NUMBER("on", FLAG)}},

    [KF_GROUP_ACTIVATE] = {
        "/group/activate", "Turns a group on. Groups are stored and shown, and move no source.",
        KF_WONDER, IN_GROUP(ON, active), .args = {GROUP}},
    [KF_GROUP_DEACTIVATE] = {
        "/group/deactivate", "Turns it off.", KF_WONDER | KF_VARIANT, IN_GROUP(OFF, active), .args = {GROUP}},
    [KF_GROUP_POSITION] = {
        "/group/position", "Places it.", KF_WONDER, IN_GROUP(DOUBLES, position), .args = {GROUP, XY}},
    [KF_GROUP_COLOR] = {
        "/group/color", "Gives it a colour.",
        KF_WONDER, IN_GROUP(INTS, color),
        .args = {GROUP, NUMBER("r", WHOLE(0, 255), .initial = 255), NUMBER("g", WHOLE(0, 255)),
                 NUMBER("b", WHOLE(0, 255))}},

    [KF_PROJECT_CREATE] = {
        "/project/createWithoutScore", "Starts an empty project, in a file that does not exist yet.",
        KF_WONDER, .args = {TEXT("name", REQUIRED)}, .alias = "/project/create"},
    [KF_PROJECT_LOAD] = {
        "/project/load", "Opens a project in the project folder.", KF_WONDER, .args = {TEXT("name", REQUIRED)}},
    [KF_PROJECT_SAVE] = {
        "/project/save", "Saves the scene and the snapshots, under a new name if one is given.",
        KF_WONDER, .args = {TEXT("name", OPTIONAL)}},
    [KF_PROJECT_LIST] = {"/project/list", "Answers with the projects in the folder.", 0, .args = {{0}}},
    [KF_SNAPSHOT_TAKE] = {
        "/snapshot/take", "Keeps the scene as a snapshot, in place of one with the same id.",
        KF_WONDER, .args = {SNAPSHOT("id"), TEXT("name", OPTIONAL)}, .alias = "/project/snapshot/take"},
    [KF_SNAPSHOT_RECALL] = {
        "/snapshot/recall", "Goes to a snapshot; positions, angles and gains glide.",
        KF_WONDER, .args = {SNAPSHOT("id"), DURATION}, .alias = "/project/snapshot/recall"},
    [KF_SNAPSHOT_DELETE] = {
        "/snapshot/delete", "Deletes it.",
        KF_WONDER, .args = {SNAPSHOT("id")}, .alias = "/project/snapshot/delete"},
    [KF_SNAPSHOT_RENAME] = {
        "/snapshot/rename", "Renames it.",
        KF_WONDER, .args = {SNAPSHOT("id"), TEXT("name", REQUIRED)}, .alias = "/project/snapshot/rename"},
    [KF_SNAPSHOT_COPY] = {
        "/snapshot/copy", "Copies it to another id.",
        KF_WONDER, .args = {SNAPSHOT("from"), SNAPSHOT("to")}, .alias = "/project/snapshot/copy"},

    STREAM(KF_RENDER_STREAM, "render"),
    STREAM(KF_VISUAL_STREAM, "visual"),
    STREAM(KF_TIMER_STREAM, "timer"),
    [KF_VISUAL_EXTEND] = {
        "/stream/visual/extend", "Sends the visual stream with 3D positions, durations and all properties.",
        0, .args = {TEXT("name", OPTIONAL)}},
    [KF_QUERY] = {
        "/query", "Answers with the messages that would set a property, or else the whole state.",
        0, .args = {TEXT("property", OPTIONAL), {.kind = KF_ARG_SOURCE, .name = "id", OPTIONAL}}},
    [KF_QUERY_GAINS] = {"/query/gains", "Answers with a source's gains.", 0, .args = {SOURCE}},
    [KF_QUERY_HULL] = {"/query/hull", "Answers with its distance to the loudspeakers' convex hull.", 0, .args = {SOURCE}},
    [KF_QUERY_ROOM] = {"/query/room", "Answers with the centre and the loudspeakers.", 0, .args = {{0}}},
    [KF_QUERY_LEVELS] = {"/query/levels", "Answers with their levels. Renderers measure only while somebody keeps asking.", 0, .args = {{0}}},
    [KF_STATUS] = {"/status", "Answers with the room, its renderers and its gaps.", 0, .args = {{0}}},
    [KF_JFWONDER] = {"/jfwonder/*", "Accepted, and not used.", KF_WONDER, .args = {REST}},

    [KF_REPLY] = {
        "/reply", "Answers a request: its address, 0 or an error number, and a text.",
        KF_WONDER | KF_NOTICE,
        .args = {TEXT("address", REQUIRED), NUMBER("status", COUNTER), TEXT("text", REQUIRED)}},
    [KF_SOURCE_COUNT] = {
        "/global/maxNoSources", "How many sources there are.",
        KF_WONDER | KF_NOTICE, .args = {NUMBER("count", WHOLE(1, KF_MAX_SOURCES))}},
    [KF_RENDER_POLYGON] = {
        "/global/renderpolygon", "The room's name and outline, for renderers.",
        KF_WONDER | KF_NOTICE, .args = POLYGON},
    [KF_VISUAL_POLYGON] = {
        "/global/renderPolygon", "The same, for visual clients.", KF_WONDER | KF_NOTICE, .args = POLYGON},
    [KF_PROJECT_DUMP] = {
        "/project/xmlDump", "0, and the project with its snapshots emptied.",
        KF_WONDER | KF_NOTICE, .args = {NUMBER("none", FLAG), TEXT("xml", REQUIRED)}},
    [KF_PROJECT_STATE] = {
        "/project/state", "The open project, and whether it has unsaved changes.",
        KF_NOTICE, .args = {TEXT("name", REQUIRED), NUMBER("unsaved", FLAG)}},
    [KF_PROJECT_ENTRY] = {"/project/entry", "A project in the folder.", KF_NOTICE, .args = {TEXT("name", REQUIRED)}},
    [KF_CLIENT_CONNECTED] = {
        "/stream/connected", "A client of some stream.", KF_WONDER | KF_NOTICE, .args = CLIENT},
    [KF_CLIENT_DISCONNECTED] = {
        "/stream/disconnected", "It has left.", KF_WONDER | KF_NOTICE, .args = CLIENT},
    [KF_FRAME_TIME] = {
        "/frametime", "Frames since the controller started, at the renderers' sample rate.",
        KF_WONDER | KF_NOTICE, .args = {NUMBER("frames", COUNTER)}},

    [KF_ANSWER_GAINS] = {
        "/answer/gains", "What its method gives each loudspeaker, before all other gains.",
        KF_NOTICE, .args = {SOURCE, LIST("gain", ANY)}},
    [KF_ANSWER_HULL] = {
        "/answer/hull", "Metres, negative inside; and the nearest loudspeaker of the hull.",
        KF_NOTICE, .args = {SOURCE, NUMBER("distance", ANY), NUMBER("loudspeaker", COUNTER)}},
    [KF_ANSWER_ROOM] = {
        "/answer/room", "The centre, and how many loudspeakers follow.",
        KF_NOTICE, .args = {XYZ, NUMBER("count", COUNTER)}},
    [KF_ANSWER_SPEAKER] = {
        "/answer/speaker", "A loudspeaker: main, subwoofer or unused.",
        KF_NOTICE, .args = {NUMBER("number", COUNTER), XYZ, TEXT("role", REQUIRED)}},
    [KF_ANSWER_LEVELS] = {
        "/answer/levels", "Each loudspeaker's linear peak within a tenth of a second.",
        KF_NOTICE, .args = {LIST("level", ANY)}},
    [KF_STATUS_ROOM] = {
        "/status/room", "The room; it has 0 loudspeakers if the controller does not know them.",
        KF_NOTICE, .args = {TEXT("name", REQUIRED), NUMBER("loudspeakers", COUNTER), NUMBER("sources", COUNTER)}},
    [KF_STATUS_RENDERER] = {
        "/status/renderer", "A renderer: ok, lost, no-jack, other-room or plain; its first loudspeaker, "
        "or 0; its DSP load in percent; its clock's offset in seconds.",
        KF_NOTICE,
        .args = {TEXT("name", REQUIRED), TEXT("host", REQUIRED), NUMBER("port", COUNTER), TEXT("state", REQUIRED),
                 NUMBER("first", COUNTER), NUMBER("count", COUNTER), NUMBER("load", ANY),
                 NUMBER("xruns", COUNTER), NUMBER("offset", ANY)}},
    [KF_STATUS_UNSERVED] = {
        "/status/unserved", "Loudspeakers that no renderer plays.",
        KF_NOTICE, .args = {NUMBER("from", COUNTER), NUMBER("to", COUNTER)}},

    /* osc/link.h explains these. */
    [KF_LINK_HELLO] = {
        "/link/hello", "A renderer's heartbeat.",
        KF_INTERNAL, .args = {TEXT("name", REQUIRED), LIST("report", ANY)}},
    [KF_LINK_PACKET] = {
        "/link/packet", "Opens a datagram.",
        KF_INTERNAL | KF_NOTICE, .args = {NUMBER("session", ANY), NUMBER("number", ANY)}},
    [KF_LINK_CLOCK] = {
        "/link/clock", "Answers a heartbeat.",
        KF_INTERNAL | KF_NOTICE, .args = {NUMBER("asked", ANY), NUMBER("answered", ANY), NUMBER("wants", WHOLE(0, 255), OPTIONAL)}},
    [KF_LINK_LEVELS] = {
        "/link/levels", "The peaks of a renderer's loudspeakers, from one of them on.",
        KF_INTERNAL, .args = {NUMBER("first", WHOLE(0, KF_MAX_SPEAKERS)), LIST("level", REAL(0, FLT_MAX))}},
    [KF_LINK_SPEAKERS] = {
        "/link/speakers", "Their positions, likewise.",
        KF_INTERNAL, .args = {NUMBER("first", WHOLE(0, KF_MAX_SPEAKERS)), LIST("x y z", IN_ROOM)}},
    [KF_LINK_STATE] = {
        "/link/state", "The whole state follows.", KF_INTERNAL | KF_NOTICE, .args = {{0}}},
    [KF_LINK_TIME] = {
        "/link/time", "The times of the commands that follow.",
        KF_INTERNAL | KF_NOTICE, .args = {NUMBER("due", ANY), NUMBER("since", ANY)}},
    [KF_LINK_RECORD] = {
        "/link/record", "A recorder's heartbeat: it gets all properties, in the link's datagrams.",
        KF_INTERNAL, .args = {NUMBER("wants-state", FLAG)}},
    [KF_LINK_ASK] = {
        "/link/ask", "A player asks for the time; behind a command, that confirms the command.",
        KF_INTERNAL, .args = {NUMBER("cue", ANY), NUMBER("asked", ANY)}},
    [KF_LINK_TIMING] = {
        "/link/timing", "Answers it, with the calendar's time and the seconds until a command is heard.",
        KF_INTERNAL | KF_NOTICE,
        .args = {NUMBER("cue", ANY), NUMBER("asked", ANY), NUMBER("answered", ANY), NUMBER("lead", ANY),
                 NUMBER("sources", WHOLE(1, KF_MAX_SOURCES))}},
};
// clang-format on
