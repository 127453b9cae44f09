/* The public interface's promise that one thread may send while another one processes. */
#include <klangfeld/klangfeld.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>

#include "check.h"

enum { SOURCES = 8, OUTPUTS = 16, FRAMES = 64 };

typedef struct {
    kf_engine *engine;
    atomic_int blocks;
    atomic_bool ending;
    double energy;
} renderer;

static void *process(void *context)
{
    renderer *r = context;
    float input[FRAMES] = {1}, output[OUTPUTS][FRAMES], *outputs[OUTPUTS];
    const float *inputs[SOURCES];
    for (int i = 0; i < SOURCES; i++)
        inputs[i] = input;
    for (int i = 0; i < OUTPUTS; i++)
        outputs[i] = output[i];
    while (!r->ending) {
        kf_engine_process(r->engine, inputs, outputs, FRAMES);
        for (int i = 0; i < OUTPUTS; i++)
            for (int n = 0; n < FRAMES; n++)
                r->energy += output[i][n] * output[i][n];
        /* Relaxed, so that the test orders nothing that the engine does not order itself. */
        atomic_fetch_add_explicit(&r->blocks, 1, memory_order_relaxed);
    }
    return NULL;
}

static void send_and_wait(renderer *r, const char *address, int source, const char *values)
{
    char line[128];
    snprintf(line, sizeof line, "%s %d %s", address, source, values);
    assert_true(kf_engine_send(r->engine, line, NULL));
    const int before = atomic_load_explicit(&r->blocks, memory_order_relaxed);
    while (atomic_load_explicit(&r->blocks, memory_order_relaxed) < before + 2)
        sched_yield();
}

TEST(commands_may_come_while_it_processes)
{
    static const char *const methods[] = {"wfs", "dbap", "vbap", "ambisonics"};
    kf_room *room = kf_room_load("ring:16", NULL);
    renderer r = {.engine = kf_engine_new(room, SOURCES, 48000, NULL)};
    kf_room_free(room);
    assert_non_null(r.engine);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, process, &r), 0);
    for (int source = 0; source < SOURCES; source++) {
        send_and_wait(&r, "/source/orbit", source, "0 0 1 4 90");
        send_and_wait(&r, "/source/method", source, methods[source % 4]);
        send_and_wait(&r, "/source/weights", source, "1 0.5 1");
        send_and_wait(&r, "/source/distance", source, "1"); /* the sender makes the echo */
        send_and_wait(&r, "/source/wall/mix", source, "0.5");
        send_and_wait(&r, "/ambisonics/order", 1 + source % 7, "");
    }
    r.ending = true;
    pthread_join(thread, NULL);
    assert_between(r.energy, 1e-3, 1e9);
    kf_engine_free(r.engine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(commands_may_come_while_it_processes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
