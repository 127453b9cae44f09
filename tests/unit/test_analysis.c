/* The measurements find faults of a known size, so a pass elsewhere means something. */
#include "support.h"

static float samples[RATE / 2];
static const excerpt all = {samples, RATE / 2, RATE, 0};

TEST(a_tone_and_a_weak_one_beside_it_are_measured)
{
    for (int i = 0; i < all.count; i++)
        samples[i] = (float)(0.5 * sin(2 * M_PI * 1001 * (i - 7.25) / RATE) +
                             0.5e-5 * sin(2 * M_PI * 1060 * i / RATE));
    assert_near(tone_in(all, 1001).amplitude, 0.5, 1e-6);
    assert_near(tone_in(all, 1001).delay * RATE, 7.25, 1e-4);
    assert_near(spurious(all, 1001), -100, 0.5);
}

TEST(a_switch_at_a_zero_crossing_is_a_click)
{
    for (int i = 0; i < all.count; i++)
        samples[i] = i < 2400 ? (float)sin(2 * M_PI * 200 * i / RATE) : 0;
    assert_near(click(all, 200), sin(2 * M_PI * 200 / RATE), 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tone_and_a_weak_one_beside_it_are_measured),
        cmocka_unit_test(a_switch_at_a_zero_crossing_is_a_click),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
