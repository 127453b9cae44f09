/* The lock-free queue. */
#include <pthread.h>
#include <sched.h>
#include <string.h>

#include "base/queue.h"
#include "support.h"

enum { RECORDS = 20000 };

TEST(records_appear_on_commit_and_vanish_on_discard)
{
    kf_pool pool = {0};
    kf_queue queue;
    kf_queue_init(&queue, 256, &pool);
    *(int *)kf_queue_stage(&queue, sizeof(int)) = 1;
    assert_null(kf_queue_peek(&queue));
    kf_queue_commit(&queue);
    int staged = 0;
    while (kf_queue_stage(&queue, 32))
        staged++;
    assert_in_range(staged, 1, 7);
    kf_queue_discard(&queue);
    kf_queue_commit(&queue);
    assert_int_equal(*(const int *)kf_queue_peek(&queue), 1);
    kf_queue_pop(&queue);
    assert_null(kf_queue_peek(&queue));
    kf_pool_free(&pool);
}

static size_t size_of(int record)
{
    return 1 + record * 37 % 200;
}

static void *write_records(void *queue)
{
    for (int i = 0; i < RECORDS; i++) {
        void *record = NULL;
        while (!(record = kf_queue_stage(queue, size_of(i))))
            sched_yield();
        memset(record, i % 251, size_of(i));
        kf_queue_commit(queue);
    }
    return NULL;
}

TEST(records_cross_threads_whole_and_in_order)
{
    kf_pool pool = {0};
    kf_queue queue;
    kf_queue_init(&queue, 1 << 15, &pool);
    pthread_t writer;
    assert_int_equal(pthread_create(&writer, NULL, write_records, &queue), 0);
    int wrong = 0;
    for (int i = 0; i < RECORDS; i++) {
        const unsigned char *record = NULL;
        while (!(record = kf_queue_peek(&queue)))
            sched_yield();
        for (size_t n = 0; n < size_of(i); n++)
            wrong += record[n] != i % 251;
        kf_queue_pop(&queue);
    }
    pthread_join(writer, NULL);
    assert_int_equal(wrong, 0);
    kf_pool_free(&pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(records_appear_on_commit_and_vanish_on_discard),
        cmocka_unit_test(records_cross_threads_whole_and_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
