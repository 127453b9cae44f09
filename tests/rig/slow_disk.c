/* For LD_PRELOAD: fsync notes its file in ./synced, then waits for as long as ./disk-busy exists.
 */
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

__attribute__((visibility("default"))) int fsync(int fd)
{
    char link[64], path[PATH_MAX] = "";
    (void)snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    const int notes = open("synced", O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    if (readlink(link, path, sizeof path - 1) > 0)
        dprintf(notes, "%s\n", path);
    close(notes);
    while (access("disk-busy", F_OK) == 0)
        poll(NULL, 0, 5);
    return (int)syscall(SYS_fsync, fd);
}
