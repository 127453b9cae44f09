/* The kernel in GCC vector types. Each kernel_ISA.c sets LANES and KERNEL and includes this. */
#include <stdlib.h>

#include "base/maths.h"
#include "dsp/kernel.h"

typedef float floats __attribute__((vector_size(4 * LANES), may_alias));
typedef float loose_floats __attribute__((vector_size(4 * LANES), may_alias, aligned(4)));
typedef int32_t ints __attribute__((vector_size(4 * LANES)));

/* Macros, since a function may not return a vector that its target has no registers for. */
#define AT(pointer) (*(loose_floats *)(pointer))
#define LANE_NUMBERS AT(lane_numbers)
/* The polynomial of farrow.h by Horner's rule, on the samples from `p` on. */
#define EVALUATE(p, stride, f)                      \
    (AT(p) + (f) * (AT((p) + (stride)) +            \
                    (f) * (AT((p) + 2 * (stride)) + \
                           (f) * (AT((p) + 3 * (stride)) + (f)*AT((p) + 4 * (stride))))))

static const float lane_numbers[KF_LANES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
static const float samples_per_unit = 1.0F / KF_ONE_SAMPLE;

static void expand(const kf_farrow *farrow, kf_planes planes, int from, int to)
{
    const long stride = planes.stride;
    for (float *x = planes.first + from; x < planes.first + to; x += LANES) {
        floats p1 = {0}, p2 = farrow->side[2][0] * AT(x), p3 = {0}, p4 = farrow->side[4][0] * AT(x);
#pragma GCC unroll 14
        for (int j = 1; j <= KF_FARROW_SIDE; j++) {
            const floats odd = AT(x + j) - AT(x - j), even = AT(x + j) + AT(x - j);
            p1 += farrow->side[1][j] * odd;
            p2 += farrow->side[2][j] * even;
            p3 += farrow->side[3][j] * odd;
            p4 += farrow->side[4][j] * even;
        }
        AT(x + stride) = p1;
        AT(x + 2 * stride) = p2;
        AT(x + 3 * stride) = p3;
        AT(x + 4 * stride) = p4;
    }
}

/* A place is its nearest sample plus a fraction from -1/2 to 1/2. */
KF_INLINE long nearest(int64_t place)
{
    return (place + KF_ONE_SAMPLE / 2) >> 32;
}

KF_INLINE float fraction(int64_t place)
{
    return (float)(int32_t)place * samples_per_unit;
}

/* A tap and where it reads and writes. The four functions below play it, from cheap to general. */
typedef struct {
    const float *samples;
    long stride;
    int64_t place, drift;
    float gain, gain_step;
    float *out;
    int frames;
} reading;

/* NOLINTBEGIN(bugprone-macro-parentheses): `gain` is a name being declared */
#define FOR_EACH_VECTOR(r, i, gain)                        \
    floats gain = (r).gain + (r).gain_step * LANE_NUMBERS; \
    for (int i = 0; (i) < (r).frames; (i) += LANES, (gain) += LANES * (r).gain_step)
/* NOLINTEND(bugprone-macro-parentheses) */

KF_INLINE void mix_whole(reading r)
{
    const float *p = r.samples + nearest(r.place);
    FOR_EACH_VECTOR (r, i, gain)
        *(floats *)(r.out + i) += gain * AT(p + i);
}

KF_INLINE void mix_still(reading r)
{
    const float *p = r.samples + nearest(r.place), f = fraction(r.place);
    FOR_EACH_VECTOR (r, i, gain)
        *(floats *)(r.out + i) += gain * EVALUATE(p + i, r.stride, f);
}

/* All lanes lie within the polynomial's reach of the sample that is nearest for the middle one. */
KF_INLINE void mix_moving(reading r)
{
    const floats spread = (LANE_NUMBERS - (LANES - 1) / 2.0F) * (r.drift * samples_per_unit);
    int64_t middle = r.place + r.drift * (LANES - 1) / 2;
    FOR_EACH_VECTOR (r, i, gain) {
        const float *p = r.samples + i + nearest(middle);
        const floats f = spread + fraction(middle);
        *(floats *)(r.out + i) += gain * EVALUATE(p, r.stride, f);
        middle += LANES * r.drift;
    }
}

/* The lanes lie further apart: one pass per sample offset, which keeps the lanes that have it. */
KF_INLINE void mix_racing(reading r)
{
    const floats spread = LANE_NUMBERS * (r.drift * samples_per_unit);
    FOR_EACH_VECTOR (r, i, gain) {
        const floats places = spread + fraction(r.place);
        /* Conversion rounds towards zero, so round while the numbers are positive. */
        const ints offsets = __builtin_convertvector(places + (2 * LANES + 0.5F), ints) - 2 * LANES;
        const floats f = places - __builtin_convertvector(offsets, floats);
        const int first = offsets[0], last = offsets[LANES - 1];
        ints kept = {0};
        for (int offset = KF_MIN(first, last); offset <= KF_MAX(first, last); offset++) {
            const float *p = r.samples + i + nearest(r.place) + offset;
            kept |= (ints)EVALUATE(p, r.stride, f) & (offsets == offset);
        }
        *(floats *)(r.out + i) += gain * (floats)kept;
        r.place += LANES * r.drift;
    }
}

static void mix(kf_planes planes, int origin, const kf_tap *taps, int count, kf_row *bus,
                int frames)
{
    const int64_t gentle = (int64_t)((KF_FARROW_REACH - 0.5) * KF_ONE_SAMPLE * 2 / (LANES - 1));
    for (const kf_tap *tap = taps; tap < taps + count; tap++) {
        const reading r = {planes.first,      planes.stride, tap->place + origin * KF_ONE_SAMPLE,
                           kf_tap_drift(tap), tap->gain,     tap->gain_step,
                           bus[tap->row],     frames};
        if (r.drift == 0 && (int32_t)r.place == 0)
            mix_whole(r);
        else if (r.drift == 0)
            mix_still(r);
        else if (llabs(r.drift) <= gentle)
            mix_moving(r);
        else
            mix_racing(r);
    }
}

/* Vectors whose two sums fit into the registers: AVX-512 has 32 of them, the others 16. */
enum { RUN = LANES == 16 ? 8 : 4 };

/* Gains and steps are summed apart, so the ramp costs one multiplication per row, not per source.
 */
KF_INLINE void blend_run(const kf_batch *batch, int row, int first, float *out)
{
    floats level[RUN] = {{0}}, slope[RUN] = {{0}};
    for (uint32_t left = batch->sounding[row]; left; left &= left - 1) {
        const long s = __builtin_ctz(left), at = s * batch->stride + row;
        const floats *x = (const floats *)(batch->samples[s] + first);
        const float gain = batch->gains[at], step = batch->steps[at];
#pragma GCC unroll 8
        for (int v = 0; v < RUN; v++) {
            level[v] += gain * x[v];
            slope[v] += step * x[v];
        }
    }
    const floats frame = LANE_NUMBERS + (float)first;
#pragma GCC unroll 8
    for (int v = 0; v < RUN; v++)
        ((floats *)(out + first))[v] += level[v] + (frame + (float)(v * LANES)) * slope[v];
}

static void blend(const kf_batch *batch, kf_row *bus, int frames)
{
    const kf_batch b = *batch;
    for (int row = 0; row < b.rows; row++)
        for (int first = 0; b.sounding[row] && first < frames; first += RUN * LANES)
            blend_run(&b, row, first, bus[row]);
}

const kf_kernel KERNEL = {expand, mix, blend};
