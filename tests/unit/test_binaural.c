/* The binaural stage: SOFA's conventions, the geometry, and input that makes no sense. */
#include <mysofa.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "check.h"
#include "tool/binaural/binaural.h"

enum { RATE = 48000, FRAMES = 4096 };

static kf_hrtf *model_of(struct MYSOFA_HRTF *file, kf_error *error)
{
    kf_sofa sofa;
    kf_hrtf *hrtf = kf_sofa_convert(&sofa, file, error) ? kf_hrtf_new(&sofa, RATE, error) : NULL;
    kf_sofa_free(&sofa);
    mysofa_free(file);
    return hrtf;
}

static struct MYSOFA_HRTF *default_file(void)
{
    int code;
    struct MYSOFA_HRTF *file = mysofa_load(KF_DEFAULT_SOFA, &code);
    assert_non_null(file);
    return file;
}

/* Two bare microphones, whose time difference is all in Data.Delay. */
TEST(the_delays_of_a_file_count_in_its_own_samples_and_axes)
{
    const double half = 0.0003; /* seconds */
    struct MYSOFA_HRTF *file = default_file();
    file->DataDelay.elements = KF_EARS * file->M;
    file->DataDelay.values = kf_resize(file->DataDelay.values, KF_EARS * file->M, sizeof(float));
    for (unsigned row = 0; row < KF_EARS * file->M; row++) {
        const float *polar = file->SourcePosition.values + row / KF_EARS * 3;
        const double left = sin(kf_radians(polar[0])) * cos(kf_radians(polar[1]));
        const double seconds = 0.002 + (row % KF_EARS == KF_LEFT ? -half : half) * left;
        file->DataDelay.values[row] = (float)(seconds * file->DataSamplingRate.values[0]);
        for (unsigned i = 0; i < file->N; i++)
            file->DataIR.values[row * file->N + i] = i == 0;
    }
    kf_hrtf *hrtf = model_of(file, NULL);
    assert_non_null(hrtf);
    for (int azimuth = -180; azimuth <= 180; azimuth += 7) {
        kf_ear_pair pair;
        kf_hrtf_at(hrtf, kf_polar(azimuth, 0, 2), &pair);
        const double early = half * RATE * sin(kf_radians(azimuth));
        assert_near(pair.delays[KF_LEFT], hrtf->lead - early, 0.1);
        assert_near(pair.delays[KF_RIGHT], hrtf->lead + early, 0.1);
        double gain = 0;
        for (int i = 0; i < KF_COMPONENTS * hrtf->taps; i++)
            gain += pair.weights[KF_LEFT][i / hrtf->taps] * hrtf->components[i];
        assert_near(gain, 1, 0.01);
    }
    kf_hrtf_free(hrtf);
}

static void assert_refused(struct MYSOFA_HRTF *file, const char *cause)
{
    kf_error error;
    assert_null(model_of(file, &error));
    assert_non_null(strstr(error.text, cause));
}

TEST(a_file_that_makes_no_sense_is_refused)
{
    struct MYSOFA_HRTF *file = default_file();
    file->DataIR.values[99] = NAN;
    assert_refused(file, "not finite");
    file = default_file();
    memset(file->DataIR.values, 0, file->DataIR.elements * sizeof(float));
    assert_refused(file, "silent");
    file = default_file();
    file->R = 4;
    assert_refused(file, "two ears");
}

static float input[FRAMES], ears[KF_EARS][FRAMES];

/* Plays `input` on one output of 5.1, whose subwoofer is 3 and whose output 5 is made unused. */
static int listen(int output, kf_vec3 position, int period)
{
    static const float silence[FRAMES];
    kf_room *room = kf_room_open("5.1", NULL, NULL);
    room->speakers[5].role = KF_UNUSED;
    room->speed_of_sound = 340;
    kf_binaural *binaural = kf_binaural_new(room, NULL, RATE, NULL);
    assert_non_null(binaural);
    const kf_head head = kf_listener_at(position).head;
    for (int at = 0; at < FRAMES; at += period) {
        const float *in[6];
        for (int i = 0; i < KF_COUNT(in); i++)
            in[i] = (i == output ? input : silence) + at;
        kf_binaural_process(binaural, &head, in, (float *[]){ears[0] + at, ears[1] + at},
                            KF_MIN(period, FRAMES - at));
    }
    const int latency = kf_binaural_latency(binaural);
    kf_binaural_free(binaural);
    kf_room_free(room);
    return latency;
}

typedef struct {
    double gain, delay; /* frames */
} arrival;

/* At 50 Hz, where a head is no obstacle. */
static arrival arrive(int output, kf_vec3 position, int period)
{
    memset(input, 0, sizeof input);
    input[0] = 1;
    const int latency = listen(output, position, period);
    const double omega = 2 * M_PI * 50 / RATE;
    double real = 0, imaginary = 0;
    for (int i = 0; i < FRAMES; i++) {
        real += ears[KF_LEFT][i] * cos(omega * (i - latency));
        imaginary += ears[KF_LEFT][i] * sin(omega * (i - latency));
    }
    return (arrival){hypot(real, imaginary), atan2(imaginary, real) / omega};
}

TEST(distance_delays_and_weakens_at_any_period)
{
    const arrival far = arrive(2, (kf_vec3){0}, FRAMES), near = arrive(2, (kf_vec3){0, 1, 0}, 37);
    assert_near(far.gain, 1, 0.1);
    assert_near(far.delay, 2.0 * RATE / 340, 10);
    assert_near(near.gain / far.gain, 2, 0.001);
    assert_near(far.delay - near.delay, 1.0 * RATE / 340, 0.02);
}

TEST(subwoofers_are_heard_and_unused_outputs_are_not)
{
    assert_near(arrive(3, (kf_vec3){0}, 256).gain, 1, 0.1);
    assert_near(arrive(5, (kf_vec3){0}, 256).gain, 0, 0);
}

TEST(the_level_is_bounded_on_a_loudspeaker_and_far_away)
{
    assert_between(arrive(2, (kf_vec3){0, 2, 0}, 256).gain, 2, 10);
    assert_near(arrive(2, (kf_vec3){0, -9998, 0}, 256).gain, 2e-4, 2e-5);
}

TEST(the_output_is_finite)
{
    const float poison[] = {NAN, INFINITY, -INFINITY, 3e38F, 1e-42F, 1};
    for (int i = 0; i < FRAMES; i++)
        input[i] = poison[i % KF_COUNT(poison)];
    listen(0, (kf_vec3){0}, 256);
    for (int i = 0; i < FRAMES; i++)
        assert_below(fabsf(ears[KF_LEFT][i]) + fabsf(ears[KF_RIGHT][i]), 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_delays_of_a_file_count_in_its_own_samples_and_axes),
        cmocka_unit_test(a_file_that_makes_no_sense_is_refused),
        cmocka_unit_test(distance_delays_and_weakens_at_any_period),
        cmocka_unit_test(subwoofers_are_heard_and_unused_outputs_are_not),
        cmocka_unit_test(the_level_is_bounded_on_a_loudspeaker_and_far_away),
        cmocka_unit_test(the_output_is_finite),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
