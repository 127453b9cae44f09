/* The gain law `wonder`, against its formulas in double precision. */
#include "pan/distance.h"
#include "pan/panner.h"
#include "support.h"

typedef struct {
    double gain, path;
} answer;

static answer point_law(const kf_wfs_settings *wfs, kf_speaker speaker, kf_vec3 s, bool inside)
{
    const double R = wfs->reference, T = 1.5 * wfs->spacing, r = kf_distance(s, speaker.position);
    const double ahead = kf_dot(kf_sub(s, speaker.position), speaker.normal);
    const double d = ahead > 0 ? -r : r, u = (wfs->focus_limit - r) / wfs->focus_margin;
    if (ahead > 0 && (r > wfs->focus_limit || (r > T && !inside)))
        return (answer){0, d};
    const double w = ahead > 0 && u < 1 ? (1 - cos(M_PI * u)) / 2 : 1;
    if (r > T)
        return (answer){w * sqrt(R / (R + d)) * fabs(ahead) / r / sqrt(r), d};
    const double front = sqrt(R / (R - T)) / sqrt(T), back = sqrt(R / (R + T)) / sqrt(T);
    return (answer){w * (front + (back - front) * (d + T) / (2 * T)), d};
}

static answer plane_law(const kf_wfs_settings *wfs, kf_speaker speaker, kf_pose pose)
{
    const kf_vec3 k = {cos(pose.angle * M_PI / 180), sin(pose.angle * M_PI / 180), 0};
    return (answer){fmax(0, kf_dot(speaker.normal, k)) * wfs->plane_gain * speaker.slope_cosine,
                    kf_dot(kf_sub(speaker.position, pose.position), k)};
}

/* The lab is a rectangle, so the box around its corners tells what is inside. */
static bool is_inside(const kf_room *room, kf_vec3 s)
{
    kf_box box = {room->centre, room->centre};
    for (int i = 0; i < room->polygon.count; i++)
        box = kf_box_include(box, room->polygon.corners[i]);
    if (room->wfs.inside != KF_INSIDE_BY_POLYGON)
        return room->wfs.inside == KF_INSIDE_ALWAYS;
    return s.x > box.low.x && s.x < box.high.x && s.y > box.low.y && s.y < box.high.y;
}

/* In turn close to a loudspeaker, in or about the room, and far away. */
static kf_pose random_pose(const kf_room *room, int turn, uint32_t *seed)
{
    const double reach = (double[]){0.15, 2, 5, 200}[turn % 4];
    kf_pose pose = {room->speakers[turn % room->speaker_count].position,
                    random_between(seed, -360, 360)};
    pose.position.x += random_between(seed, -reach, reach);
    pose.position.y += random_between(seed, -reach, reach);
    pose.position.z += random_between(seed, -reach, reach) / 2;
    return pose;
}

static void check_feeds(const kf_room *room, kf_isa isa, int type)
{
    kf_pool pool = {0};
    kf_panner panner;
    kf_feed feed;
    kf_gates gates = {0};
    kf_panner_init(&panner, room, 0, room->speaker_count, isa, &pool);
    kf_feed_init(&feed, &panner, &pool);
    kf_gates_init(&gates, &panner, &pool);
    static const kf_scene scene = {.law = KF_LAW_WONDER};
    uint32_t seed = 3;
    for (int turn = 0; turn < 300; turn++) {
        const kf_pose pose = random_pose(room, turn, &seed);
        const kf_placement placement = {&panner, &scene, &(kf_source){.type = type}, .pose = pose};
        const bool inside = is_inside(room, pose.position);
        kf_pan(&placement, &gates, 1, &feed);
        for (int i = 0; i < room->speaker_count; i++) {
            const answer law = type == KF_POINT
                                   ? point_law(&room->wfs, room->speakers[i], pose.position, inside)
                                   : plane_law(&room->wfs, room->speakers[i], pose);
            double gain = 0;
            for (int layer = 0; layer < feed.layers; layer++) {
                gain += feed.gain[layer][i];
                if (feed.gain[layer][i] != 0)
                    assert_near(kf_pan_distance(&placement) + feed.detour[layer][i],
                                law.path + PREDELAY, 2e-5);
            }
            assert_near(gain, law.gain, 1e-5 + 1e-4 * law.gain);
        }
    }
    kf_pool_free(&pool);
}

static void check_law(int type, kf_inside_rule rule)
{
    kf_room *room = lab_room();
    room->wfs.inside = rule;
    room->speakers[5].slope_cosine = 0.8;
    for (kf_isa isa = 0; isa < KF_ISA_COUNT; isa++)
        if (kf_isa_available(isa))
            check_feeds(room, isa, type);
    kf_room_free(room);
}

TEST(point_and_focused_sources_follow_the_law)
{
    check_law(KF_POINT, KF_INSIDE_BY_POLYGON);
}

TEST(the_polygon_can_be_overridden)
{
    check_law(KF_POINT, KF_INSIDE_ALWAYS);
    check_law(KF_POINT, KF_INSIDE_NEVER);
}

TEST(plane_waves_follow_the_law)
{
    check_law(KF_PLANE, KF_INSIDE_BY_POLYGON);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(point_and_focused_sources_follow_the_law),
        cmocka_unit_test(the_polygon_can_be_overridden),
        cmocka_unit_test(plane_waves_follow_the_law),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
