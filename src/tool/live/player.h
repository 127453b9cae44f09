/* Sound files into JACK. The caller's thread reads them; the audio thread only empties a ring. */
#pragma once

#include "base/options.h"

typedef struct kf_player kf_player;

/* The piece lasts for at least so many `seconds`. `inputs` must outlive the player. */
kf_player *kf_player_open(const char *name, const kf_words *inputs, double seconds, bool loop,
                          kf_error *error);

/* Fades out what is still playing. Accepts NULL. */
void kf_player_close(kf_player *player);

int kf_player_channels(const kf_player *player);
double kf_player_seconds(const kf_player *player);

/* Connects the channels to the inputs of these clients, or if there is none, of all renderers. */
bool kf_player_connect(kf_player *player, const kf_words *clients, kf_error *error);

/* Tops up the ring. Call it often. */
bool kf_player_feed(kf_player *player, kf_error *error);

/* The first frame is played so many seconds from now. */
void kf_player_start(kf_player *player, double seconds);

/* When the first frame was or will be played by kf_now(), as the present frame has it. That follows
 * the sound card's clock, and any dropout. NaN until the audio thread has begun. */
double kf_player_origin(const kf_player *player);

bool kf_player_done(const kf_player *player);
