#include "base/options.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/log.h"
#include "base/text.h"

enum { MAX_OPTIONS = 40, HELP = 'h', VERSION = 256, FIRST_LONG = 257 };

void kf_options_refuse(const char *name, const char *format, ...)
{
    fprintf(stderr, "%s: ", name);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fprintf(stderr, "\nTry '%s --help'.\n", name);
    exit(KF_EXIT_USAGE);
}

int kf_exit_status(int status)
{
    if (status == EXIT_SUCCESS && (fflush(stdout) != 0 || ferror(stdout)))
        return kf_log_failure(&(kf_error){"cannot write to standard output"});
    return status;
}

static void print_option(const kf_option *option)
{
    char flags[64] = "    ";
    if (option->letter)
        snprintf(flags, sizeof flags, "-%c, ", option->letter);
    kf_text_append(flags, sizeof flags, "--%s %s", option->name,
                   option->argument ? option->argument : "");
    printf("  %-27s %s\n", flags, option->help);
}

static void print_help(const kf_usage *usage)
{
    printf("Usage: %s%s%s\n%s\n\n", usage->name, *usage->synopsis ? " " : "", usage->synopsis,
           usage->summary);
    for (int i = 0; i < usage->option_count; i++)
        print_option(&usage->options[i]);
    print_option(&(kf_option){.letter = 'h', .name = "help", .help = "show this help"});
    print_option(&(kf_option){.name = "version", .help = "show the version"});
    printf("\nExample:\n  %s\n", usage->example);
}

static void add_word(const kf_usage *usage, kf_words *words, const char *word)
{
    if (words->count == KF_MAX_WORDS)
        kf_options_refuse(usage->name, "more than %d arguments", KF_MAX_WORDS);
    words->words[words->count++] = word;
}

static void store(const kf_usage *usage, const kf_option *option, const char *text)
{
    if (option->flag) {
        *option->flag = true;
    } else if (option->text) {
        *option->text = text;
    } else if (option->repeated) {
        add_word(usage, option->repeated, text);
    } else {
        const kf_range range = {option->min, option->max, .whole = option->integer != NULL};
        double value = 0;
        kf_error error;
        if (!kf_number_read(text, range, &value, &error))
            kf_options_refuse(usage->name, "--%s: %s", option->name, error.text);
        if (option->integer)
            *option->integer = (int)value;
        else
            *option->number = value;
    }
}

static int code_of(const kf_usage *usage, int index)
{
    return usage->options[index].letter ? usage->options[index].letter : FIRST_LONG + index;
}

static void take_operands(const kf_usage *usage, int count, char **words)
{
    if (count > usage->max_operands)
        kf_options_refuse(usage->name, "unexpected argument '%s'", words[usage->max_operands]);
    if (count < usage->min_operands)
        kf_options_refuse(usage->name, "expected %s", usage->synopsis);
    for (int i = 0; i < count; i++)
        add_word(usage, usage->operands, words[i]);
}

void kf_options_parse(const kf_usage *usage, int argc, char **argv)
{
    struct option longs[MAX_OPTIONS + 3] = {{"help", no_argument, NULL, HELP},
                                            {"version", no_argument, NULL, VERSION}};
    char shorts[2 * MAX_OPTIONS + 4];
    kf_text_copy(shorts, sizeof shorts, usage->options_first ? "+:h" : ":h");
    for (int i = 0; i < usage->option_count; i++) {
        const kf_option *option = &usage->options[i];
        longs[i + 2] = (struct option){option->name, option->flag ? no_argument : required_argument,
                                       NULL, code_of(usage, i)};
        if (option->letter)
            kf_text_append(shorts, sizeof shorts, "%c%s", option->letter, option->flag ? "" : ":");
    }
    for (int code; (code = getopt_long(argc, argv, shorts, longs, NULL)) != -1;) {
        if (code == HELP)
            print_help(usage);
        if (code == VERSION)
            printf("%s %s\n", usage->name, KF_VERSION);
        if (code == HELP || code == VERSION)
            exit(kf_exit_status(EXIT_SUCCESS));
        if (code == ':')
            kf_options_refuse(usage->name, "%s needs a value", argv[optind - 1]);
        if (code == '?' && optopt && !kf_text_starts_with(argv[optind - 1], "--"))
            kf_options_refuse(usage->name, "unknown option -%c", optopt);
        if (code == '?')
            kf_options_refuse(usage->name, "unknown option %s", argv[optind - 1]);
        for (int i = 0; i < usage->option_count; i++)
            if (code == code_of(usage, i))
                store(usage, &usage->options[i], optarg);
    }
    take_operands(usage, argc - optind, argv + optind);
}
