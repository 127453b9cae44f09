/* Command lines, parsed and explained from one table per program. */
#pragma once

#include "base/number.h"

enum { KF_EXIT_USAGE = 2, KF_MAX_WORDS = 1024 };

typedef struct {
    const char *words[KF_MAX_WORDS];
    int count;
} kf_words;

/* Set one of the five pointers; what it points to holds the default. */
typedef struct {
    char letter; /* or 0 */
    const char *name;
    const char *argument; /* its name in the help; NULL for a flag */
    const char *help;
    bool *flag;
    const char **text;
    kf_words *repeated;
    int *integer;
    double *number;
    double min, max;
} kf_option;

typedef struct {
    const char *name;     /* as typed, such as "twonder" */
    const char *synopsis; /* what follows the name */
    const char *summary;
    const char *example;
    const kf_option *options;
    int option_count;
    kf_words *operands; /* NULL if it takes none */
    int min_operands, max_operands;
    bool options_first; /* options end at the first operand, so that "-1" can be one */
} kf_usage;

/* Ends the program after --help and --version, and with KF_EXIT_USAGE after a mistake. */
void kf_options_parse(const kf_usage *usage, int argc, char **argv);

/* Ends the program for a mistake that the table cannot express. */
KF_PRINTF(2) _Noreturn void kf_options_refuse(const char *name, const char *format, ...);

/* Returns `status`, but a failure if what was printed to standard output did not get there. */
int kf_exit_status(int status);
