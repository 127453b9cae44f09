/* The tree finds what trying every loudspeaker finds. */
#include <stdlib.h>

#include "check.h"
#include "room/survey.h"

static double upwards_only(const void *context, int speaker, kf_vec3 way)
{
    (void)context, (void)speaker;
    return way.z > 0 ? kf_length(way) + way.z : INFINITY;
}

static int try_all(const kf_room *room, kf_vec3 from)
{
    int best = -1;
    double least = INFINITY;
    for (int i = 0; i < room->speaker_count; i++) {
        const double cost = upwards_only(NULL, i, kf_sub(room->speakers[i].position, from));
        if (room->speakers[i].role == KF_MAIN && cost < least) {
            least = cost;
            best = i;
        }
    }
    return best;
}

/* On a grid, many are equally near and some stand in one place. */
static void agrees_with_trying_all(void **state)
{
    (void)state;
    kf_room *room = kf_room_new();
    unsigned seed = 1;
    for (int i = 0; i < 600; i++) {
        const kf_vec3 place = {rand_r(&seed) % 16, rand_r(&seed) % 12, rand_r(&seed) % 6};
        const kf_speaker speaker = {.position = place, .role = i % 7 ? KF_MAIN : KF_SUBWOOFER};
        kf_room_add_speaker(room, speaker, NULL);
    }
    kf_nearby *nearby = kf_nearby_new(room);
    for (int i = 0; i < room->speaker_count; i++) {
        const kf_vec3 from = room->speakers[i].position;
        assert_int_equal(kf_nearby_cheapest(nearby, from, upwards_only, NULL), try_all(room, from));
        assert_true(kf_nearby_distance(nearby, from) == kf_neighbour_distance(room, i));
    }
    free(nearby);
    kf_room_free(room);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_trying_all)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
