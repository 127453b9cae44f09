/* Strings in fixed buffers. `size` counts the terminator; what does not fit is cut off. */
#pragma once

#include "base/error.h"

#define KF_WHITE_SPACE " \t\r\n"

void kf_text_copy(char *text, size_t size, const char *from);
KF_PRINTF(3) void kf_text_append(char *text, size_t size, const char *format, ...);
bool kf_text_starts_with(const char *text, const char *start);
bool kf_text_ends_with(const char *text, const char *end);

/* The Levenshtein distance between the first 63 bytes of each, whatever their case. */
int kf_text_edits(const char *a, const char *b);

/* The length of a name without the digits that it ends in. */
size_t kf_text_stem(const char *text);

/* Copies a name so that any XML or JSON file can hold it: UTF-8 stays, anything else is taken as
 * Latin-1. Fails on control characters and on a name that does not fit. */
bool kf_text_accept(char *text, size_t size, const char *from, kf_error *error);

/* Cuts the next word off *line, in place, and returns it; NULL at the end of the line or at a word
 * that starts with '#'. Double quotes hold a word together; inside them a backslash escapes,
 * and \n and \r are line ends. If one stays open, *line becomes NULL. */
char *kf_text_next_word(char **line);
