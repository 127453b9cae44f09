/* What the engine allocates, and when. The linker sends our calls of the allocator through here. */
#include "support.h"

static int calls;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*,bugprone-macro-parentheses): the linker's
 * names */
#define COUNT_CALLS(type, name, parameters, arguments) \
    type __real_##name parameters;                     \
    type __wrap_##name parameters;                     \
    type __wrap_##name parameters                      \
    {                                                  \
        calls++;                                       \
        return __real_##name arguments;                \
    }

COUNT_CALLS(void *, malloc, (size_t size), (size))
COUNT_CALLS(void *, calloc, (size_t count, size_t size), (count, size))
COUNT_CALLS(void *, realloc, (void *old, size_t size), (old, size))
COUNT_CALLS(void *, reallocarray, (void *old, size_t count, size_t size), (old, count, size))
COUNT_CALLS(void *, aligned_alloc, (size_t align, size_t size), (align, size))
COUNT_CALLS(int, posix_memalign, (void **memory, size_t align, size_t size), (memory, align, size))
COUNT_CALLS(char *, strdup, (const char *text), (text))

void __real_free(void *memory), __wrap_free(void *memory);
void __wrap_free(void *memory)
{
    calls++;
    __real_free(memory);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*,bugprone-macro-parentheses) */

TEST(processing_never_allocates)
{
    enum { SPEAKERS = 20, FRAMES = 3000 };
    const char *const lines[] = {"/source/position3D all 1 -2 1",
                                 "/source/position 0 0 2 0.1",
                                 "/source/type 1 0",
                                 "/source/angle 1 90 0.1",
                                 "/source/dopplerEffect 0 0",
                                 "/source/position 0 1e30 0 1",
                                 "/source/name 0 violin",
                                 "/source/distance all 1",
                                 "/source/wall/mix 1 0.5",
                                 "/master/gain 0.5 1",
                                 "/source/deactivate all"};
    static float input[FRAMES], output[SPEAKERS][FRAMES];
    float *outputs[SPEAKERS];
    for (int i = 0; i < SPEAKERS; i++)
        outputs[i] = output[i];
    input[0] = input[FRAMES / 2] = input[FRAMES - 1] = 1;

    kf_room *room = line_room(SPEAKERS);
    calls = 0;
    kf_engine *engine = kf_engine_new(room, 3, RATE, NULL);
    assert_int_not_equal(calls, 0); /* the counting works */
    for (int i = 0; i < KF_COUNT(lines); i++) {
        assert_true(kf_engine_send(engine, lines[i], NULL));
        calls = 0;
        kf_engine_process(engine, (const float *[]){input, input, NULL}, outputs, FRAMES);
        assert_int_equal(calls, 0);
    }
    kf_engine_free(engine);
    kf_room_free(room);
}

TEST(a_source_takes_at_most_2_mb)
{
    kf_room *room = lab_room();
    for (int rate = RATE; rate <= 4 * RATE; rate *= 2) {
        kf_engine *engine = kf_engine_new(room, 16, rate, NULL);
        assert_below((double)kf_engine_memory(engine) / 16, 2e6);
        kf_engine_free(engine);
    }
    kf_room_free(room);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(processing_never_allocates),
        cmocka_unit_test(a_source_takes_at_most_2_mb),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
