/* Programs with subcommands. A subcommand that has its own calls kf_dispatch in turn. */
#pragma once

typedef struct {
    const char *name;
    const char *help; /* one line */
    /* Like main, with the subcommand's name in argv[0]. */
    int (*run)(int argc, char **argv);
} kf_subcommand;

typedef struct {
    const char *name; /* as typed, such as "klangfeld room" */
    const char *summary;
    const char *example;
    const kf_subcommand *subcommands;
    int count;
} kf_menu;

/* Runs the subcommand that argv[1] names, or answers --help or --version. Returns the exit status.
 */
int kf_dispatch(const kf_menu *menu, int argc, char **argv);
