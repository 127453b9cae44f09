#include "room/layouts.h"

#include <string.h>

#include "base/text.h"

void kf_layout_begin(kf_room *room, const char *path)
{
    room->has_centre = true;
    room->defaults = (kf_defaults){.method = KF_VBAP, .law = KF_LAW_DELFT, .prefilter = 1};
    const char *slash = strrchr(path, '/');
    char name[KF_MAX_TEXT];
    kf_text_copy(name, sizeof name, slash ? slash + 1 : path);
    char *dot = strrchr(name, '.');
    if (dot && dot > name)
        *dot = '\0';
    kf_layout_name(room, name);
}

void kf_layout_name(kf_room *room, const char *name)
{
    char fit[KF_MAX_TEXT];
    if (!name || !kf_text_accept(fit, sizeof fit, name + strspn(name, KF_WHITE_SPACE), NULL))
        return;
    for (size_t end = strlen(fit); end > 0 && strchr(KF_WHITE_SPACE, fit[end - 1]); end--)
        fit[end - 1] = '\0';
    if (*fit)
        kf_text_copy(room->name, sizeof room->name, fit);
}

bool kf_layout_put(kf_room *room, int output, kf_speaker speaker, kf_error *error)
{
    const kf_vec3 p = speaker.position;
    if (!kf_range_holds(KF_PLACE_RANGE, p.x) || !kf_range_holds(KF_PLACE_RANGE, p.y) ||
        !kf_range_holds(KF_PLACE_RANGE, p.z))
        return kf_fail(error, "expected a position within %g m of the origin", KF_MAX_ROOM_SIZE);
    if (!kf_range_holds(KF_TRIM_RANGE, speaker.trim))
        return kf_fail(error, "expected a gain from %g to %g dB, not %g", KF_TRIM_RANGE.min,
                       KF_TRIM_RANGE.max, speaker.trim);
    if (!(speaker.delay >= 0 && speaker.delay <= KF_MAX_TRIM_DELAY))
        return kf_fail(error, "expected a delay from 0 to %g s, not %g", KF_MAX_TRIM_DELAY,
                       speaker.delay);
    while (room->speaker_count < output)
        if (!kf_room_add_speaker(room, (kf_speaker){.role = KF_UNUSED}, error))
            return false;
    if (room->speakers[output - 1].role != KF_UNUSED)
        return kf_fail(error, "output %d has a loudspeaker already", output);
    speaker.position = kf_add(p, (kf_vec3){0}); /* turns -0 into 0 */
    room->speakers[output - 1] = speaker;
    return true;
}

bool kf_layout_trim(double gain, double *trim, kf_error *error)
{
    if (gain < 0)
        return kf_fail(error, "expected a linear gain of 0 or more, not %g", gain);
    *trim = fmax(20 * log10(gain), KF_TRIM_RANGE.min);
    return true;
}
