/* The parts of the link and of the timing that need no socket. */
#include "base/schedule.h"
#include "osc/link.h"
#include "support.h"

TEST(clock_offset_is_within_half_the_shortest_round_trip)
{
    uint32_t seed = 1;
    kf_clock_offset clock = {0};
    double shortest = INFINITY;
    for (int i = 0; i < KF_CLOCK_SAMPLES; i++) {
        const double there = random_between(&seed, 1e-4, 5e-3),
                     back = random_between(&seed, 1e-4, 5e-3);
        kf_clock_offset_add(&clock, i, i + there - 7.25, i + there + back);
        shortest = fmin(shortest, there + back);
        assert_near(clock.offset, -7.25, shortest / 2);
    }
}

TEST(clock_offset_follows_a_step_at_once_and_is_zero_on_one_host)
{
    kf_clock_offset clock = {0};
    kf_clock_offset_add(&clock, 0, 0.0009, 0.001);
    assert_near(clock.offset, 0, 0);
    kf_clock_offset_add(&clock, 1, 4.0005, 1.001);
    assert_near(clock.offset, 3, 0.0005);
}

TEST(schedule_gives_records_by_time_and_then_in_order)
{
    uint32_t seed = 2;
    kf_schedule schedule = {0};
    for (int i = 0; i < KF_MAX_WAITING; i++)
        assert_true(
            kf_schedule_add(&schedule, floor(random_between(&seed, 0, 50)), &i, sizeof i, NULL));
    assert_false(kf_schedule_add(&schedule, 0, &seed, sizeof seed, NULL));
    double last_due = -1;
    for (int i = 0, record = 0, last = 0; i < KF_MAX_WAITING; i++, last = record) {
        const double due = kf_schedule_next(&schedule);
        kf_schedule_take(&schedule, &record);
        assert_true(due > last_due || (due == last_due && record > last));
        last_due = due;
    }
    assert_true(isinf(kf_schedule_next(&schedule)));
    kf_schedule_free(&schedule);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(clock_offset_is_within_half_the_shortest_round_trip),
        cmocka_unit_test(clock_offset_follows_a_step_at_once_and_is_zero_on_one_host),
        cmocka_unit_test(schedule_gives_records_by_time_and_then_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
