#include "tool/measure/sweeps.h"

#include "base/memory.h"

enum { REPEATS = 3 };                   /* so that a dead loudspeaker does not hide the drift */
static const double subwoofer_step = 2; /* seconds at least, since low notes ring on */

static void add_turn(kf_sweeps *sweeps, const kf_room *room, int speaker, double step)
{
    const bool low = room->speakers[speaker].role == KF_SUBWOOFER;
    const double length = low ? fmax(step, subwoofer_step) : step;
    /* An uneven rhythm tells which turn is which, even if the first or the last are silent. */
    const double golden = (sqrt(5) - 1) / 2, k = sweeps->count;
    const double pause = 0.2 * length * fmod(k * k * golden, 1);
    sweeps->turns[sweeps->count++] =
        (kf_turn){speaker, false, sweeps->duration + pause, 0.1 * length,
                  low ? (kf_sweep){20, 250, length / 2} : (kf_sweep){100, 12000, length / 2}};
    sweeps->duration += length;
}

bool kf_sweeps_plan(kf_sweeps *sweeps, const kf_room *room, double step, kf_error *error)
{
    const int mains = kf_room_count(room, KF_MAIN);
    if (room->encoding_order || mains < 2)
        return kf_fail(error, "the room needs at least two main loudspeakers");
    *sweeps = (kf_sweeps){kf_alloc(room->speaker_count + REPEATS, sizeof(kf_turn)), 0, step / 2};
    for (int i = 0; i < room->speaker_count; i++)
        if (room->speakers[i].role != KF_UNUSED)
            add_turn(sweeps, room, i, step);
    /* From the first half of the room, for a long time between both turns, and far apart in it, so
     * that they do not hang on one amplifier. */
    const int stride = KF_MAX(1, mains / (2 * REPEATS));
    for (int i = 0, seen = 0; i < room->speaker_count && seen < REPEATS * stride; i++)
        if (room->speakers[i].role == KF_MAIN && seen++ % stride == 0) {
            add_turn(sweeps, room, i, step);
            sweeps->turns[sweeps->count - 1].repeat = true;
        }
    return true;
}

/* The exponential sweep (Farina 2000), whose distortion ends up ahead of the impulse response. */
double kf_sweep_at(kf_sweep sweep, double time)
{
    const double share = time / sweep.duration, growth = log(sweep.high / sweep.low);
    if (share <= 0 || share >= 1)
        return 0;
    const double fade = kf_ease((float)(share / 0.1)) * kf_ease((float)((1 - share) / 0.05));
    return fade * sin(2 * M_PI * sweep.low * sweep.duration / growth * expm1(share * growth));
}
