#include "tool/live/conductor.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/maths.h"
#include "scene/describe.h"

enum { BURST = 64, FIRST_QUESTIONS = 4, NO_CUE = -1 };

static const double ahead = 0.2, question_interval = 0.1; /* seconds */

/* Replies carry only an address: it is the first unconfirmed cue's, or else that of an earlier one
 * that had to wait for the disk. */
static void on_refusal(kf_conductor *c, const char *address, const char *reason)
{
    kf_error error;
    kf_error_set(&error, "%s: %s", address, reason);
    for (long cue = KF_MIN(c->confirmed, c->sent - 1); cue >= 0; cue--) {
        const int index = (int)(cue % c->score->count);
        kf_command command;
        kf_score_command(c->score, index, &command);
        if (kf_address_is(address, command.op)) {
            kf_score_blame(c->score, index, &error);
            break;
        }
    }
    kf_log("%s", error.text);
    c->refused = true;
}

static void on_confirmation(kf_conductor *c, long cue)
{
    if (cue > c->confirmed) {
        kf_log("%s:%d: the controller has not confirmed this command", c->score->path,
               c->score->cues[c->confirmed % c->score->count].line);
        c->refused = true;
    }
    c->confirmed = KF_MAX(c->confirmed, cue + 1);
}

static void on_message(void *context, const kf_message *message)
{
    kf_conductor *c = context;
    kf_command command;
    const kf_value *words = message->values;
    if (kf_address_is(message->address, KF_REPLY)) {
        if (message->count == 3 && words[0].text && words[1].number != 0 && words[2].text)
            on_refusal(c, words[0].text, words[2].text);
    } else if (kf_message_parse(message, KF_MAX_SOURCES, &command, NULL) &&
               command.op == KF_LINK_TIMING) {
        const double *values = command.values;
        c->heard_at = kf_now();
        c->lead = values[3];
        c->sources = (int)values[4];
        if (values[0] == NO_CUE)
            kf_clock_offset_add(&c->clock, values[1], values[2], c->heard_at);
        else if (values[0] >= 0 && values[0] < (double)c->sent)
            on_confirmation(c, (long)values[0]);
    }
}

static void ask_time(kf_conductor *c)
{
    c->asked_at = kf_now();
    kf_put(&c->out, KF_LINK_ASK, "dd", (double)NO_CUE, c->asked_at);
    kf_remote_send(c->remote, &c->out);
}

/* Sends the buffer, and returns once the controller has dealt with it. */
static bool exchange(kf_conductor *c, kf_error *error)
{
    const double deadline = kf_now() + c->remote->timeout;
    for (const double before = c->heard_at; c->heard_at == before;) {
        if (kf_now() >= deadline)
            return kf_remote_silent(c->remote, error);
        ask_time(c);
        while (c->heard_at == before &&
               kf_remote_receive(c->remote, fmin(deadline, c->asked_at + 1), on_message, c))
            continue;
    }
    return true;
}

bool kf_conductor_open(kf_conductor *c, int channels, kf_error *error)
{
    for (int i = 0; i < FIRST_QUESTIONS; i++)
        if (!exchange(c, error))
            return false;
    if (channels > c->sources)
        return kf_fail(error, "the files have %d channels, but the controller has %d sources",
                       channels, c->sources);
    for (int id = 0; id < channels; id++)
        c->used[id] = true;
    for (int i = 0; i < c->score->count; i++) {
        kf_command command;
        kf_score_command(c->score, i, &command);
        if (!kf_op_on_source(command.op) || command.id == KF_ALL)
            continue;
        if (command.id >= c->sources) {
            kf_error_set(error, "the controller has only the sources 0 to %d", c->sources - 1);
            return kf_score_blame(c->score, i, error);
        }
        c->used[command.id] = true;
    }
    return true;
}

static void put_activations(kf_conductor *c)
{
    for (int id = 0; id < KF_MAX_SOURCES; id++)
        if (c->used[id])
            kf_put(&c->out, KF_SOURCE_ACTIVATE, "i", id);
}

/* Turns a command into the setting that it begins with, if it does not go on from the last. */
static bool as_setting(kf_command *command)
{
    const kf_op op = command->op;
    if (op == KF_SOURCE_CIRCLE || op == KF_SOURCE_ORBIT || op == KF_SOURCE_OSCILLATE) {
        kf_motion motion = {.op = KF_SOURCE_POSITION};
        kf_motion_begin(&motion, command, &(kf_defaults){0});
        const kf_vec3 at = kf_motion_at(&motion, 0);
        kf_command_init(command, KF_SOURCE_POSITION, command->id, (double[]){at.x, at.y, at.z}, 3);
        return true;
    }
    return kf_specs[op].store != KF_STORE_NOTHING && op != KF_SOURCE_DEACTIVATE &&
           command->duration == 0 && !kf_op_is(op, KF_ENDLESS);
}

/* The older form's delay cannot be left out, so it is sent as its newer twin. */
static void read_cue(const kf_conductor *c, int index, kf_command *command)
{
    kf_score_command(c->score, index, command);
    if (command->op == KF_SOURCE_POSITION_OLD) {
        command->op = KF_SOURCE_POSITION_2D;
        command->count = 2;
    }
}

bool kf_conductor_prepare(kf_conductor *c, kf_error *error)
{
    const size_t opened = kf_bundle_open(&c->out);
    put_activations(c);
    kf_bundle_close(&c->out, opened);
    for (int i = 0; i < c->score->count && c->score->cues[i].time == 0; i++) {
        kf_command command;
        read_cue(c, i, &command);
        if (as_setting(&command))
            kf_put_command(&c->out, &command, KF_DOUBLES);
        if (i % BURST == BURST - 1 && !exchange(c, error))
            return false;
    }
    return exchange(c, error);
}

/* Sends the next cue, or the opening of its round. False if that is not due yet. */
static bool send_next(kf_conductor *c, double origin)
{
    const int count = c->score->count;
    if (count == 0 || (c->loop == 0 && c->sent == count))
        return false;
    const long round = c->sent / count;
    const int index = (int)(c->sent % count);
    const bool opens = round > c->rounds;
    const double time = (double)round * c->loop + (opens ? 0 : c->score->cues[index].time);
    if (origin + time - c->lead > kf_now() + ahead)
        return false;
    /* The estimates of the clocks waver, which must neither reorder commands nor part them. */
    if (c->sent == 0 || time != c->time)
        c->tag = fmax(c->tag, origin + time - c->lead + c->clock.offset);
    c->time = time;
    const size_t opened = kf_bundle_open_at(&c->out, c->tag);
    if (opens) {
        put_activations(c);
        c->rounds = round;
    } else {
        kf_command command;
        read_cue(c, index, &command);
        kf_put_command(&c->out, &command, KF_DOUBLES);
        kf_put(&c->out, KF_LINK_ASK, "dd", (double)c->sent++, 0.0);
    }
    kf_bundle_close(&c->out, opened);
    kf_remote_send(c->remote, &c->out);
    return true;
}

bool kf_conductor_run(kf_conductor *c, double origin, kf_error *error)
{
    while (kf_remote_receive(c->remote, 0, on_message, c))
        continue;
    if (c->asked_at > c->heard_at + c->remote->timeout + question_interval)
        return kf_remote_silent(c->remote, error);
    if (kf_now() >= c->asked_at + question_interval)
        ask_time(c);
    for (int i = 0; i < BURST && send_next(c, origin); i++)
        continue;
    return true;
}

bool kf_conductor_done(const kf_conductor *c)
{
    return c->confirmed >= c->score->count;
}
