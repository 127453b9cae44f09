#include "base/log.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void kf_log(const char *format, ...)
{
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    /* Names come from the network; they must not steer the terminal. */
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    fprintf(stderr, "%s: %s\n", program_invocation_short_name, line);
}

int kf_log_failure(const kf_error *error)
{
    kf_log("%s", error->text);
    return EXIT_FAILURE;
}
