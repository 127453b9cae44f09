/* Keeps a JACK client's inputs connected to the renderers that play a room. */
#pragma once

#include "base/options.h"
#include "jack/client.h"
#include "room/room.h"

/* Connects those of `inputs`, one per output of the room, that have nothing on them yet. `from`
 * names the renderers in the room's order, or is empty for the room's own names. Returns the number
 * of loudspeakers that are still without a connection. */
int kf_wire_renderers(jack_client_t *client, jack_port_t *const *inputs, const kf_room *room,
                      const kf_words *from);
