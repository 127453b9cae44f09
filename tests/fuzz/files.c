/* The files that describe a room, or points in it. */
#include <stdlib.h>

#include "base/text.h"
#include "pan/triangulation.h"
#include "room/cluster_conf.h"
#include "room/room_xml.h"
#include "room/rows.h"
#include "room/survey.h"
#include "room/wonder_files.h"
#include "targets.h"
#include "tool/measure/spots.h"

enum { MOST_PANNED = 64 }; /* loudspeakers; more would slow the search down */

static void require_file_named(bool ok, const kf_error *error)
{
    fuzz_require(ok || kf_text_starts_with(error->text, FUZZ_FILE), "an error names the file");
}

/* The geometry that all panning methods build on. */
static void triangulate(const kf_room *room)
{
    _Alignas(KF_CACHE_LINE) float x[MOST_PANNED], y[MOST_PANNED], z[MOST_PANNED],
        is_main[MOST_PANNED], gains[MOST_PANNED];
    const kf_array all = {.count = room->speaker_count, .x = x, .y = y, .z = z, .is_main = is_main};
    for (int i = 0; i < all.count; i++) {
        const kf_vec3 p = kf_sub(room->speakers[i].position, room->centre);
        x[i] = (float)p.x, y[i] = (float)p.y, z[i] = (float)p.z;
        is_main[i] = room->speakers[i].role == KF_MAIN;
    }
    kf_pool pool = {0};
    const kf_triangulation *triangulation = kf_triangulate(&all, &pool);
    for (int turn = 0; turn < 8; turn++) {
        kf_triangulation_pan(triangulation, kf_polar(45 * turn, 90 - 30 * turn, 1), gains);
        double power = 0;
        for (int i = 0; i < all.count; i++)
            power += gains[i] * gains[i];
        fuzz_require(fabs(power - 1) < 1e-3, "every direction has the same power");
    }
    kf_pool_free(&pool);
}

static void check_export(const kf_room *room)
{
    kf_buffer text = {0};
    kf_format_room_xml(room, &text);
    kf_error error;
    xmlDoc *document = kf_xml_parse("export", text.bytes, text.size, "room", &error);
    kf_room *again = kf_room_new();
    fuzz_require(document && kf_read_room_xml(again, xmlDocGetRootElement(document), &error),
                 error.text);
    fuzz_require(again->speaker_count == room->speaker_count, "an export has all outputs");
    kf_room_free(again);
    xmlFreeDoc(document);
    free(text.bytes);
}

void fuzz_room(const char *bytes, size_t size)
{
    (void)bytes, (void)size;
    kf_error error;
    kf_room *room = kf_room_load(FUZZ_FILE, &error);
    require_file_named(room, &error);
    if (room && room->speaker_count <= MOST_PANNED) {
        check_export(room);
        free(kf_rows_find(room));
        fuzz_require(isfinite(kf_room_reach(room) + kf_room_spacing(room).most), "a finite room");
        kf_room_fingerprint(room);
        triangulate(room);
    }
    kf_room_free(room);
}

static void read_into_room(bool (*read)(kf_room *room, const char *path, kf_error *error))
{
    kf_error error;
    kf_room *room = kf_room_new();
    require_file_named(read(room, FUZZ_FILE, &error), &error);
    kf_room_free(room);
}

void fuzz_wonder(const char *bytes, size_t size)
{
    read_into_room(kf_read_cwonder_config);
    read_into_room(kf_read_twonder_config);
    fuzz_room(bytes, size);
}

void fuzz_cluster(const char *bytes, size_t size)
{
    (void)bytes, (void)size;
    read_into_room(kf_read_cluster_conf);
}

void fuzz_spots(const char *bytes, size_t size)
{
    (void)bytes, (void)size;
    kf_error error;
    kf_spots list = {0};
    require_file_named(kf_spots_read(&list, FUZZ_FILE, &error), &error);
    kf_spots_free(&list);
}
