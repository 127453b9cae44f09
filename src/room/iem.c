/* The JSON layouts of the IEM plug-in suite, whose angles are the same as ours. */
#include <jansson.h>

#include "room/layouts.h"

static bool read_number(const json_t *entry, const char *key, kf_range range, bool required,
                        double *value, kf_error *error)
{
    const json_t *member = json_object_get(entry, key);
    if (!member)
        return !required || kf_fail(error, "lacks \"%s\"", key);
    if (!json_is_number(member) && !json_is_string(member))
        return kf_fail(error, "%s: expected a number", key);
    const kf_digits digits = kf_number_format(json_number_value(member));
    const char *text = json_is_string(member) ? json_string_value(member) : digits.text;
    return kf_number_read(text, range, value, error) || kf_fail_in(error, "%s", key);
}

static bool read_speaker(kf_room *room, const json_t *entry, kf_error *error)
{
    const json_t *imaginary = json_object_get(entry, "IsImaginary");
    if (imaginary && !json_is_boolean(imaginary) && !json_is_number(imaginary))
        return kf_fail(error, "IsImaginary: expected true or false");
    if (json_is_true(imaginary) || json_number_value(imaginary) != 0)
        return true;
    double azimuth = 0, elevation = 0, radius = 1, channel = 0, gain = 1;
    kf_speaker speaker = {0};
    if (!read_number(entry, "Azimuth", (kf_range){-720, 720, false}, true, &azimuth, error) ||
        !read_number(entry, "Elevation", (kf_range){-180, 180, false}, true, &elevation, error) ||
        !read_number(entry, "Radius", (kf_range){0, KF_MAX_ROOM_SIZE, false}, false, &radius,
                     error) ||
        !read_number(entry, "Channel", KF_OUTPUT_RANGE, true, &channel, error) ||
        !read_number(entry, "Gain", (kf_range){0, 100, false}, false, &gain, error) ||
        !kf_layout_trim(gain, &speaker.trim, error))
        return false;
    speaker.position = kf_polar(azimuth, elevation, radius);
    return kf_layout_put(room, (int)channel, speaker, error);
}

static bool read_layout(kf_room *room, const json_t *root, kf_error *error)
{
    const json_t *layout = json_object_get(root, "LoudspeakerLayout");
    if (!layout)
        layout = root;
    const json_t *list = json_object_get(layout, "Loudspeakers");
    if (!json_is_array(list))
        return kf_fail(error, "expected an IEM layout: a \"LoudspeakerLayout\" with a list "
                              "\"Loudspeakers\"");
    kf_layout_name(room, json_string_value(json_object_get(root, "Name")));
    kf_layout_name(room, json_string_value(json_object_get(layout, "Name")));
    for (size_t i = 0; i < json_array_size(list); i++)
        if (!read_speaker(room, json_array_get(list, i), error))
            return kf_fail_in(error, "loudspeaker %zu", i + 1);
    return true;
}

bool kf_read_iem(kf_room *room, const char *path, const char *text, kf_error *error)
{
    kf_layout_begin(room, path);
    json_error_t fault;
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES, &fault);
    if (!root)
        return kf_fail(error, "%s:%d: %s", path, fault.line, fault.text);
    const bool ok = read_layout(room, root, error) || kf_fail_in(error, "%s", path);
    json_decref(root);
    return ok;
}
