/* Gradient descent with momentum on the mean of ENERGY_COST ln²(energy) + |rE - target|². A fixed
 * number of steps over mirrored directions keeps it symmetric, and the same in every renderer. */
#include "pan/decoder_fit.h"

enum { CHANNELS = (KF_FIT_MAX_ORDER + 1) * (KF_FIT_MAX_ORDER + 1) };
enum { RINGS = 16, MOST_PROBES = 2 * RINGS * RINGS, STEPS = 60 };

#define ENERGY_COST 0.06
#define STEP 0.3
#define MOMENTUM 0.85
#define REACH 20.0 /* degrees of error up to which a direction is corrected fully */

typedef struct {
    double channels[CHANNELS], share;
    kf_vec3 target;
} probe;

typedef struct {
    double (*rows)[KF_MAX_HARMONICS];
    const kf_vec3 *directions;
    int count, order, width, probe_count;
    double weights[KF_MAX_ORDER + 1], mean_energy;
    double gains[KF_FIT_MAX_OUTPUTS], velocity[KF_FIT_MAX_OUTPUTS][CHANNELS];
    probe probes[MOST_PROBES];
} fit;

/* Sets the gains and the energy vector, and returns the energy. */
static double listen_to(fit *f, const probe *p, kf_vec3 *re)
{
    double energy = 1e-9;
    *re = (kf_vec3){0};
    for (int i = 0; i < f->count; i++) {
        double gain = 0;
        for (int c = 0; c < f->width; c++)
            gain += f->rows[i][c] * p->channels[c];
        f->gains[i] = gain;
        energy += gain * gain;
        *re = kf_add(*re, kf_scale(f->directions[i], gain * gain));
    }
    *re = kf_scale(*re, 1 / energy);
    return energy;
}

/* A direction far from all loudspeakers counts less, and is to stay where it is heard now. */
static void add_probe(void *context, kf_vec3 direction, double share)
{
    fit *f = context;
    probe *p = &f->probes[f->probe_count++];
    kf_encode_channels(3, direction, f->order, p->channels);
    for (int n = 0; n <= f->order; n++)
        for (int c = n * n; c < kf_harmonic_count(n); c++)
            p->channels[c] *= f->weights[n];
    kf_vec3 re;
    f->mean_energy += share * listen_to(f, p, &re);
    const double error = atan2(kf_length(kf_cross(re, direction)), kf_dot(re, direction));
    const double covered = kf_clamp(2 - kf_degrees(error) / REACH, 0, 1);
    p->target = kf_between(re, kf_scale(direction, kf_length(re)), covered);
    p->share = share * kf_lerp(0.2, 1, covered);
}

static void add_gradient(fit *f, const probe *p)
{
    kf_vec3 re;
    const double energy = listen_to(f, p, &re) / f->mean_energy;
    const double excess = ENERGY_COST * log(energy);
    const double rate = 4 * STEP * p->share / KF_MAX(energy, 0.5); /* bounded where it is quiet */
    const kf_vec3 miss = kf_sub(re, p->target);
    for (int i = 0; i < f->count; i++) {
        const double slope = f->gains[i] * (excess + kf_dot(miss, kf_sub(f->directions[i], re)));
        for (int c = 0; c < f->width; c++)
            f->velocity[i][c] -= rate * slope * p->channels[c];
    }
}

void kf_decoder_fit(double (*rows)[KF_MAX_HARMONICS], const kf_vec3 *directions, int count,
                    int order, kf_pool *scratch)
{
    fit *f = kf_pool_take(scratch, 1, sizeof *f);
    if (!f)
        return;
    f->rows = rows;
    f->directions = directions;
    f->count = count;
    f->order = order;
    f->width = kf_harmonic_count(order);
    kf_order_weights(KF_WEIGHTS_MAX_RE, 3, order, f->weights);
    kf_visit_sphere(RINGS, add_probe, f);
    for (int step = 0; step < STEPS; step++) {
        for (int p = 0; p < f->probe_count; p++)
            add_gradient(f, &f->probes[p]);
        for (int i = 0; i < count; i++)
            for (int c = 0; c < f->width; c++) {
                rows[i][c] += f->velocity[i][c];
                f->velocity[i][c] *= MOMENTUM;
            }
    }
}
