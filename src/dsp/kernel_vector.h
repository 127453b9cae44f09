/* The kernel in GCC vector types. Each kernel_ISA.c sets LANES and KERNEL and includes this. */
#include "base/maths.h"
#include "dsp/kernel.h"

typedef float floats __attribute__((vector_size(4 * LANES), may_alias));
typedef float loose_floats __attribute__((vector_size(4 * LANES), may_alias, aligned(4)));
typedef int32_t ints __attribute__((vector_size(4 * LANES)));

/* Macros, since a function may not return a vector that its target has no registers for. */
#define AT(pointer) (*(loose_floats *)(pointer))
#define LANE_NUMBERS AT(numbers)
/* The polynomial of farrow.h by Horner's rule, on the samples from `i` on. */
#define HORNER(p, i, f)        \
    (AT((p)[0] + (i)) +        \
     (f) * (AT((p)[1] + (i)) + \
            (f) * (AT((p)[2] + (i)) + (f) * (AT((p)[3] + (i)) + (f)*AT((p)[4] + (i))))))

/* numbers[n] is n, from -16 to 15. A load is cheaper than a conversion and a broadcast. */
static const float number_table[2 * KF_LANES] = {-16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6,
                                                 -5,  -4,  -3,  -2,  -1,  0,   1,   2,  3,  4,  5,
                                                 6,   7,   8,   9,   10,  11,  12,  13, 14, 15};
static const float *const numbers = number_table + KF_LANES;

/* One sample, in the 32.32 fixed point in which a tap moves from vector to vector. */
#define ONE_SAMPLE ((int64_t)1 << 32)
static const float samples_per_unit = 1.0F / ONE_SAMPLE;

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
    return (place + ONE_SAMPLE / 2) >> 32;
}

KF_INLINE float fraction(int64_t place)
{
    return (float)(int32_t)place * samples_per_unit;
}

/* A tap and where it reads and writes. The functions below play it, from cheap to general. */
typedef struct {
    const float *samples; /* at its `whole` */
    long stride;
    float fraction, drift, gain, gain_step;
    float *out;
    int frames;
} reading;

/* NOLINTBEGIN(bugprone-macro-parentheses): `gain` is a name being declared */
#define FOR_EACH_VECTOR(r, i, gain)                           \
    floats gain = (r).gain + (r).gain_step * LANE_NUMBERS;    \
    _Pragma("GCC unroll 8") for (int i = 0; (i) < (r).frames; \
                                 (i) += LANES, (gain) += LANES * (r).gain_step)
/* NOLINTEND(bugprone-macro-parentheses) */

typedef struct {
    const float *p[KF_PLANES];
} place_in_planes;

KF_INLINE place_in_planes planes_at(reading r, long offset)
{
    place_in_planes at;
#pragma GCC unroll 5
    for (int k = 0; k < KF_PLANES; k++) {
        at.p[k] = r.samples + offset + k * r.stride;
        __asm__(
            ""
            : "+r"(at.p[k])); /* else GCC keeps every vector's offset, and runs out of registers */
    }
    return at;
}

KF_INLINE void mix_whole(reading r)
{
    FOR_EACH_VECTOR (r, i, gain)
        *(floats *)(r.out + i) += gain * AT(r.samples + i);
}

#ifdef SLIDE
/* A load across two cache lines costs two, and a 64-byte one is nearly always across. So this
 * evaluates whole lines, and then slides the results into place. */
KF_INLINE void mix_steady(reading r)
{
    const int skew = (int)((uintptr_t)r.samples / sizeof(float) % LANES);
    const place_in_planes at = planes_at(r, -skew);
    const ints lanes = __builtin_convertvector(LANE_NUMBERS, ints) + skew;
    floats f = r.fraction + AT(numbers - skew) * r.drift;
    floats low = HORNER(at.p, 0, f);
    FOR_EACH_VECTOR (r, i, gain) {
        f += LANES * r.drift;
        const floats high = HORNER(at.p, i + LANES, f);
        *(floats *)(r.out + i) += gain * SLIDE(low, high, lanes);
        low = high;
    }
}
#else
KF_INLINE void mix_steady(reading r)
{
    const place_in_planes at = planes_at(r, 0);
    floats f = r.fraction + LANE_NUMBERS * r.drift;
    FOR_EACH_VECTOR (r, i, gain) {
        *(floats *)(r.out + i) += gain * HORNER(at.p, i, f);
        f += LANES * r.drift;
    }
}
#endif

/* All lanes lie within the polynomial's reach of the sample that is nearest for the middle one. */
KF_INLINE void mix_moving(reading r)
{
    floats places = r.fraction + LANE_NUMBERS * r.drift;
    const place_in_planes at = planes_at(r, 0);
    const int64_t drift = (int64_t)(r.drift * ONE_SAMPLE);
    int64_t middle = (int64_t)(r.fraction * ONE_SAMPLE) + drift * (LANES - 1) / 2;
    FOR_EACH_VECTOR (r, i, gain) {
        const long n = nearest(middle);
        const floats f = places - numbers[n];
        *(floats *)(r.out + i) += gain * HORNER(at.p, n + i, f);
        places += LANES * r.drift;
        middle += LANES * drift;
    }
}

/* The lanes lie further apart: one pass per sample offset, which keeps the lanes that have it. */
KF_INLINE void mix_racing(reading r)
{
    const floats spread = LANE_NUMBERS * r.drift;
    const place_in_planes at = planes_at(r, 0);
    int64_t place = (int64_t)(r.fraction * ONE_SAMPLE);
    FOR_EACH_VECTOR (r, i, gain) {
        const floats places = spread + fraction(place);
        /* Conversion rounds towards zero, so round while the numbers are positive. */
        const ints offsets = __builtin_convertvector(places + (2 * LANES + 0.5F), ints) - 2 * LANES;
        const floats f = places - __builtin_convertvector(offsets, floats);
        const int first = offsets[0], last = offsets[LANES - 1];
        ints kept = {0};
        for (int offset = KF_MIN(first, last); offset <= KF_MAX(first, last); offset++)
            kept |= (ints)HORNER(at.p, nearest(place) + offset + i, f) & (offsets == offset);
        *(floats *)(r.out + i) += gain * (floats)kept;
        place += LANES * (int64_t)(r.drift * ONE_SAMPLE);
    }
}

KF_INLINE reading read_tap(kf_planes planes, const kf_taps *t, int k, kf_row *bus, int frames)
{
    return (reading){planes.first + t->whole[k],
                     planes.stride,
                     t->fraction[k],
                     t->drift[k],
                     t->gain[k],
                     t->gain_step[k],
                     bus[t->row + k],
                     frames};
}

/* The two kinds have a loop each, since a processor cannot guess which is next. */
KF_INLINE void mix_all(kf_planes planes, const kf_taps *taps, int count, kf_row *bus, int frames,
                       kf_errands *errands)
{
    const float gentle = (float)(KF_FARROW_REACH - 0.5) * 2 / (LANES - 1);
    for (const kf_taps *t = taps; t < taps + count; t++) {
        for (uint32_t left = t->steady; left; left &= left - 1) {
            const reading r = read_tap(planes, t, __builtin_ctz(left), bus, frames);
            kf_errands_run_one(errands);
            if (r.drift == 0 && r.fraction == 0)
                mix_whole(r);
            else
                mix_steady(r);
        }
        for (uint32_t left = t->sounding & ~t->steady; left; left &= left - 1) {
            const reading r = read_tap(planes, t, __builtin_ctz(left), bus, frames);
            kf_errands_run_one(errands);
            if (fabsf(r.drift) <= gentle)
                mix_moving(r);
            else
                mix_racing(r);
        }
    }
}

static void mix(kf_planes planes, int origin, const kf_taps *taps, int count, kf_row *bus,
                int frames, kf_errands *errands)
{
    planes.first += origin;
    if (frames == KF_BLOCK) /* as a constant, it lets the loops unroll */
        mix_all(planes, taps, count, bus, KF_BLOCK, errands);
    else
        mix_all(planes, taps, count, bus, frames, errands);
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
