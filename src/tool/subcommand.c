#include "tool/subcommand.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/options.h"

static void print_help(const kf_menu *menu)
{
    printf("Usage: %s COMMAND [ARGUMENT]...\n%s\n\n", menu->name, menu->summary);
    for (int i = 0; i < menu->count; i++)
        printf("  %-12s %s\n", menu->subcommands[i].name, menu->subcommands[i].help);
    puts("\n  -h, --help     show this help; each command has its own\n"
         "      --version  show the version");
    printf("\nExample:\n  %s\n", menu->example);
}

int kf_dispatch(const kf_menu *menu, int argc, char **argv)
{
    if (argc < 2)
        kf_options_refuse(menu->name, "expected a command, such as %s", menu->subcommands->name);
    const char *word = argv[1];
    for (int i = 0; i < menu->count; i++)
        if (strcmp(word, menu->subcommands[i].name) == 0)
            return kf_exit_status(menu->subcommands[i].run(argc - 1, argv + 1));
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
        print_help(menu);
    else if (strcmp(word, "--version") == 0)
        printf("%s %s\n", menu->name, KF_VERSION);
    else
        kf_options_refuse(menu->name, "unknown %s %s", *word == '-' ? "option" : "command", word);
    return kf_exit_status(EXIT_SUCCESS);
}
