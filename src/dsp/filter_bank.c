#include "dsp/filter_bank.h"

#include "base/maths.h"

kf_biquad kf_biquad_from(kf_analog filter, double corner)
{
    const double k = tan(M_PI * KF_MIN(corner, 0.45)), kk = k * k, *b = filter.b, *a = filter.a;
    const double scale = 1 / (a[0] * kk + a[1] * k + a[2]);
    return (kf_biquad){(b[0] * kk + b[1] * k + b[2]) * scale, 2 * (b[0] * kk - b[2]) * scale,
                       (b[0] * kk - b[1] * k + b[2]) * scale, 2 * (a[0] * kk - a[2]) * scale,
                       (a[0] * kk - a[1] * k + a[2]) * scale};
}

kf_biquad kf_biquad_low_pass(double corner)
{
    return kf_biquad_from((kf_analog){{1, 0, 0}, {1, M_SQRT2, 1}}, corner);
}

kf_biquad kf_biquad_high_pass(double corner)
{
    return kf_biquad_from((kf_analog){{0, 0, 1}, {1, M_SQRT2, 1}}, corner);
}

/* Doubles, since poles near 0 Hz raise a float's rounding noise by 60 dB. */
typedef struct kf_filter_group {
    struct {
        double b0[KF_LANES], b1[KF_LANES], b2[KF_LANES], a1[KF_LANES], a2[KF_LANES];
        double first[KF_LANES], second[KF_LANES]; /* the state of the transposed direct form II */
    } sections[KF_SECTIONS];
} group;

void kf_filter_bank_init(kf_filter_bank *bank, int rows, kf_isa isa, kf_pool *pool)
{
    *bank = (kf_filter_bank){
        kf_pool_take(pool, kf_round_up(rows, KF_LANES) / KF_LANES, sizeof(group)), rows, isa};
}

void kf_filter_bank_set(kf_filter_bank *bank, int row, const kf_biquad sections[KF_SECTIONS])
{
    group *g = &bank->groups[row / KF_LANES];
    const int lane = row % KF_LANES;
    for (int s = 0; s < KF_SECTIONS; s++) {
        g->sections[s].b0[lane] = sections[s].b0;
        g->sections[s].b1[lane] = sections[s].b1;
        g->sections[s].b2[lane] = sections[s].b2;
        g->sections[s].a1[lane] = sections[s].a1;
        g->sections[s].a2[lane] = sections[s].a2;
    }
}

typedef struct {
    group *group;
    kf_row *rows;
    int frames;
} filter_job;

/* Copies four rows of four floats as four columns. */
KF_INLINE void transpose(float *to, long to_stride, const float *from, long from_stride)
{
    typedef float four __attribute__((vector_size(16), aligned(4), may_alias));
    const four a = *(const four *)from, b = *(const four *)(from + from_stride);
    const four c = *(const four *)(from + 2 * from_stride),
               d = *(const four *)(from + 3 * from_stride);
    const four ab = __builtin_shufflevector(a, b, 0, 4, 1, 5),
               cd = __builtin_shufflevector(c, d, 0, 4, 1, 5);
    const four ab2 = __builtin_shufflevector(a, b, 2, 6, 3, 7),
               cd2 = __builtin_shufflevector(c, d, 2, 6, 3, 7);
    *(four *)to = __builtin_shufflevector(ab, cd, 0, 1, 4, 5);
    *(four *)(to + to_stride) = __builtin_shufflevector(ab, cd, 2, 3, 6, 7);
    *(four *)(to + 2 * to_stride) = __builtin_shufflevector(ab2, cd2, 0, 1, 4, 5);
    *(four *)(to + 3 * to_stride) = __builtin_shufflevector(ab2, cd2, 2, 3, 6, 7);
}

KF_INLINE void filter_group(const filter_job *job)
{
    _Alignas(64) float across[KF_BLOCK][KF_LANES];
    _Alignas(64) group g = *job->group;
    const int frames = job->frames;
    for (int lane = 0; lane < KF_LANES; lane += 4)
        for (int i = 0; i < frames; i += 4)
            transpose(&across[i][lane], KF_LANES, &job->rows[lane][i], KF_BLOCK);
    for (int i = 0; i < frames; i++) {
#pragma omp simd
        for (int lane = 0; lane < KF_LANES; lane++) {
            double x = across[i][lane];
#pragma GCC unroll 2
            for (int s = 0; s < KF_SECTIONS; s++) {
                const double y = g.sections[s].b0[lane] * x + g.sections[s].first[lane];
                g.sections[s].first[lane] = g.sections[s].b1[lane] * x +
                                            g.sections[s].second[lane] - g.sections[s].a1[lane] * y;
                g.sections[s].second[lane] =
                    g.sections[s].b2[lane] * x - g.sections[s].a2[lane] * y;
                x = y;
            }
            across[i][lane] = (float)x;
        }
    }
    for (int lane = 0; lane < KF_LANES; lane += 4)
        for (int i = 0; i < frames; i += 4)
            transpose(&job->rows[lane][i], KF_BLOCK, &across[i][lane], KF_LANES);
    *job->group = g;
}
KF_COMPILE_PER_ISA(filter_group, filter_job);

void kf_filter_bank_run(kf_filter_bank *bank, kf_row *bus, int frames)
{
    for (int row = 0; row < bank->rows; row += KF_LANES)
        filter_group_for[bank->isa](
            &(filter_job){&bank->groups[row / KF_LANES], bus + row, frames});
}
