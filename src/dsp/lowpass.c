/* With t = tan(w / 2), w^2 is close to 4 t^2 / (1 + k^2 t^2). The analogue 1 / (1 + w^2 / wc^2)
 * then becomes the bilinear image of (1 + k s) / (1 + T s), with T^2 = k^2 + 4 / wc^2, which is
 * within 0.3 dB of it up to 0.42 of the sample rate, whatever the corner. */
#include "dsp/lowpass.h"

#include "base/maths.h"

static const double k = 0.74;
static const double lowest = 1e-5; /* corner; keeps the coefficients within a float's precision */

void kf_lowpass_run(kf_lowpass *filter, double corner, double step, float *samples, int frames)
{
    if (corner == 0 && kf_lowpass_is_open(filter))
        return;
    const double goal = corner > 0 ? log(hypot(1, 1 / (k * M_PI * fmax(corner, lowest)))) : 0;
    double *eased = filter->eased;
    const double from = k * exp(step < 1 ? eased[1] : goal);
    eased[0] = kf_lerp(eased[0], goal, step);
    eased[1] = kf_lerp(eased[1], eased[0], step);
    if (goal == 0 && eased[0] + eased[1] < 1e-6)
        eased[0] = eased[1] = 0;
    const double to = k * exp(eased[1]);

    /* A trapezoidal integrator, whose state stays valid while T moves (Zavalishin, The Art of VA
     * Filter Design, 3.10), and k / T of what it holds back. */
    const float gain = (float)(1 / (1 + from)), gain_step = ((float)(1 / (1 + to)) - gain) / frames;
    const float leak = (float)(k / from), leak_step = ((float)(k / to) - leak) / frames;
    float state = filter->state;
    for (int i = 0; i < frames; i++) {
        const float rise = (samples[i] - state) * (gain + i * gain_step), low = state + rise;
        state = low + rise;
        samples[i] = low + (samples[i] - low) * (leak + i * leak_step);
    }
    filter->state = fabsf(state) > 1e-15F ? state : 0; /* so that silence is found */
}
