#include "base/text.h"

#include <libxml/chvalid.h>
#include <libxml/xmlstring.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/maths.h"

void kf_text_copy(char *text, size_t size, const char *from)
{
    const size_t length = strnlen(from, size - 1);
    memmove(text, from, length);
    text[length] = '\0';
}

void kf_text_append(char *text, size_t size, const char *format, ...)
{
    const size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, size - used, format, arguments);
    va_end(arguments);
}

bool kf_text_starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

bool kf_text_ends_with(const char *text, const char *end)
{
    const size_t length = strlen(text), tail = strlen(end);
    return length >= tail && strcmp(text + length - tail, end) == 0;
}

int kf_text_edits(const char *a, const char *b)
{
    enum { LONGEST = 63 };
    const int length = (int)strnlen(b, LONGEST);
    int row[LONGEST + 1];
    for (int k = 0; k <= length; k++)
        row[k] = k;
    for (int i = 0; i < LONGEST && a[i]; i++) {
        int diagonal = row[0]++;
        for (int k = 1; k <= length; k++) {
            const int changed = diagonal + ((a[i] | ' ') != (b[k - 1] | ' '));
            diagonal = row[k];
            row[k] = KF_MIN(changed, KF_MIN(row[k], row[k - 1]) + 1);
        }
    }
    return row[length];
}

size_t kf_text_stem(const char *text)
{
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] >= '0' && text[length - 1] <= '9')
        length--;
    return length;
}

/* Strict: libxml2's own check passes overlong forms and surrogates, which its parser refuses. */
static bool is_utf8(const unsigned char *text)
{
    static const int smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    while (*text) {
        int length = (int)strnlen((const char *)text, 4);
        const int code = xmlGetUTF8Char(text, &length);
        if (code < 0 || (*text & 0xc0) == 0x80 || code < smallest[length] ||
            (code > 0xff && !xmlIsCharQ(code)))
            return false;
        text += length;
    }
    return true;
}

bool kf_text_accept(char *text, size_t size, const char *from, kf_error *error)
{
    const bool latin1 = !is_utf8((const unsigned char *)from);
    size_t used = 0;
    for (const unsigned char *c = (const unsigned char *)from; *c; c++) {
        const bool widen = latin1 && *c >= 0x80;
        if (*c < ' ' && !strchr(KF_WHITE_SPACE, *c))
            return kf_fail(error, "expected text without control characters");
        if (used + 1 + widen >= size)
            return kf_fail(error, "expected text of at most %zu bytes", size - 1);
        if (widen)
            text[used++] = (char)(0xc0 | *c >> 6);
        text[used++] = (char)(widen ? *c & 0xbf : *c);
    }
    text[used] = '\0';
    return true;
}

char *kf_text_next_word(char **line)
{
    char *word = *line ? *line + strspn(*line, KF_WHITE_SPACE) : NULL;
    if (!word || *word == '\0' || *word == '#')
        return NULL;
    char *from = word, *to = word;
    bool quoted = false;
    for (; *from && (quoted || !strchr(KF_WHITE_SPACE, *from)); from++) {
        if (*from == '"')
            quoted = !quoted;
        else if (quoted && *from == '\\' && from[1])
            *to++ = *++from == 'n' ? '\n' : *from == 'r' ? '\r' : *from;
        else
            *to++ = *from;
    }
    *line = quoted ? NULL : *from ? from + 1 : from;
    *to = '\0';
    return word;
}
