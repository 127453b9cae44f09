/* cmocka with the headers that it needs first, and assertions on doubles that show the values. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>

#define TEST(name) static void name(__attribute__((unused)) void **state)

/* NaN fails all three. */
#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_below(value, limit) \
    check_between(value, -INFINITY, limit, #value, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance)                                                \
    check_between(value, (expected) - (tolerance), (expected) + (tolerance), #value, __FILE__, \
                  __LINE__)

static inline void check_between(double value, double low, double high, const char *what,
                                 const char *file, int line)
{
    if (value >= low && value <= high)
        return;
    print_error("%s is %.9g, expected %.9g to %.9g\n", what, value, low, high);
    _fail(file, line);
}
