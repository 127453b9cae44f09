/* The public interface, through the shared library alone. */
#include <klangfeld/klangfeld.h>
#include <string.h>

#include "check.h"

enum { OUTPUTS = 212, FRAMES = 4800 };

static kf_engine *lab_engine(void)
{
    kf_room *room = kf_room_load(SOURCE_DIR "/config/lab", NULL);
    assert_non_null(room);
    assert_int_equal(kf_room_outputs(room), OUTPUTS);
    kf_engine *engine = kf_engine_new(room, 2, 48000, NULL);
    assert_non_null(engine);
    kf_room_free(room);
    return engine;
}

/* The energy of all outputs after an impulse into source 0. */
static double response(kf_engine *engine)
{
    static float input[FRAMES] = {1}, output[OUTPUTS][FRAMES];
    float *outputs[OUTPUTS];
    for (int i = 0; i < OUTPUTS; i++)
        outputs[i] = output[i];
    kf_engine_process(engine, (const float *[]){input, NULL}, outputs, FRAMES);
    double energy = 0;
    for (int i = 0; i < OUTPUTS; i++)
        for (int n = 0; n < FRAMES; n++)
            energy += output[i][n] * output[i][n];
    return energy;
}

TEST(commands_shape_the_sound)
{
    kf_engine *engine = lab_engine();
    assert_in_range(kf_engine_latency(engine), 0, 16);
    assert_true(kf_engine_send(engine, "/WONDER/source/position3D 0 0.5 -5 1.2", NULL));
    const double full = response(engine);
    assert_between(full, 0.1, 100);
    assert_true(kf_engine_send(engine, "/source/gain 0 0.5", NULL));
    assert_near(response(engine) / full, 0.25, 1e-5);
    kf_engine_free(engine);
}

TEST(failures_are_explained)
{
    kf_error error;
    assert_null(kf_room_load("no-such-room", &error));
    assert_non_null(strstr(error.text, "no-such-room"));
    kf_room *room = kf_room_load(SOURCE_DIR "/config/lab", NULL);
    assert_null(kf_engine_new(room, 0, 48000, &error));
    assert_non_null(strstr(error.text, "sources"));
    assert_null(kf_engine_new(room, 1, NAN, &error));
    assert_non_null(strstr(error.text, "sample rate"));
    kf_room_free(room);

    kf_engine *engine = lab_engine();
    assert_false(kf_engine_send(engine, "/source/mute 2 1", &error));
    assert_non_null(strstr(error.text, "0 or 1"));
    assert_false(kf_engine_send(engine, "/stream/render/connect", NULL));
    assert_false(kf_engine_send(engine, "/source/mute 0 1 5", NULL));
    kf_engine_free(engine);
    kf_engine_free(NULL);
}

TEST(a_full_queue_refuses_and_recovers)
{
    kf_engine *engine = lab_engine();
    int sent = 0;
    while (sent < 1000000 && kf_engine_send(engine, "/source/mute 1 1", NULL))
        sent++;
    assert_in_range(sent, 1000, 999999);
    response(engine);
    assert_true(kf_engine_send(engine, "/source/mute 1 0", NULL));
    kf_engine_free(engine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(commands_shape_the_sound),
        cmocka_unit_test(failures_are_explained),
        cmocka_unit_test(a_full_queue_refuses_and_recovers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
