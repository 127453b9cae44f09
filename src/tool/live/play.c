/* klangfeld play: a score and its sound files, into the running system. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/daemon.h"
#include "base/log.h"
#include "base/maths.h"
#include "tool/live/conductor.h"
#include "tool/live/player.h"
#include "tool/tool.h"

/* Seconds. In the first, what was prepared settles in the renderers. */
static const double run_up = 0.3, tick = 0.005, shortest_loop = 0.01;

typedef struct {
    kf_remote remote;
    kf_words operands, inputs, targets;
    const char *name;
    bool loop, no_connect;
} settings;

static bool perform(kf_conductor *conductor, kf_player *player, double seconds, kf_error *error)
{
    double origin = kf_now() + run_up + conductor->lead;
    if (player)
        kf_player_start(player, run_up + conductor->lead);
    while (kf_daemon_wait(&(struct pollfd){conductor->remote->socket, POLLIN, 0}, 1,
                          kf_now() + tick)) {
        if (player && !kf_player_feed(player, error))
            return false;
        if (player)
            origin = kf_player_origin(player);
        if (!isnan(origin) && !kf_conductor_run(conductor, origin, error))
            return false;
        if (conductor->loop > 0 || (player ? !kf_player_done(player) : kf_now() < origin + seconds))
            continue;
        if (kf_conductor_done(conductor))
            break;
        if (kf_now() > origin + seconds + conductor->remote->timeout)
            return kf_fail(error, "the controller has not confirmed the last commands");
    }
    return true;
}

static bool play(const settings *s, kf_conductor *conductor, kf_player *player, kf_error *error)
{
    const double seconds = player ? kf_player_seconds(player) : conductor->score->end;
    if (s->loop && seconds < shortest_loop)
        return kf_fail(error, "expected a piece of at least %g s to loop", shortest_loop);
    conductor->loop = s->loop ? seconds : 0;
    return kf_conductor_open(conductor, player ? kf_player_channels(player) : 0, error) &&
           (!player || s->no_connect || kf_player_connect(player, &s->targets, error)) &&
           (!player || kf_player_feed(player, error)) && kf_conductor_prepare(conductor, error) &&
           perform(conductor, player, seconds, error);
}

static void read_settings(settings *s, int argc, char **argv)
{
    const kf_option options[] = {
        {'i', "input", "FILE[@SECONDS]", "a sound file, and when it starts; may be repeated",
         .repeated = &s->inputs},
        {0, "loop", NULL, "play again and again", .flag = &s->loop},
        {0, "to", "CLIENT", "connect to this JACK client, not to all renderers; may be repeated",
         .repeated = &s->targets},
        {0, "no-connect", NULL, "connect to nothing", .flag = &s->no_connect},
        {'j', "jackname", "NAME", "the JACK name (klangfeld-play-PID)", .text = &s->name},
        KF_REMOTE_OPTIONS(&s->remote)};
    const kf_usage usage = {"klangfeld play",
                            "SCORE [OPTION]...",
                            "Plays the files' channels as sources 0, 1, ... and sends the score in "
                            "step.\nExits with 1 if the controller has refused a command.",
                            "klangfeld play piece.score -i voice.wav -i bell.flac@2.5",
                            options,
                            KF_COUNT(options),
                            &s->operands,
                            .min_operands = 1,
                            .max_operands = 1};
    kf_options_parse(&usage, argc, argv);
    if (s->no_connect && s->targets.count)
        kf_options_refuse(usage.name, "expected either --to or --no-connect");
}

int kf_play_main(int argc, char **argv)
{
    char name[32];
    snprintf(name, sizeof name, "klangfeld-play-%d", (int)getpid());
    settings s = {.remote = KF_REMOTE_DEFAULTS, .name = name};
    read_settings(&s, argc, argv);
    kf_daemon_start();
    kf_error error;
    kf_score *score = kf_score_load(s.operands.words[0], &error);
    kf_conductor conductor = {.remote = &s.remote, .score = score};
    kf_player *player = NULL;
    bool ok = score && kf_remote_open(&s.remote, &error);
    if (ok && s.inputs.count) {
        player = kf_player_open(s.name, &s.inputs, score->end, s.loop, &error);
        ok = player;
    }
    ok = ok && play(&s, &conductor, player, &error);
    const int status = !ok ? kf_log_failure(&error) : conductor.refused;
    kf_player_close(player);
    kf_remote_close(&s.remote);
    kf_score_free(score);
    free(conductor.out.bytes);
    return status;
}
