/* Numbers to and from text, the same in every locale. */
#pragma once

#include "base/error.h"
#include "base/vec3.h"

typedef struct {
    double min, max;
    bool whole;
} kf_range;

/* Reads a finite decimal number that is all of `text`, but for white space around it. */
bool kf_number_parse(const char *text, double *value);

/* Reads "x,y,z", a point in a room. */
bool kf_point_parse(const char *text, kf_vec3 *point);

bool kf_range_holds(kf_range range, double value);

/* Appends words such as "a whole number from 0 to 63" to `text`. */
void kf_range_describe(kf_range range, char *text, size_t size);

/* Parses and checks at once; the error says what was expected, and *value then stays as it was. */
bool kf_number_read(const char *text, kf_range range, double *value, kf_error *error);

typedef struct {
    char text[32];
} kf_digits;

/* The shortest text that reads back as exactly `value`. */
kf_digits kf_number_format(double value);

/* The shortest decimal that rounds to `value`: a client that sends 0.1f means 0.1. */
double kf_number_from_float(float value);
