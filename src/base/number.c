#include "base/number.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/text.h"

/* glibc hands out one static object for "C", so this neither allocates nor fails. */
static locale_t c_locale(void)
{
    return newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

bool kf_number_parse(const char *text, double *value)
{
    text += strspn(text, KF_WHITE_SPACE);
    /* Limiting the alphabet keeps out "nan", "inf" and hexadecimal. */
    const char *end = text + strspn(text, "0123456789+-.eE");
    if (end == text || end[strspn(end, KF_WHITE_SPACE)] != '\0')
        return false;
    char *stop = NULL;
    const locale_t locale = c_locale();
    *value = strtod_l(text, &stop, locale);
    freelocale(locale);
    return stop == end && isfinite(*value);
}

bool kf_point_parse(const char *text, kf_vec3 *point)
{
    char copy[256], *rest = copy;
    kf_text_copy(copy, sizeof copy, text);
    double *coordinates[] = {&point->x, &point->y, &point->z};
    for (int axis = 0; axis < 3; axis++)
        if (!rest || !kf_number_parse(strsep(&rest, ","), coordinates[axis]) ||
            fabs(*coordinates[axis]) > KF_MAX_ROOM_SIZE)
            return false;
    return !rest && strlen(text) < sizeof copy;
}

bool kf_range_holds(kf_range range, double value)
{
    return value >= range.min && value <= range.max && (!range.whole || value == floor(value));
}

void kf_range_describe(kf_range range, char *text, size_t size)
{
    const kf_digits min = kf_number_format(range.min), max = kf_number_format(range.max);
    if (range.whole && range.max == range.min + 1)
        kf_text_append(text, size, "%s or %s", min.text, max.text);
    else if (range.min <= -FLT_MAX)
        kf_text_append(text, size, "a finite number");
    else if (range.max >= FLT_MAX)
        kf_text_append(text, size, "a finite number from %s on", min.text);
    else
        kf_text_append(text, size, "a %snumber from %s to %s", range.whole ? "whole " : "",
                       min.text, max.text);
}

/* What is wrong with a text that looks like a number to its writer. */
static const char *hint(const char *text, kf_range range)
{
    for (const char *c = text; *c; c++)
        if ((unsigned char)*c >= 0x80)
            return " in ASCII signs";
    return strchr(text, ',') && !range.whole ? " with a decimal point" : "";
}

bool kf_number_read(const char *text, kf_range range, double *value, kf_error *error)
{
    double number = 0;
    if (kf_number_parse(text, &number) && kf_range_holds(range, number)) {
        *value = number;
        return true;
    }
    char expected[128] = "";
    kf_range_describe(range, expected, sizeof expected);
    return kf_fail(error, "expected %s%s, not \"%.40s\"", expected, hint(text, range), text);
}

kf_digits kf_number_format(double value)
{
    kf_digits digits;
    const locale_t locale = c_locale(), before = uselocale(locale);
    for (int precision = DBL_DIG; precision <= DBL_DECIMAL_DIG; precision++) {
        snprintf(digits.text, sizeof digits.text, "%.*g", precision, value);
        if (strtod(digits.text, NULL) == value)
            break;
    }
    uselocale(before);
    freelocale(locale);
    return digits;
}

double kf_number_from_float(float value)
{
    double scale = 1;
    for (int decimals = 0; decimals <= 12; decimals++) {
        const double decimal = rint(value * scale) / scale;
        if ((float)decimal == value)
            return decimal;
        scale *= 10;
    }
    return value;
}
