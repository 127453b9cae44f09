#include "base/xml_source.h"

#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/maths.h"
#include "base/text.h"
#include "base/text_file.h"

enum { LONGEST_DECLARATION = 256 };

/* Finds "<?xml ... ?>", also after the empty lines that pasting leaves, and returns its length. */
static size_t find_declaration(char *text, char **start)
{
    *start = text + strspn(text, KF_WHITE_SPACE);
    if (!kf_text_starts_with(*start, "<?xml") || strspn(*start + 5, KF_WHITE_SPACE) == 0)
        return 0;
    const char *end = strpbrk(*start + 1, "<>");
    return end && *end == '>' && end[-1] == '?' ? end + 1 - *start : 0;
}

/* Works on `head` in place. NULL after a byte-order mark too, which says more. */
static const char *declared_encoding(char *head)
{
    const size_t length = find_declaration(head, &head);
    head[length] = '\0';
    char *name = strstr(head, "encoding");
    if (!name)
        return NULL;
    name += strlen("encoding");
    name += strspn(name, KF_WHITE_SPACE "=\"'");
    name[strcspn(name, KF_WHITE_SPACE "\"'/,")] = '\0';
    return *name ? name : NULL;
}

/* libxml2's own limits leave out the size of the tree, and the attributes of one element, for which
 * it takes quadratic time before any callback could stop it. Counting their marks errs on the high
 * side. */
static bool is_within_limits(const char *path, const char *text, kf_error *error)
{
    int items = 0, attributes = 0, line = 1;
    for (const char *c = text, *tag = text; *c; c++) {
        if (c - tag > KF_MAX_TAG)
            return kf_fail(error, "%s:%d: a tag or text is longer than the limit of %d MiB", path,
                           line, KF_MAX_TAG >> 20);
        line += *c == '\n';
        if (*c == '<') {
            items += c[1] != '/';
            attributes = 0;
            tag = c;
        } else if (*c == '=' && strspn(c + 1 + strspn(c + 1, KF_WHITE_SPACE), "\"'")) {
            items++;
            if (++attributes > KF_MAX_ATTRIBUTES)
                return kf_fail(error, "%s:%d: more than the limit of %d attributes in one element",
                               path, line, KF_MAX_ATTRIBUTES);
        }
    }
    return items <= KF_MAX_XML_ITEMS ||
           kf_fail(error, "%s: more than the limit of %d elements and attributes", path,
                   KF_MAX_XML_ITEMS);
}

char *kf_xml_source(const char *path, const char *bytes, size_t size, kf_error *error)
{
    char head[LONGEST_DECLARATION] = "", *start = NULL;
    memcpy(head, bytes, KF_MIN(size, sizeof head - 1));
    char *text = kf_text_to_utf8(path, bytes, size, declared_encoding(head), error);
    if (!text)
        return NULL;
    /* Editors save in another encoding and leave the declaration as it was. */
    for (size_t i = find_declaration(text, &start); i-- > 0;)
        start[i] = start[i] == '\n' ? '\n' : ' ';
    if (is_within_limits(path, text, error))
        return text;
    free(text);
    return NULL;
}
