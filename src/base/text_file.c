#include "base/text_file.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/maths.h"
#include "base/memory.h"
#include "base/text.h"

/* Appends a byte of Windows-1252 or, where that has a gap, of Latin-1. */
static void put_stray(iconv_t windows, char **from, char **to, size_t *space)
{
    if (iconv(windows, from, &(size_t){1}, to, space) != (size_t)-1)
        return;
    *(*to)++ = (char)0xc2;
    *(*to)++ = *(*from)++;
    *space -= 2;
}

/* NULL if the bytes hold a zero, as no text does, or if more than so many of them are strays that
 * do not fit the encoding. */
static char *convert(const char *encoding, const char *bytes, size_t size, size_t strays)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return NULL;
    size_t space = 3 * size;
    char *text = kf_alloc(space + 1, 1), *to = text, *from = (char *)bytes;
    iconv(converter, &from, &size, &to, &space);
    iconv_t windows = iconv_open("UTF-8", size && strays ? "WINDOWS-1252" : "UTF-8");
    for (; size && strays && (intptr_t)windows != -1; strays--) {
        put_stray(windows, &from, &to, &space);
        size--;
        iconv(converter, &from, &size, &to, &space);
    }
    if ((intptr_t)windows != -1)
        iconv_close(windows);
    iconv_close(converter);
    if (size == 0 && text + strlen(text) == to)
        return text;
    free(text);
    return NULL;
}

/* Without a mark, the zeros in the first character tell, since that is nearly always ASCII. */
static const char *wide_encoding(const char *bytes, size_t size)
{
    if (size >= 4 && memcmp(bytes, "\xff\xfe\0\0", 4) == 0)
        return "UTF-32LE";
    if (size >= 4 && memcmp(bytes, "\0\0\xfe\xff", 4) == 0)
        return "UTF-32BE";
    if (size >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || bytes[1] == 0))
        return "UTF-16LE";
    if (size >= 2 && (memcmp(bytes, "\xfe\xff", 2) == 0 || bytes[0] == 0))
        return "UTF-16BE";
    return NULL;
}

/* Replaces the first of each pair by the second, which is one byte or none. */
static void replace(char *text, const char *const forms[][2], int count)
{
    char *to = text;
    for (const char *from = text; *from;) {
        int i = (signed char)*from >= ' ' ? count : 0;
        while (i < count && (*from != *forms[i][0] || !kf_text_starts_with(from, forms[i][0])))
            i++;
        if (i == count) {
            *to++ = *from++;
            continue;
        }
        from += strlen(forms[i][0]);
        if (*forms[i][1])
            *to++ = *forms[i][1];
    }
    *to = '\0';
}

/* An encoding cannot be the one that a file declares if the declaration does not survive it. */
static char *convert_as_declared(const char *encoding, const char *bytes, size_t size)
{
    char *text = convert(encoding, bytes, size, 0);
    if (text && strncmp(text, bytes, 2) == 0)
        return text;
    free(text);
    return NULL;
}

/* UTF-8 stays that after a few edits in a code page; a code page has hardly any valid UTF-8. */
static char *convert_unmarked(const char *bytes, size_t size)
{
    size_t high = 0;
    for (size_t i = 0; i < size; i++)
        high += (unsigned char)bytes[i] >> 7;
    char *text = convert("UTF-8", bytes, size, high / 3);
    return text ? text : convert("WINDOWS-1252", bytes, size, high);
}

char *kf_text_to_utf8(const char *path, const char *bytes, size_t size, const char *declared,
                      kf_error *error)
{
    static const char *const marks[][2] = {
        {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}, {"\x1a", ""}, {"\xef\xbb\xbf", ""}};
    const char *wide = wide_encoding(bytes, size);
    char *text = declared && !wide ? convert_as_declared(declared, bytes, size) : NULL;
    if (!text)
        text = wide ? convert(wide, bytes, size, 0) : convert_unmarked(bytes, size);
    if (text)
        replace(text, marks, KF_COUNT(marks));
    else
        kf_error_set(error, "%s: not a text file", path);
    return text;
}

char *kf_text_decode(const char *path, const char *bytes, size_t size, kf_error *error)
{
    /* No-break spaces and typographic minus signs come with numbers copied from documents. */
    static const char *const typography[][2] = {{"\u00a0", " "}, {"\u2212", "-"}};
    char *text = kf_text_to_utf8(path, bytes, size, NULL, error);
    if (text)
        replace(text, typography, KF_COUNT(typography));
    return text;
}

char *kf_text_file_read(const char *path, kf_error *error)
{
    size_t size = 0;
    char *bytes = kf_file_read(path, &size, error);
    char *text = bytes ? kf_text_decode(path, bytes, size, error) : NULL;
    free(bytes);
    return text;
}
