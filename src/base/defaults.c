#include "base/defaults.h"

#include <stddef.h>

const char *const kf_method_names[] = {"wfs", "dbap", "vbap", "ambisonics", NULL};
const char *const kf_law_names[] = {"wonder", "wonder-2015", "delft", NULL};
