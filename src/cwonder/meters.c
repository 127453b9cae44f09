#include "cwonder/meters.h"

#include "base/clock.h"
#include "cwonder/actions.h"
#include "cwonder/streams.h"

static const double attention_span = 2; /* seconds for which one query keeps the meters running */

int kf_meters_wanted(const kf_controller *controller, const kf_client *renderer)
{
    const bool unplaced =
        controller->room->speaker_count == 0 && renderer->placed < renderer->meter_count;
    return (kf_now() < controller->streams.metered_until ? KF_WANTS_LEVELS : 0) |
           (unplaced ? KF_WANTS_SPEAKERS : 0);
}

kf_outcome kf_take_meters(kf_controller *controller, const kf_request *request,
                          const kf_command *command, kf_error *error)
{
    (void)error;
    kf_client *client = kf_streams_find(controller, KF_RENDER_STREAM, &request->sender);
    if (!client)
        return KF_NO_REPLY;
    const int first = (int)command->values[0], width = command->op == KF_LINK_LEVELS ? 1 : 3;
    const int end = KF_MIN(first + (command->count - 1) / width, client->meter_count);
    const double *value = command->values + 1;
    for (int i = first; i < end; i++, value += width) {
        if (command->op == KF_LINK_LEVELS) {
            client->meters[i].level = (float)value[0];
        } else if (i == client->placed) {
            client->meters[client->placed++].position = (kf_vec3){value[0], value[1], value[2]};
        }
    }
    return KF_NO_REPLY;
}

/* Fills in KF_MAX_SPEAKERS at most, and returns how many they are. */
static int gather(const kf_controller *controller, kf_meter *meters)
{
    const kf_room *room = controller->room;
    int count = room->speaker_count;
    for (int i = 0; i < count; i++)
        meters[i] = (kf_meter){0, room->speakers[i].position};
    KF_EACH_CLIENT (client, controller) {
        for (int i = 0; i < client->placed && room->speaker_count == 0 && count < KF_MAX_SPEAKERS;
             i++)
            meters[count++] = client->meters[i];
        const int shown = client->first < 0 ? 0 : room->speaker_count - client->first;
        for (int i = 0; i < KF_MIN(client->meter_count, shown); i++)
            meters[client->first + i].level = client->meters[i].level;
    }
    return count;
}

kf_outcome kf_query_room(kf_controller *controller, const kf_request *request,
                         const kf_command *command, kf_error *error)
{
    (void)command, (void)error;
    const kf_room *room = controller->room;
    kf_meter meters[KF_MAX_SPEAKERS];
    const int count = gather(controller, meters);
    kf_buffer *out = &controller->scratch;
    kf_put(out, KF_ANSWER_ROOM, "fffi", room->centre.x, room->centre.y, room->centre.z, count);
    for (int i = 0; i < count; i++) {
        const kf_vec3 p = meters[i].position;
        kf_put(out, KF_ANSWER_SPEAKER, "ifffs", i + 1, p.x, p.y, p.z,
               kf_role_names[i < room->speaker_count ? room->speakers[i].role : KF_MAIN]);
    }
    kf_streams_tell(controller, &request->sender);
    return KF_DONE;
}

kf_outcome kf_query_levels(kf_controller *controller, const kf_request *request,
                           const kf_command *command, kf_error *error)
{
    (void)command, (void)error;
    const bool fresh = kf_now() < controller->streams.metered_until;
    controller->streams.metered_until = kf_now() + attention_span;
    kf_meter meters[KF_MAX_SPEAKERS];
    kf_command answer;
    kf_command_init(&answer, KF_ANSWER_LEVELS, 0, NULL, 0);
    for (const int count = gather(controller, meters); answer.count < count; answer.count++)
        answer.values[answer.count] = fresh ? meters[answer.count].level : 0;
    kf_put_command(&controller->scratch, &answer, KF_FLOATS);
    kf_streams_tell(controller, &request->sender);
    return KF_DONE;
}
