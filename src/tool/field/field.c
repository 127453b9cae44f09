/* klangfeld field: the sound field of one source, as a table or a picture. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/file.h"
#include "base/log.h"
#include "base/text.h"
#include "room/survey.h"
#include "tool/common/room_operand.h"
#include "tool/field/field_map.h"
#include "tool/tool.h"

static const char *const quantities[] = {"pressure", "level", "error", "zones"};
static const char *const planes[] = {"yz", "xz", "xy"}; /* by their normal */
static const double furthest = 1e4;                     /* metres */

typedef struct {
    const char *path, *source, *show, *plane, *extent, *centre;
    kf_words settings;
    double frequency, time, offset;
    int resolution;
} flags;

static int find_word(const char *word, const char *const *words, int count)
{
    while (--count >= 0 && strcmp(word, words[count]) != 0)
        continue;
    return count;
}

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

/* 1 m behind the loudspeaker that is nearest to the centre. */
static kf_vec3 usual_source(const kf_room *room)
{
    kf_vec3 source = room->centre;
    double nearest = INFINITY;
    for (const kf_speaker *s = room->speakers; s < room->speakers + room->speaker_count; s++) {
        const double distance = kf_distance(s->position, room->centre);
        if (s->role == KF_MAIN && distance < nearest - KF_SAME_PLACE) {
            nearest = distance;
            source = kf_sub(s->position, s->normal);
        }
    }
    return source;
}

/* The room with a margin, and the source unless that would make the room small. */
static void usual_extent(kf_field_map *map)
{
    const kf_room *room = map->room;
    kf_box box = kf_box_include(kf_room_extent(room), room->centre);
    for (int i = 0; i < room->polygon.count; i++) {
        const kf_vec3 corner = room->polygon.corners[i];
        box = kf_box_include(box, (kf_vec3){corner.x, corner.y, room->centre.z});
    }
    const double size = kf_distance(box.low, box.high), margin = fmax(0.5, size / 20);
    const kf_vec3 source = kf_source_pose(&map->still->source, 0).position;
    if (map->quantity != KF_SHOW_ZONES && kf_distance(source, room->centre) < 1.5 * size)
        box = kf_box_include(box, source);
    const kf_vec3 margins = {margin, margin, box.high.z - box.low.z < 1 ? 3 * margin : margin};
    map->slice.low = kf_slice_project(&map->slice, kf_sub(box.low, margins));
    map->slice.high = kf_slice_project(&map->slice, kf_add(box.high, margins));
}

static bool parse_extent(const char *text, kf_slice *slice)
{
    char copy[256], *rest = copy;
    kf_text_copy(copy, sizeof copy, text);
    double *const bounds[] = {&slice->low.x, &slice->high.x, &slice->low.y, &slice->high.y};
    for (int i = 0; i < KF_COUNT(bounds); i++)
        if (!rest || !kf_number_parse(strsep(&rest, ","), bounds[i]) || fabs(*bounds[i]) > furthest)
            return false;
    return !rest && slice->high.x - slice->low.x >= KF_SAME_PLACE &&
           slice->high.y - slice->low.y >= KF_SAME_PLACE;
}

static bool choose_slice(kf_field_map *map, const flags *f, kf_error *error)
{
    kf_slice *slice = &map->slice;
    slice->normal = find_word(f->plane, planes, KF_COUNT(planes));
    if (slice->normal < 0)
        return kf_fail(error, "--plane: expected xy, xz or yz, not \"%.40s\"", f->plane);
    slice->across = f->plane[0] - 'x';
    slice->up = f->plane[1] - 'x';
    slice->offset = isnan(f->offset) ? kf_coordinate(map->room->centre, slice->normal) : f->offset;
    usual_extent(map);
    if (f->extent && !parse_extent(f->extent, slice))
        return kf_fail(error, "--extent: expected left,right,bottom,top in metres, not \"%.40s\"",
                       f->extent);
    const kf_xy span = {slice->high.x - slice->low.x, slice->high.y - slice->low.y};
    const double cell = fmax(span.x, span.y) / f->resolution;
    slice->columns = (int)fmax(1, round(span.x / cell));
    slice->rows = (int)fmax(1, round(span.y / cell));
    return true;
}

static bool choose_quantity(kf_field_map *map, const flags *f, kf_error *error)
{
    const int quantity = find_word(f->show, quantities, KF_COUNT(quantities));
    if (quantity < 0)
        return kf_fail(error, "--show: expected pressure, level, error or zones, not \"%.40s\"",
                       f->show);
    map->quantity = quantity;
    return !f->path || has_extension(f->path, ".csv") || has_extension(f->path, ".png") ||
           has_extension(f->path, ".svg") ||
           kf_fail(error, "%s: expected a name that ends in .csv, .png or .svg", f->path);
}

static bool place_source(kf_still *still, const kf_field_map *map, const flags *f, kf_error *error)
{
    kf_vec3 position = usual_source(map->room);
    if (f->source && !kf_point_parse(f->source, &position))
        return kf_fail(error, "--source: expected x,y,z in metres, not \"%.40s\"", f->source);
    kf_still_place(still, position);
    if (map->quantity == KF_SHOW_ZONES)
        still->source.method = KF_DBAP;
    return true;
}

static bool write_csv(const kf_field_map *map, const char *path, kf_error *error)
{
    const bool parts = map->quantity == KF_SHOW_PRESSURE && isnan(map->time);
    const char *heading =
        map->quantity == KF_SHOW_ZONES ? "loudspeaker" : quantities[map->quantity];
    kf_buffer out = {0};
    kf_buffer_print(&out, "x,y,z,%s\n", parts ? "real,imaginary" : heading);
    for (int i = 0; i < map->slice.columns * map->slice.rows; i++) {
        const kf_vec3 p = kf_slice_point(&map->slice, i);
        kf_buffer_print(&out, "%.5f,%.5f,%.5f,%.6g", p.x, p.y, p.z, crealf(map->values[i]));
        if (parts)
            kf_buffer_print(&out, ",%.6g", cimagf(map->values[i]));
        kf_buffer_append(&out, "\n", 1);
    }
    const bool ok = path ? kf_file_write(path, out.bytes, out.size, 0, error)
                         : (fwrite(out.bytes, out.size, 1, stdout) == 1 && fflush(stdout) == 0) ||
                               kf_fail(error, "cannot write to standard output");
    free(out.bytes);
    return ok;
}

static kf_room *parse(flags *f, int argc, char **argv)
{
    const kf_option options[] = {
        {'o', "output", "FILE", "a .png, .svg or .csv (CSV to standard output)", .text = &f->path},
        {0, "source", "X,Y,Z", "where it is (1 m behind a loudspeaker)", .text = &f->source},
        KF_SET_OPTION(&f->settings),
        {0, "show", "WHAT", "pressure, level, error or zones (pressure)", .text = &f->show},
        {'f', "frequency", "HZ", "of the tone, or at which the pulse is strongest (500)",
         .number = &f->frequency, .min = 10, .max = 20000},
        {'t', "time", "SECONDS", "show a pulse, so long after it has left the source",
         .number = &f->time, .min = -10, .max = 10},
        {0, "plane", "AXES", "xy, xz or yz (xy)", .text = &f->plane},
        {0, "offset", "METRES", "the plane's place on the third axis (the centre's)",
         .number = &f->offset, .min = -furthest, .max = furthest},
        {0, "extent", "L,R,B,T", "its left, right, bottom and top edge (the room and the source)",
         .text = &f->extent},
        {0, "resolution", "N", "cells along its longer side (400)", .integer = &f->resolution,
         .min = 1, .max = 4000},
        KF_CENTRE_OPTION(&f->centre),
    };
    return kf_room_operand(
        (kf_usage){"klangfeld field", "[OPTION]... ROOM",
                   "Simulates the sound field of one source on a plane.",
                   "klangfeld field lab --source 1,-1.5,2 -f 800 --show error -o error.png",
                   options, .option_count = KF_COUNT(options)},
        &f->centre, argc, argv);
}

int kf_field_main(int argc, char **argv)
{
    flags f = {.show = "pressure",
               .plane = "xy",
               .frequency = 500,
               .time = NAN,
               .offset = NAN,
               .resolution = 400};
    kf_room *room = parse(&f, argc, argv);
    kf_still still;
    kf_still_init(&still, room);
    kf_field_map map = {room, &still, .frequency = f.frequency, .time = f.time};
    kf_error error;
    const bool table = !f.path || has_extension(f.path, ".csv");
    const bool ok = choose_quantity(&map, &f, &error) && place_source(&still, &map, &f, &error) &&
                    kf_still_set(&still, &f.settings, &error) && choose_slice(&map, &f, &error) &&
                    kf_field_map_compute(&map, &error) &&
                    (table ? write_csv : kf_field_plot)(&map, f.path, &error);
    kf_field_map_free(&map);
    kf_room_free(room);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}
