/* A field map as a picture. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "room/survey.h"
#include "tool/field/field_map.h"

static const kf_colour white = {1, 1, 1}, orange = {1, 0.6, 0.1}, grey = {0.6, 0.6, 0.62};
static const double longest = 400; /* points */
static const double faint = 0.03;  /* of the loudest; a loudspeaker below it is drawn as silent */

static kf_colour_scale colour_scale(const kf_field_map *map)
{
    const double level = round(20 * log10(map->at_centre)), peak = 2 * map->at_centre;
    switch (map->quantity) {
    case KF_SHOW_PRESSURE:
        return (kf_colour_scale){-peak, peak, true, "pressure"};
    case KF_SHOW_LEVEL:
        return (kf_colour_scale){level - 15, level + 15, false, "level (dB)"};
    case KF_SHOW_ERROR:
        return (kf_colour_scale){-30, 0, false, "error (dB)"};
    default:
        return (kf_colour_scale){0.5, map->room->speaker_count + 0.5, false, "loudspeaker"};
    }
}

/* Zones are parted by blank lines, since neighbours have similar colours. */
static float *shades(const kf_field_map *map)
{
    const int columns = map->slice.columns, count = columns * map->slice.rows;
    const float complex *v = map->values;
    float *values = kf_alloc(count, sizeof *values);
    for (int i = 0; i < count; i++) {
        const bool blank =
            map->quantity == KF_SHOW_ZONES && (v[i] == 0 || (i % columns && v[i] != v[i - 1]) ||
                                               (i >= columns && v[i] != v[i - columns]));
        values[i] = blank ? NAN : crealf(v[i]);
    }
    return values;
}

static void fill_and_outline(kf_canvas *canvas, kf_colour inside, kf_colour edge, double width)
{
    kf_plot_colour(canvas, inside);
    cairo_fill_preserve(canvas->cairo);
    kf_plot_colour(canvas, edge);
    cairo_set_line_width(canvas->cairo, width);
    cairo_stroke(canvas->cairo);
}

static void draw_speaker(kf_canvas *canvas, kf_xy at, double radius, bool sounding)
{
    cairo_arc(canvas->cairo, at.x, at.y, radius, 0, 2 * M_PI);
    fill_and_outline(canvas, sounding ? KF_INK : white, sounding ? white : grey, 0.6);
}

static void draw_centre(kf_canvas *canvas, kf_xy at)
{
    for (int pass = 0; pass < 2; pass++) {
        const double arm = pass ? 5 : 6, width = pass ? 1.2 : 3;
        kf_plot_colour(canvas, pass ? KF_INK : white);
        kf_plot_line(canvas, (kf_xy){at.x - arm, at.y}, (kf_xy){at.x + arm, at.y}, width);
        kf_plot_line(canvas, (kf_xy){at.x, at.y - arm}, (kf_xy){at.x, at.y + arm}, width);
    }
}

/* A dot, or with a direction an arrowhead. */
static void draw_source(kf_canvas *canvas, kf_xy at, kf_xy way)
{
    cairo_t *cairo = canvas->cairo;
    if (hypot(way.x, way.y) < 0.1) {
        cairo_arc(cairo, at.x, at.y, 4.5, 0, 2 * M_PI);
    } else {
        const double angle = atan2(-way.y, way.x);
        for (int corner = -1; corner <= 1; corner++)
            cairo_line_to(cairo, at.x + 8 * cos(angle + 2.5 * corner),
                          at.y + 8 * sin(angle + 2.5 * corner));
        cairo_close_path(cairo);
    }
    fill_and_outline(canvas, orange, KF_INK, 1);
}

static void draw_speakers(kf_canvas *canvas, const kf_panel *panel, const kf_field_map *map)
{
    const kf_room *room = map->room;
    const double scale = panel->size.x / (panel->high.x - panel->low.x);
    const double radius = kf_clamp(0.45 * scale * kf_room_spacing(room).median, 1.5, 4);
    double loudest = 0;
    for (int i = 0; map->drives && i < room->speaker_count; i++)
        loudest = fmax(loudest, map->drives[i]);
    /* The sounding ones come last, since others may lie on the same line of sight. */
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < room->speaker_count; i++) {
            const kf_speaker *s = &room->speakers[i];
            const bool sounding =
                map->drives ? map->drives[i] > faint * loudest : s->role == KF_MAIN;
            if (s->role == KF_UNUSED || sounding != pass)
                continue;
            const kf_xy at = kf_panel_point(panel, kf_slice_project(&map->slice, s->position));
            const bool numbered = !map->drives && room->speaker_count <= 64;
            draw_speaker(canvas, at, numbered ? 8 : radius, sounding);
            char number[16] = "";
            kf_text_append(number, sizeof number, "%d", i + 1);
            kf_plot_text(canvas, at, 9, 0.5, numbered ? number : NULL);
        }
}

static void draw_marks(kf_canvas *canvas, const kf_panel *panel, const kf_field_map *map)
{
    cairo_save(canvas->cairo);
    cairo_rectangle(canvas->cairo, panel->corner.x, panel->corner.y, panel->size.x, panel->size.y);
    cairo_clip(canvas->cairo);
    draw_speakers(canvas, panel, map);
    if (map->drives) {
        const kf_slice *slice = &map->slice;
        const kf_pose pose = kf_source_pose(&map->still->source, 0);
        const kf_vec3 way = kf_polar(pose.angle - 90, 0, map->still->source.type == KF_PLANE);
        draw_centre(canvas, kf_panel_point(panel, kf_slice_project(slice, map->room->centre)));
        draw_source(canvas, kf_panel_point(panel, kf_slice_project(slice, pose.position)),
                    kf_slice_project(slice, way));
    }
    cairo_restore(canvas->cairo);
}

static void draw_legend(kf_canvas *canvas, kf_xy at)
{
    static const char *const names[] = {"source", "centre", "sounding", "silent"};
    draw_source(canvas, at, (kf_xy){0, 0});
    draw_centre(canvas, (kf_xy){at.x + 90, at.y});
    draw_speaker(canvas, (kf_xy){at.x + 180, at.y}, 3.5, true);
    draw_speaker(canvas, (kf_xy){at.x + 270, at.y}, 3.5, false);
    kf_plot_colour(canvas, KF_INK);
    for (int i = 0; i < KF_COUNT(names); i++)
        kf_plot_text(canvas, (kf_xy){at.x + 90 * i + 11, at.y}, 11, 0, names[i]);
}

static void draw_heading(kf_canvas *canvas, const kf_field_map *map, double left)
{
    const kf_source *source = &map->still->source;
    const kf_pose pose = kf_source_pose(source, 0);
    const char *room = map->room->name;
    char title[2 * KF_MAX_TEXT] = "", line[256] = "";
    kf_text_append(title, sizeof title, "%s%s%s", room, *room ? ": " : "",
                   kf_method_names[source->method]);
    if (source->method == KF_WFS)
        kf_text_append(title, sizeof title, ", law %s", kf_law_names[map->still->scene.law]);
    if (map->quantity == KF_SHOW_ZONES)
        kf_text_append(line, sizeof line, "Zones of dominance");
    else if (isnan(map->time))
        kf_text_append(line, sizeof line, "%g Hz", map->frequency);
    else
        kf_text_append(line, sizeof line, "%g Hz pulse at %g ms", map->frequency, 1e3 * map->time);
    if (map->drives && source->type == KF_PLANE)
        kf_text_append(line, sizeof line, ", plane wave towards %g°", pose.angle);
    else if (map->drives)
        kf_text_append(line, sizeof line, " from (%.3g, %.3g, %.3g)", pose.position.x,
                       pose.position.y, pose.position.z);
    kf_text_append(line, sizeof line, ", at %c = %.3g m", (char)('x' + map->slice.normal),
                   map->slice.offset);
    kf_plot_colour(canvas, KF_INK);
    kf_plot_text(canvas, (kf_xy){left, 20}, 16, 0, title);
    kf_plot_text(canvas, (kf_xy){left, 42}, 12, 0, line);
}

bool kf_field_plot(const kf_field_map *map, const char *path, kf_error *error)
{
    static const char *const labels[] = {"x (m), right", "y (m), front", "z (m), up"};
    const kf_slice *slice = &map->slice;
    const kf_xy span = {slice->high.x - slice->low.x, slice->high.y - slice->low.y};
    const double scale = longest / fmax(span.x, span.y);
    const kf_panel panel = {.corner = {62, 58},
                            .size = {fmax(scale * span.x, 40), fmax(scale * span.y, 40)},
                            .low = slice->low,
                            .high = slice->high,
                            .x_label = labels[slice->across],
                            .y_label = labels[slice->up]};
    const double bottom = panel.corner.y + panel.size.y;
    const kf_xy size = {fmax(panel.size.x + 162, 480), bottom + (map->drives ? 72 : 48)};
    kf_canvas *canvas = kf_canvas_open(path, size, error);
    if (!canvas)
        return false;
    float *values = shades(map);
    kf_plot_heat_map(canvas, &panel, values, slice->columns, slice->rows, colour_scale(map));
    free(values);
    draw_marks(canvas, &panel, map);
    kf_plot_axes(canvas, &panel, false);
    draw_heading(canvas, map, panel.corner.x);
    if (map->drives)
        draw_legend(canvas, (kf_xy){panel.corner.x + 5, bottom + 56});
    return kf_canvas_save(canvas, error);
}
