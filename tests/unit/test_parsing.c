/* Numbers and commands from text. */
#include <string.h>

#include "base/text.h"
#include "support.h"

TEST(only_finite_decimals_are_numbers)
{
    double value = 0;
    assert_true(kf_number_parse(" -1.25e2\n", &value));
    assert_near(value, -125, 0);
    assert_true(kf_number_parse("+.5", &value));
    assert_near(value, 0.5, 0);
    const char *const bad[] = {"",     " ",   "-",   "nan", "inf", "1e999",
                               "0x10", "1,5", "1 2", "1e",  "2m"};
    for (int i = 0; i < KF_COUNT(bad); i++)
        assert_false(kf_number_parse(bad[i], &value));
}

TEST(numbers_are_written_briefly_and_exactly)
{
    assert_string_equal(kf_number_format(0.1).text, "0.1");
    assert_string_equal(kf_number_format(0.1 + 0.2).text, "0.30000000000000004");
    assert_near(kf_number_from_float(-1.223F), -1.223, 0);
}

static kf_command command;
static kf_error error;

static bool parse(const char *text)
{
    char line[256];
    kf_text_copy(line, sizeof line, text);
    return kf_command_parse_line(&command, line, 8, &error);
}

TEST(arguments_reach_their_places)
{
    assert_true(parse("/WONDER/source/position3D 7.0 1 -2 3 4 5 # a comment"));
    assert_true(command.op == KF_SOURCE_POSITION && command.id == 7 && command.count == 3);
    assert_true(command.values[1] == -2 && command.duration == 4 && command.delay == 5);
    assert_true(parse("/source/position all 1 2"));
    assert_true(command.op == KF_SOURCE_POSITION_2D && command.id == KF_ALL);
    assert_true(parse("/source/position 0 1 2 3 4 5")); /* older clients send the delay first */
    assert_true(command.delay == 4 && command.duration == 5);
    assert_true(parse("/source/name 0 \"first \\\"violin\\\"\""));
    assert_string_equal(command.text, "first \"violin\"");
}

TEST(errors_say_what_was_expected)
{
    const char *const cases[][2] = {
        {"", "expected an address"},
        {"/source/* 0", "unknown address"},
        {"/source/position3D 0 1", "id x y z [duration [delay]]"},
        {"/source/activate 8", "from 0 to 7"},
        {"/source/activate 0.5", "whole number"},
        {"/source/position 0 nan 1", "finite number"},
        {"/source/position 0 1 1 -1", "duration"},
        {"/source/type 0 2", "0 or 1"},
    };
    for (int i = 0; i < KF_COUNT(cases); i++) {
        assert_false(parse(cases[i][0]));
        if (!strstr(error.text, cases[i][1]))
            fail_msg("%s: %s", cases[i][0], error.text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_finite_decimals_are_numbers),
        cmocka_unit_test(numbers_are_written_briefly_and_exactly),
        cmocka_unit_test(arguments_reach_their_places),
        cmocka_unit_test(errors_say_what_was_expected),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
