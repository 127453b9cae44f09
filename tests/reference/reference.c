/* Writes the command table as Markdown, below the marker line of a page: [--check] PAGE. */
#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/log.h"
#include "base/options.h"
#include "scene/command.h"

static const char marker[] = "<!-- The build target osc_reference writes all that follows. -->\n";

/* The length of an address's first part, with its slash. */
static int group_length(kf_op op)
{
    return 1 + (int)strcspn(kf_specs[op].address + 1, "/");
}

static bool same_section(kf_op a, kf_op b)
{
    if (kf_op_is(a, KF_NOTICE) || kf_op_is(b, KF_NOTICE))
        return kf_op_is(a, KF_NOTICE) == kf_op_is(b, KF_NOTICE);
    return group_length(a) == group_length(b) &&
           strncmp(kf_specs[a].address, kf_specs[b].address, group_length(a)) == 0;
}

static void write_cell(FILE *out, const char *text)
{
    for (; *text; text++)
        fprintf(out, "%s%c", strchr("|*<", *text) ? "\\" : "", *text);
}

/* Empty where the introduction says it all. Whatever its kind, an argument with a range has it. */
static void describe_values(const kf_arg *arg, char *text, size_t size)
{
    FILE *out = fmemopen(text, size, "w");
    const kf_range range = arg->range;
    const kf_digits min = kf_number_format(range.min), max = kf_number_format(range.max);
    if (arg->words) {
        for (int i = 0; arg->words[i]; i++)
            fprintf(out, "%s`%s`", i ? ", " : "", arg->words[i]);
    } else if (arg->kind == KF_ARG_TEXT) {
        fputs("text", out);
    } else if (range.whole && range.min <= -1e9) {
        fputs("whole", out);
    } else if (range.whole && range.max == range.min + 1) {
        fprintf(out, "%s or %s", min.text, max.text);
    } else if (range.min < range.max && range.min > -FLT_MAX && arg->kind != KF_ARG_DURATION &&
               arg->kind != KF_ARG_DELAY) {
        fprintf(out, "%s%s to %s", range.whole ? "whole, " : "", min.text, max.text);
    }
    fclose(out);
}

/* The default of a property, and of an argument that may be left out. Places have none to show. */
static bool has_default(const kf_spec *spec, const kf_arg *arg)
{
    return arg->kind == KF_ARG_NUMBER && spec->store != KF_STORE_MOTION &&
           (spec->store != KF_STORE_NOTHING || arg->optional) && strcmp(arg->name, "id") != 0 &&
           kf_range_holds(arg->range, arg->initial);
}

static void write_values(FILE *out, const kf_spec *spec)
{
    const char *separator = "";
    for (const kf_arg *arg = spec->args; arg->kind; arg++) {
        char values[512] = "";
        describe_values(arg, values, sizeof values);
        if (!*values && !has_default(spec, arg))
            continue;
        fprintf(out, "%s%s%s%s", separator, arg->name, *values ? ": " : "", values);
        if (has_default(spec, arg))
            fprintf(out, " (%s)",
                    arg->words ? arg->words[(int)arg->initial]
                               : kf_number_format(arg->initial).text);
        separator = "; ";
    }
}

static void write_row(FILE *out, kf_op op)
{
    const kf_spec *spec = &kf_specs[op];
    char synopsis[512] = "";
    kf_op_synopsis(op, synopsis, sizeof synopsis);
    fprintf(out, "| `%s%s%s` | ", spec->address, *synopsis ? " " : "", synopsis);
    write_cell(out, spec->help);
    if (spec->alias)
        fprintf(out, " Also spelt `%s`.", spec->alias);
    fputs(" | ", out);
    write_values(out, spec);
    fprintf(out, " | %s |\n", kf_op_is(op, KF_WONDER) ? "yes" : "no");
}

static void write_sections(FILE *out, bool notices)
{
    bool written[KF_OP_COUNT] = {false};
    for (kf_op first = 0; first < KF_OP_COUNT; first++) {
        if (written[first] || kf_op_is(first, KF_INTERNAL) || kf_op_is(first, KF_NOTICE) != notices)
            continue;
        if (notices)
            fputs("\n## Notices\n\nThe controller sends these, and does not accept them.\n", out);
        else
            fprintf(out, "\n## `%.*s`\n", group_length(first), kf_specs[first].address);
        fputs("\n| Message | Meaning | Values (default) | In WONDER |\n|---|---|---|---|\n", out);
        for (kf_op op = first; op < KF_OP_COUNT; op++) {
            if (!kf_op_is(op, KF_INTERNAL) && same_section(first, op)) {
                write_row(out, op);
                written[op] = true;
            }
        }
    }
}

static bool write_page(const char *path, const char *page, kf_error *error)
{
    FILE *file = fopen(path, "w");
    const bool written = file && fputs(page, file) >= 0;
    return (file && fclose(file) == 0 && written) || kf_fail(error, "cannot write %s", path);
}

static bool update(const char *path, const char *old, bool check, kf_error *error)
{
    const char *mark = strstr(old, marker);
    if (!mark)
        return kf_fail(error, "%s lacks the line %s", path, marker);
    char *page = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&page, &size);
    fprintf(out, "%.*s%s", (int)(mark - old), old, marker);
    write_sections(out, false);
    write_sections(out, true);
    fclose(out);
    const bool ok = strcmp(page, old) == 0 ||
                    (check ? kf_fail(error, "%s is stale; build the target osc_reference", path)
                           : write_page(path, page, error));
    free(page);
    return ok;
}

int main(int argc, char **argv)
{
    const bool check = argc == 3 && strcmp(argv[1], "--check") == 0;
    if (argc != 2 && !check) {
        kf_log("expected [--check] PAGE");
        return KF_EXIT_USAGE;
    }
    kf_error error;
    char *old = kf_file_read(argv[argc - 1], NULL, &error);
    const bool ok = old && update(argv[argc - 1], old, check, &error);
    free(old);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}
