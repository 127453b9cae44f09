#include "cwonder/renderers.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "cwonder/actions.h"
#include "cwonder/streams.h"

static int whole(double reported, int low, int high)
{
    return (int)kf_clamp(reported, low, high);
}

/* One that was started with array files knows its loudspeakers, but not their place in the room. */
static int find_first(const kf_room *room, const kf_report *report)
{
    const int count = whole(report->count, 0, KF_MAX_SPEAKERS);
    if (report->first >= 0)
        return whole(report->first, 0, KF_MAX_SPEAKERS);
    for (int first = 0; first + count <= room->speaker_count; first++)
        if (kf_speakers_fingerprint(room->speakers + first, count) == report->speakers)
            return first;
    return -1;
}

static void forget_lost(kf_streams *streams, int index)
{
    streams->lost_count--;
    memmove(&streams->lost[index], &streams->lost[index + 1],
            (streams->lost_count - index) * sizeof(kf_client));
}

static bool takes_place_of(const kf_client *client, const kf_client *lost)
{
    return kf_peer_equal(&client->peer, &lost->peer) ||
           (client->report.speakers == lost->report.speakers &&
            strcmp(client->name, lost->name) == 0) ||
           (client->report.first >= 0 && client->report.first == lost->report.first);
}

void kf_renderer_heard(kf_controller *controller, kf_client *client, const kf_report *report)
{
    const bool known = client->heard_at > 0 && report->speakers == client->report.speakers &&
                       report->room == client->report.room;
    client->report = *report;
    if (known)
        return;
    const kf_room *room = controller->room;
    client->first = find_first(room, report);
    client->meter_count = whole(report->count, 0, KF_MAX_SPEAKERS);
    client->placed = 0;
    free(client->meters);
    client->meters = kf_alloc(client->meter_count, sizeof *client->meters);
    client->other_room =
        room->speaker_count > 0 &&
        (report->first >= 0 ? report->room != kf_room_fingerprint(room) : client->first < 0);
    if (client->other_room)
        kf_log("the room of %s differs from the controller's", client->name);
    kf_streams *streams = &controller->streams;
    for (int i = streams->lost_count - 1; i >= 0; i--)
        if (takes_place_of(client, &streams->lost[i]))
            forget_lost(streams, i);
}

void kf_renderer_lost(kf_controller *controller, const kf_client *client)
{
    kf_streams *streams = &controller->streams;
    KF_EACH_CLIENT (other, controller) /* it may be back before it is missed */
        if (other->dialect == KF_DIALECT_LINK && other->heard_at > client->heard_at &&
            strcmp(other->name, client->name) == 0 && takes_place_of(other, client))
            return;
    if (streams->lost_count == KF_MAX_LOST)
        forget_lost(streams, 0);
    streams->lost[streams->lost_count++] = *client;
}

static const char *state_of(const kf_client *client)
{
    if (client->dialect != KF_DIALECT_LINK)
        return "plain";
    return client->report.sample_rate == 0 ? "no-jack" : client->other_room ? "other-room" : "ok";
}

static void put_renderer(const kf_client *client, const char *state, kf_buffer *out)
{
    const kf_report *report = &client->report;
    kf_put(out, KF_STATUS_RENDERER, "ssisiifif", client->name, kf_peer_format(&client->peer).host,
           ntohs(client->peer.sin_port), state,
           client->dialect == KF_DIALECT_LINK ? client->first + 1 : 0,
           whole(report->count, 0, KF_MAX_SPEAKERS), report->load,
           whole(report->xruns, 0, INT32_MAX), report->offset);
}

static void put_gaps(const kf_controller *controller, kf_buffer *out)
{
    const kf_room *room = controller->room;
    bool served[2 * KF_MAX_SPEAKERS + 1] = {false};
    KF_EACH_CLIENT (client, controller)
        if (client->dialect == KF_DIALECT_LINK && client->first >= 0 &&
            client->report.sample_rate > 0)
            memset(served + client->first, true, whole(client->report.count, 0, KF_MAX_SPEAKERS));
    served[room->speaker_count] = true;
    for (int from = 0, to; from < room->speaker_count; from = to + 1) {
        for (to = from; !served[to];)
            to++;
        if (to > from)
            kf_put(out, KF_STATUS_UNSERVED, "ii", from + 1, to);
    }
}

kf_outcome kf_status(kf_controller *controller, const kf_request *request,
                     const kf_command *command, kf_error *error)
{
    (void)command, (void)error;
    kf_buffer *out = &controller->scratch;
    kf_put(out, KF_STATUS_ROOM, "sii", controller->room->name, controller->room->speaker_count,
           controller->scene.source_count);
    KF_EACH_CLIENT (client, controller)
        if (kf_dialect_stream(client->dialect) == KF_RENDER_STREAM)
            put_renderer(client, state_of(client), out);
    for (int i = 0; i < controller->streams.lost_count; i++)
        put_renderer(&controller->streams.lost[i], "lost", out);
    put_gaps(controller, out);
    kf_streams_tell(controller, &request->sender);
    return KF_DONE;
}
