/* klangfeld room plot: a room from above and from behind, to one scale. */
#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "room/survey.h"
#include "tool/common/plot.h"
#include "tool/common/room_operand.h"
#include "tool/room/room_commands.h"

static const kf_colour blue = {0.1, 0.38, 0.7}, pale = {0.55, 0.7, 0.87},
                       orange = {0.88, 0.45, 0.05}, green = {0.1, 0.55, 0.35};
static const double longest = 620, padding = 50; /* points: the room, and the space around it */

typedef struct {
    kf_canvas *canvas;
    const kf_room *room;
    kf_panel panel;
    bool plan;
    double radius; /* of a loudspeaker's dot */
} view;

static kf_xy place(const view *v, kf_vec3 p)
{
    return kf_panel_point(&v->panel, (kf_xy){p.x, v->plan ? p.y : p.z});
}

static kf_xy facing(const view *v, const kf_speaker *s)
{
    return (kf_xy){s->normal.x, v->plan ? -s->normal.y : -s->normal.z};
}

static void draw_mark(kf_canvas *canvas, kf_xy at, kf_role role, double radius)
{
    kf_plot_colour(canvas, role == KF_MAIN ? blue : orange);
    if (role == KF_MAIN)
        cairo_arc(canvas->cairo, at.x, at.y, radius, 0, 2 * M_PI);
    else
        cairo_rectangle(canvas->cairo, at.x - 5, at.y - 5, 10, 10);
    cairo_fill(canvas->cairo);
}

static void draw_centre(kf_canvas *canvas, kf_xy at)
{
    kf_plot_colour(canvas, green);
    kf_plot_line(canvas, (kf_xy){at.x - 7, at.y}, (kf_xy){at.x + 7, at.y}, 1.5);
    kf_plot_line(canvas, (kf_xy){at.x, at.y - 7}, (kf_xy){at.x, at.y + 7}, 1.5);
}

static void draw_polygon(const view *v)
{
    cairo_t *cairo = v->canvas->cairo;
    for (int i = 0; i < v->room->polygon.count; i++) {
        const kf_xy at = place(v, v->room->polygon.corners[i]);
        cairo_line_to(cairo, at.x, at.y);
    }
    cairo_close_path(cairo);
    cairo_set_source_rgba(cairo, green.red, green.green, green.blue, 0.06);
    cairo_fill_preserve(cairo);
    kf_plot_colour(v->canvas, green);
    cairo_set_line_width(cairo, 0.7);
    cairo_stroke(cairo);
}

static bool is_clear(kf_xy at, const kf_xy *others, int count, kf_xy gap)
{
    for (int i = 0; i < count; i++)
        if (fabs(others[i].x - at.x) < gap.x && fabs(others[i].y - at.y) < gap.y)
            return false;
    return true;
}

/* Turns a number's direction from its dot by right angles until it covers no other dot. */
static kf_xy avoid_dots(kf_xy dot, kf_xy way, const kf_xy *dots, int count)
{
    for (int turn = 0; turn < 4; turn++, way = (kf_xy){-way.y, way.x})
        if (is_clear((kf_xy){dot.x + 14 * way.x, dot.y + 13 * way.y}, dots, count, (kf_xy){9, 9}))
            break;
    return way;
}

/* Behind each loudspeaker, where there is room. Dense rooms are numbered 1, 9, 17 and so on, which
 * is where modules and sound cards begin. */
static void draw_numbers(const view *v)
{
    const int count = v->room->speaker_count, stride = count > 96 ? 8 : 1;
    const kf_xy gap = {count > 99 ? 27 : 17, 13};
    kf_xy *taken = kf_alloc(count, sizeof *taken), *dots = kf_alloc(count, sizeof *dots);
    for (int i = 0; i < count; i++)
        dots[i] = place(v, v->room->speakers[i].position);
    int made = 0;
    kf_plot_colour(v->canvas, KF_INK);
    for (int i = 0; i < count; i++) {
        const kf_speaker *s = &v->room->speakers[i];
        const bool alone = s->role == KF_SUBWOOFER || kf_neighbour_distance(v->room, i) > 0.5;
        if (s->role == KF_UNUSED || (i % stride && !alone))
            continue;
        const kf_xy dot = dots[i], n = facing(v, s);
        const double length = hypot(n.x, n.y);
        const bool above = length < 0.1 || (!v->plan && fabs(n.y) < 0.1);
        kf_xy way = above ? (kf_xy){0, -1} : (kf_xy){-n.x / length, -n.y / length};
        if (alone)
            way = avoid_dots(dot, way, dots, count);
        const kf_xy at = {dot.x + way.x * (gap.x / 2 + 6), dot.y + way.y * 13};
        if (!is_clear(at, taken, made, gap))
            continue;
        taken[made++] = at;
        char text[16] = "";
        kf_text_append(text, sizeof text, "%d", i + 1);
        kf_plot_text(v->canvas, at, 10, 0.5, text);
        if (!alone)
            kf_plot_line(v->canvas, dot, (kf_xy){dot.x + 7 * way.x, dot.y + 7 * way.y}, 0.7);
    }
    free(dots);
    free(taken);
}

static void draw_view(const view *v)
{
    const kf_speaker *first = v->room->speakers, *end = first + v->room->speaker_count;
    kf_plot_axes(v->canvas, &v->panel, true);
    if (v->plan)
        draw_polygon(v);
    kf_plot_colour(v->canvas, pale);
    for (const kf_speaker *s = first; s < end; s++) {
        const kf_xy at = place(v, s->position), n = facing(v, s);
        const double length = 8 + 4 * v->radius;
        if (s->role == KF_MAIN)
            kf_plot_line(v->canvas, at, (kf_xy){at.x + length * n.x, at.y + length * n.y},
                         v->radius / 2.5);
    }
    for (const kf_speaker *s = first; s < end; s++)
        if (s->role != KF_UNUSED)
            draw_mark(v->canvas, place(v, s->position), s->role, v->radius);
    draw_centre(v->canvas, place(v, v->room->centre));
    draw_numbers(v);
}

static void draw_heading(kf_canvas *canvas, const kf_room *room)
{
    char title[2 * KF_MAX_TEXT] = "";
    kf_text_append(title, sizeof title, "%s%s%d outputs", room->name, *room->name ? ": " : "",
                   room->speaker_count);
    draw_mark(canvas, (kf_xy){75, 50}, KF_MAIN, 4);
    draw_mark(canvas, (kf_xy){250, 50}, KF_SUBWOOFER, 4);
    draw_centre(canvas, (kf_xy){350, 50});
    kf_plot_colour(canvas, KF_INK);
    kf_plot_text(canvas, (kf_xy){70, 24}, 17, 0, title);
    kf_plot_text(canvas, (kf_xy){86, 50}, 11, 0, "loudspeaker and normal");
    kf_plot_text(canvas, (kf_xy){262, 50}, 11, 0, "subwoofer");
    kf_plot_text(canvas, (kf_xy){363, 50}, 11, 0, "centre and polygon");
}

static bool plot(const kf_room *room, const char *path, kf_error *error)
{
    kf_box box = kf_box_include(kf_room_extent(room), room->centre);
    for (int i = 0; i < room->polygon.count; i++) {
        const kf_vec3 corner = room->polygon.corners[i];
        box = kf_box_include(box, (kf_vec3){corner.x, corner.y, room->centre.z});
    }
    const kf_vec3 span = kf_sub(box.high, box.low);
    const double scale = longest / fmax(fmax(span.x, span.y), fmax(span.z, 1));
    const kf_vec3 margin = kf_scale((kf_vec3){1, 1, 1}, padding / scale);
    const kf_vec3 low = kf_sub(box.low, margin), high = kf_add(box.high, margin),
                  size = kf_scale(kf_sub(high, low), scale);
    const kf_panel panels[] = {{{70, 95},
                                {size.x, size.y},
                                {low.x, low.y},
                                {high.x, high.y},
                                "Plan",
                                "x (m), right",
                                "y (m), front"},
                               {{70, size.y + 170},
                                {size.x, size.z},
                                {low.x, low.z},
                                {high.x, high.z},
                                "Elevation, from behind",
                                "x (m), right",
                                "z (m), up"}};
    kf_canvas *canvas =
        kf_canvas_open(path, (kf_xy){fmax(size.x + 100, 500), size.y + size.z + 225}, error);
    if (!canvas)
        return false;
    draw_heading(canvas, room);
    const double radius = kf_clamp(0.3 * scale * kf_room_spacing(room).median, 1.2, 4.5);
    for (int i = 0; i < KF_COUNT(panels); i++)
        draw_view(&(view){canvas, room, panels[i], i == 0, radius});
    return kf_canvas_save(canvas, error);
}

int kf_room_plot_main(int argc, char **argv)
{
    const char *path = NULL, *centre = NULL;
    const kf_option options[] = {
        {'o', "output", "FILE", "the picture, a .png or an .svg", .text = &path},
        KF_CENTRE_OPTION(&centre),
    };
    const kf_usage usage = {"klangfeld room plot",
                            "[OPTION]... ROOM -o FILE",
                            "Draws a room's plan and elevation.",
                            "klangfeld room plot iem-cube -o cube.png",
                            options,
                            .option_count = KF_COUNT(options)};
    kf_room *room = kf_room_operand(usage, &centre, argc, argv);
    kf_error error;
    const bool ok = path && plot(room, path, &error);
    kf_room_free(room);
    if (!path)
        kf_options_refuse(usage.name, "name the picture with -o FILE");
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}
