#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

void kf_error_set(kf_error *error, const char *format, ...)
{
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
}

void kf_error_prefix(kf_error *error, const char *format, ...)
{
    if (!error)
        return;
    const kf_error cause = *error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    kf_text_append(error->text, sizeof error->text, ": %s", cause.text);
}
