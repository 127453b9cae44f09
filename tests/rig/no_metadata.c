/* For LD_PRELOAD: JACK2 gets no metadata database, and carries on without.
 *
 * All of a user's servers and clients share one, and each server deletes it, file by file, when it
 * ends. If another process opens it just then, half of it stays, and every server and client that
 * starts afterwards dies of SIGBUS. Klangfeld uses no metadata. */
#include <errno.h>

#define EXPORT __attribute__((visibility("default")))

/* Berkeley DB's, with which JACK opens the database. */
EXPORT int db_env_create(void **environment, unsigned flags);

int db_env_create(void **environment, unsigned flags)
{
    (void)environment;
    (void)flags;
    return ENOSYS;
}
