/* Where an installation keeps its files. They are found from the running program, PREFIX/bin/NAME,
 * so that one build can be packaged, installed anywhere and moved. */
#pragma once

#include <limits.h>

/* Each fills `path` and returns it. */

/* PREFIX/share/klangfeld/NAME */
const char *kf_installed_data(const char *name, char path[PATH_MAX]);

/* PREFIX/etc/wonder/NAME, but /etc/wonder/NAME for the prefix /usr. */
const char *kf_installed_config(const char *name, char path[PATH_MAX]);
