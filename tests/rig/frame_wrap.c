/* For LD_PRELOAD: JACK's frame counter stands just before its wrap until ./wrap exists, and then
 * runs on from there. */
#include <dlfcn.h>
#include <jack/jack.h>
#include <unistd.h>

#define EXPORT __attribute__((visibility("default")))

static jack_nframes_t shifted(jack_nframes_t frames)
{
    static _Atomic jack_nframes_t origin;
    if (access("wrap", F_OK) != 0)
        origin = frames;
    return frames - origin - 4800;
}

EXPORT int jack_get_cycle_times(const jack_client_t *client, jack_nframes_t *current_frames,
                                jack_time_t *current_usecs, jack_time_t *next_usecs,
                                float *period_usecs)
{
    static __typeof__(jack_get_cycle_times) *real;
    if (!real)
        *(void **)&real = dlsym(RTLD_NEXT, "jack_get_cycle_times");
    const int status = real(client, current_frames, current_usecs, next_usecs, period_usecs);
    *current_frames = shifted(*current_frames);
    return status;
}
