/* The vocabulary: every message, declared once in the table of command_table.c. */
#pragma once

#include <stddef.h>

#include "base/buffer.h"
#include "base/limits.h"
#include "base/number.h"

#define KF_PREFIX "/WONDER"

typedef enum {
    KF_CONNECT,
    KF_CONNECT_TO,
    KF_DISCONNECT,
    KF_PONG,
    KF_SEND,
    KF_PING,
    KF_VERB_COUNT
} kf_verb;

typedef enum {
    /* A source's state is described in this order, which up to Doppler is WONDER's. */
    KF_SOURCE_ACTIVATE,
    KF_SOURCE_DEACTIVATE,
    KF_SOURCE_TYPE,
    KF_SOURCE_ANGLE,
    KF_SOURCE_POSITION,
    KF_SOURCE_POSITION_2D,
    KF_SOURCE_POSITION_OLD,
    KF_SOURCE_POLAR,
    KF_SOURCE_CIRCLE,
    KF_SOURCE_ORBIT,
    KF_SOURCE_WALK,
    KF_SOURCE_OSCILLATE,
    KF_SOURCE_DOPPLER,
    KF_SOURCE_NAME,
    KF_SOURCE_COLOR,
    KF_SOURCE_GROUP,
    KF_SOURCE_ROTATION,
    KF_SOURCE_SCALING,
    KF_SOURCE_GAIN,
    KF_SOURCE_MUTE,
    KF_SOURCE_ANCHOR,
    KF_SOURCE_METHOD,
    KF_SOURCE_BLUR,
    KF_SOURCE_SPREAD,
    KF_SOURCE_WEIGHTS,
    KF_SOURCE_WEIGHT,
    KF_SOURCE_DISTANCE,
    KF_SOURCE_DAMPING,
    KF_SOURCE_AIR,
    KF_SOURCE_AIR_FOLLOW,
    KF_SOURCE_SOUND_SPEED,
    KF_SOURCE_WALL,
    KF_SOURCE_WALL_OSCILLATE,
    KF_SOURCE_WALL_MIX,
    KF_SOURCE_WALL_REFLECTION,
    KF_SOURCE_WALL_LOWPASS,

    KF_MASTER_GAIN,
    KF_MASTER_MUTE,
    KF_LISTENER_POSITION,
    KF_LISTENER_HEIGHT,
    KF_LISTENER_ORIENTATION,

    KF_WFS_LAW,
    KF_WFS_PREFILTER,
    KF_DBAP_ROLLOFF,
    KF_DBAP_HULL,
    KF_DBAP_DIMENSIONS,
    KF_DBAP_ALIGN,
    KF_DBAP_LISTENER,
    KF_VBAP_NORM,
    KF_VBAP_VBIP,
    KF_AMBISONICS_ORDER,
    KF_AMBISONICS_DIMENSIONS,
    KF_AMBISONICS_DECODER,
    KF_AMBISONICS_WEIGHTS,
    KF_AMBISONICS_DOMINANCE,
    KF_PANNING_COMPENSATE,

    KF_GROUP_ACTIVATE,
    KF_GROUP_DEACTIVATE,
    KF_GROUP_POSITION,
    KF_GROUP_COLOR,

    KF_PROJECT_CREATE,
    KF_PROJECT_LOAD,
    KF_PROJECT_SAVE,
    KF_PROJECT_LIST,
    KF_SNAPSHOT_TAKE,
    KF_SNAPSHOT_RECALL,
    KF_SNAPSHOT_DELETE,
    KF_SNAPSHOT_RENAME,
    KF_SNAPSHOT_COPY,

    /* Each stream has a row for each kf_verb. */
    KF_RENDER_STREAM,
    KF_VISUAL_STREAM = KF_RENDER_STREAM + KF_VERB_COUNT,
    KF_TIMER_STREAM = KF_VISUAL_STREAM + KF_VERB_COUNT,
    KF_VISUAL_EXTEND = KF_TIMER_STREAM + KF_VERB_COUNT,
    KF_QUERY,
    KF_QUERY_GAINS,
    KF_QUERY_HULL,
    KF_QUERY_ROOM,
    KF_QUERY_LEVELS,
    KF_STATUS,
    KF_JFWONDER,

    KF_REPLY,
    KF_SOURCE_COUNT,
    KF_RENDER_POLYGON,
    KF_VISUAL_POLYGON,
    KF_PROJECT_DUMP,
    KF_PROJECT_STATE,
    KF_PROJECT_ENTRY,
    KF_CLIENT_CONNECTED,
    KF_CLIENT_DISCONNECTED,
    KF_FRAME_TIME,
    KF_ANSWER_GAINS,
    KF_ANSWER_HULL,
    KF_ANSWER_ROOM,
    KF_ANSWER_SPEAKER,
    KF_ANSWER_LEVELS,
    KF_STATUS_ROOM,
    KF_STATUS_RENDERER,
    KF_STATUS_UNSERVED,

    KF_LINK_HELLO,
    KF_LINK_PACKET,
    KF_LINK_CLOCK,
    KF_LINK_LEVELS,
    KF_LINK_SPEAKERS,
    KF_LINK_STATE,
    KF_LINK_TIME,
    KF_LINK_RECORD,
    KF_LINK_ASK,
    KF_LINK_TIMING,

    KF_OP_COUNT
} kf_op;

enum { KF_ALL = -1, KF_MAX_ARGS = 14, KF_MAX_VALUES = KF_MAX_ARGS + KF_MAX_SPEAKERS };

typedef enum {
    KF_ARG_END,
    KF_ARG_SOURCE,   /* into `id`: a source's number, or "all" or -1 */
    KF_ARG_GROUP,    /* into `id` */
    KF_ARG_DURATION, /* into `duration` */
    KF_ARG_DELAY,    /* into `delay` */
    KF_ARG_TEXT,     /* into `text` */
    KF_ARG_NUMBER,   /* into the next of `values` */
    KF_ARG_LIST,     /* all that is left, into `values` */
    KF_ARG_REST,     /* all that is left, of any type; it stays in the message */
} kf_arg_kind;

typedef struct {
    kf_arg_kind kind;
    const char *name;
    kf_range range;
    double initial;           /* of the property; and what an optional argument is when left out */
    bool optional;            /* then all later ones are, too */
    const char *const *words; /* NULL-terminated names for 0, 1, ... */
    int most;                 /* values of a list, if fewer than KF_MAX_SPEAKERS */
    const char *zero;         /* a word for 0, which is outside the range */
} kf_arg;

/* How a command is kept in the scene. */
typedef enum {
    KF_STORE_NOTHING, /* it is an action or a notice */
    KF_STORE_ON,      /* sets an int to 1; the next row of the table is its KF_STORE_OFF */
    KF_STORE_OFF,
    KF_STORE_INTS,
    KF_STORE_DOUBLES,
    KF_STORE_TEXT,
    KF_STORE_GAIN,    /* a kf_glide */
    KF_STORE_ANGLE,   /* a kf_glide by the shorter way round */
    KF_STORE_MOTION,  /* a kf_motion */
    KF_STORE_WEIGHTS, /* a kf_weights */
} kf_store;

enum {
    KF_WONDER = 1 << 0,   /* the original has it */
    KF_AUDIBLE = 1 << 1,  /* it affects sound, so renderers get it */
    KF_VARIANT = 1 << 2,  /* another way to set a property that an earlier row stands for */
    KF_NOTICE = 1 << 3,   /* controllers send it, and do not accept it */
    KF_INTERNAL = 1 << 4, /* between our own programs; not promised to anybody else */
    KF_UNSAVED = 1 << 5,  /* a property that projects do not hold */
    KF_DESK =
        1 << 6, /* the operator's: not in snapshots, and a project without it leaves it alone */
    KF_ENDLESS = 1 << 7, /* a motion that lasts until another one replaces it */
};

struct kf_command;

typedef struct {
    const char *address; /* without KF_PREFIX; rows that share one differ in argument count */
    const char *help;
    unsigned flags;
    kf_store store;
    size_t offset; /* in its owner */
    kf_arg args[KF_MAX_ARGS + 1];
    unsigned shapes; /* a bit for each method whose gains it changes, so that a cross-fade is due */
    const char *alias; /* another spelling that some client uses */
    /* For what the ranges cannot say; may be NULL. */
    bool (*check)(const struct kf_command *command, kf_error *error);
} kf_spec;

extern const kf_spec kf_specs[KF_OP_COUNT];

static inline bool kf_op_is(kf_op op, unsigned flags)
{
    return (kf_specs[op].flags & flags) == flags;
}

/* Whose property a command sets. */
typedef enum { KF_OF_SCENE, KF_OF_SOURCE, KF_OF_GROUP, KF_OWNER_COUNT } kf_owner;

static inline kf_owner kf_op_owner(kf_op op)
{
    const kf_arg_kind first = kf_specs[op].args[0].kind;
    return first == KF_ARG_SOURCE  ? KF_OF_SOURCE
           : first == KF_ARG_GROUP ? KF_OF_GROUP
                                   : KF_OF_SCENE;
}

static inline bool kf_op_on_source(kf_op op)
{
    return kf_op_owner(op) == KF_OF_SOURCE;
}

/* The word that stands for a value; NULL if it is written as a number. */
static inline const char *kf_arg_word(const kf_arg *arg, double value)
{
    return arg->words ? arg->words[(int)value] : value == 0 ? arg->zero : NULL;
}

/* A checked message. It is large, so only its first kf_command_size() bytes are ever copied. */
typedef struct kf_command {
    kf_op op;
    int id;
    double time;     /* when it takes effect, in seconds on the scene's clock */
    double delay;    /* seconds to wait first; whoever receives the message turns it into `time` */
    double duration; /* seconds */
    char text[KF_MAX_TEXT];
    int count;
    double values[KF_MAX_VALUES];
} kf_command;

static inline size_t kf_command_size(const kf_command *command)
{
    return offsetof(kf_command, values) + command->count * sizeof *command->values;
}

/* Starts a command that has `count` values and nothing else. */
void kf_command_init(kf_command *command, kf_op op, int id, const double *values, int count);

/* An argument as it arrived. */
typedef struct {
    const char *text; /* NULL if it is a number */
    double number;
} kf_value;

/* Whether an address, with or without the prefix, is that of `op`. */
bool kf_address_is(const char *address, kf_op op);

/* Checks a message against the table, for a scene of so many sources. */
bool kf_command_parse(kf_command *command, const char *address, const kf_value *values, int count,
                      int sources, kf_error *error);

/* The same for the arguments of a known row. */
bool kf_command_read(kf_command *command, kf_op op, const kf_value *values, int count, int sources,
                     kf_error *error);

/* The same for a line of text: an address and its arguments. The line is cut up. */
bool kf_command_parse_line(kf_command *command, char *line, int sources, kf_error *error);

/* Appends the arguments as in "id x y [duration [delay]]". */
void kf_op_synopsis(kf_op op, char *text, size_t size);

/* Append what kf_command_parse_line reads back exactly, without the delay: the whole line with no
 * line end, or only the values. */
void kf_command_format(const kf_command *command, kf_buffer *out);
void kf_command_format_values(const kf_command *command, kf_buffer *out);
