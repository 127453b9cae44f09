#include "tool/binaural/sofa.h"

#include <mysofa.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"

enum { LONGEST_RESPONSE = 1 << 16 }; /* samples */

static const double same_sphere = 0.8; /* of the greatest distance */

static const char *cause(int code)
{
    switch (code) {
    case MYSOFA_INVALID_FORMAT:
    case MYSOFA_READ_ERROR:
    case MYSOFA_INTERNAL_ERROR:
        return "not a SOFA file, or a damaged one";
    case MYSOFA_NO_MEMORY:
        return "too large for the memory, or damaged";
    case MYSOFA_UNSUPPORTED_FORMAT:
        return "it uses a feature of HDF5 that libmysofa cannot read";
    case MYSOFA_INVALID_ATTRIBUTES:
        return "expected the convention SimpleFreeFieldHRIR, with FIR data";
    case MYSOFA_INVALID_DIMENSIONS:
        return "expected one emitter and two ears";
    case MYSOFA_RECEIVERS_WITH_RCI_SUPPORTED:
    case MYSOFA_RECEIVERS_WITH_CARTESIAN_SUPPORTED:
    case MYSOFA_INVALID_RECEIVER_POSITIONS:
        return "expected fixed ears on the y axis, the left one first";
    case MYSOFA_ONLY_THE_SAME_SAMPLING_RATE_SUPPORTED:
        return "expected a single sample rate";
    case MYSOFA_ONLY_DELAYS_WITH_IR_OR_MR_SUPPORTED:
        return "expected a delay per ear, or per direction and ear";
    default:
        return code > 0 && code < MYSOFA_INVALID_FORMAT
                   ? strerror(code)
                   : "its positions are laid out in a way that libmysofa does not support";
    }
}

static bool all_within(const struct MYSOFA_ARRAY *array, float limit)
{
    for (unsigned i = 0; i < array->elements; i++)
        if (!(fabsf(array->values[i]) <= limit))
            return false;
    return true;
}

static bool check(struct MYSOFA_HRTF *file, kf_error *error)
{
    const int code = mysofa_check(file);
    if (code != MYSOFA_OK)
        return kf_fail(error, "%s", cause(code));
    const size_t rows = (size_t)KF_EARS * file->M, delays = file->DataDelay.elements;
    if (file->N > LONGEST_RESPONSE)
        return kf_fail(error, "expected responses of at most %d samples", LONGEST_RESPONSE);
    if (!rows || !file->N || file->DataIR.elements != rows * file->N ||
        file->SourcePosition.elements != 3 * file->M || file->DataSamplingRate.elements != 1 ||
        (delays != 0 && delays != KF_EARS && delays != rows))
        return kf_fail(error, "its arrays do not have the sizes that it declares");
    const double rate = file->DataSamplingRate.values[0];
    if (!(rate >= 8000 && rate <= 768000))
        return kf_fail(error, "expected a sample rate from 8000 to 768000 Hz, not %g", rate);
    return (all_within(&file->DataIR, 1e10F) && all_within(&file->DataDelay, 1e10F) &&
            all_within(&file->SourcePosition, 1e10F)) ||
           kf_fail(error, "it holds numbers that are not finite, or absurdly large");
}

/* SOFA has x to the front and y to the left. */
static kf_vec3 position(const struct MYSOFA_HRTF *file, size_t index)
{
    const float *p = file->SourcePosition.values + 3 * index;
    return (kf_vec3){-p[1], p[0], p[2]};
}

bool kf_sofa_convert(kf_sofa *sofa, struct MYSOFA_HRTF *file, kf_error *error)
{
    *sofa = (kf_sofa){0};
    if (!check(file, error))
        return false;
    mysofa_tocartesian(file);
    double furthest = 0;
    for (size_t m = 0; m < file->M; m++)
        furthest = fmax(furthest, kf_length(position(file, m)));
    if (furthest == 0)
        return kf_fail(error, "all its sources are in the middle of the head");
    const size_t pair = (size_t)KF_EARS * file->N, delays = file->DataDelay.elements;
    *sofa = (kf_sofa){.length = (int)file->N,
                      .rate = file->DataSamplingRate.values[0],
                      .directions = kf_alloc(file->M, sizeof(kf_vec3)),
                      .responses = kf_alloc(file->M, pair * sizeof(float)),
                      .delays = kf_alloc(file->M, KF_EARS * sizeof(double))};
    for (size_t m = 0; m < file->M; m++) {
        const double distance = kf_length(position(file, m));
        if (distance < same_sphere * furthest)
            continue;
        const int at = sofa->count++;
        sofa->directions[at] = kf_scale(position(file, m), 1 / distance);
        memcpy(sofa->responses + at * pair, file->DataIR.values + m * pair, pair * sizeof(float));
        for (int ear = 0; ear < KF_EARS && delays; ear++)
            sofa->delays[KF_EARS * at + ear] =
                file->DataDelay.values[(KF_EARS * m + ear) % delays] / sofa->rate;
    }
    return true;
}

bool kf_sofa_read(kf_sofa *sofa, const char *path, kf_error *error)
{
    *sofa = (kf_sofa){0};
    if (!path && !kf_file_exists(KF_DEFAULT_SOFA))
        return kf_fail(error, "%s is missing; install libmysofa1, or use --sofa", KF_DEFAULT_SOFA);
    path = path ? path : KF_DEFAULT_SOFA;
    if (kf_file_is_folder(path))
        return kf_fail(error, "%s: expected a SOFA file, not a folder", path);
    int code = MYSOFA_OK;
    struct MYSOFA_HRTF *file = mysofa_load(path, &code);
    const bool ok = file && code == MYSOFA_OK ? kf_sofa_convert(sofa, file, error)
                                              : kf_fail(error, "%s", cause(code));
    if (file)
        mysofa_free(file);
    return ok || kf_fail_in(error, "%s", path);
}

void kf_sofa_free(kf_sofa *sofa)
{
    free(sofa->directions);
    free(sofa->responses);
    free(sofa->delays);
}
