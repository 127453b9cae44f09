/* Runs each file that is named through the target after which its folder is named. */
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/log.h"
#include "base/memory.h"
#include "targets.h"

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        fprintf(stderr, "%s\n", argv[i]);
        kf_error error;
        size_t size = 0;
        char *bytes = kf_file_read(argv[i], &size, &error);
        if (!bytes)
            return kf_log_failure(&error);
        char *exact = kf_duplicate(bytes, size, 1); /* a terminator would hide an overrun */
        fuzz_run(basename(dirname(argv[i])), exact, size);
        free(exact);
        free(bytes);
    }
    return argc > 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
