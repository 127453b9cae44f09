/* Ratings as maps over azimuth and elevation. */
#include <stdio.h>

#include "tool/common/plot.h"
#include "tool/room/rating.h"

static const kf_xy map = {320, 160}, cell = {490, 240}, margin = {65, 35};

static void draw_speakers(kf_canvas *canvas, const kf_panel *panel, const kf_room *room)
{
    for (int i = 0; i < room->speaker_count; i++) {
        if (room->speakers[i].role != KF_MAIN)
            continue;
        const kf_vec3 p = kf_sub(room->speakers[i].position, room->centre);
        const kf_xy at = kf_panel_point(
            panel, (kf_xy){kf_degrees(atan2(-p.x, p.y)), kf_degrees(atan2(p.z, hypot(p.x, p.y)))});
        cairo_new_path(canvas->cairo);
        cairo_arc(canvas->cairo, at.x, at.y, room->speaker_count > 64 ? 1.5 : 3, 0, 2 * M_PI);
        kf_plot_colour(canvas, (kf_colour){1, 1, 1});
        cairo_fill_preserve(canvas->cairo);
        kf_plot_colour(canvas, KF_INK);
        cairo_set_line_width(canvas->cairo, 0.8);
        cairo_stroke(canvas->cairo);
    }
}

bool kf_rating_plot(const kf_rating *ratings, int count, const kf_room *room, const char *path,
                    kf_error *error)
{
    /* The same for all methods and rooms, so that maps can be compared. */
    static const kf_colour_scale scales[KF_MEASURES] = {{-3, 3, true, "dB"},
                                                        {0, 1, false, "length"},
                                                        {0.5, 1, false, "length"},
                                                        {0, 20, false, "degrees"}};
    static const char *const titles[KF_MEASURES] = {"energy", "|rV|", "|rE|", "direction error"};
    kf_canvas *canvas =
        kf_canvas_open(path, (kf_xy){KF_MEASURES * cell.x + 10, count * cell.y + 10}, error);
    if (!canvas)
        return false;
    for (int r = 0; r < count; r++)
        for (int m = 0; m < KF_MEASURES; m++) {
            char title[64];
            snprintf(title, sizeof title, "%s: %s", kf_method_names[ratings[r].method], titles[m]);
            const kf_panel panel = {.corner = {margin.x + m * cell.x, margin.y + r * cell.y},
                                    .size = map,
                                    .low = {-180, -90},
                                    .high = {180, 90},
                                    .title = title,
                                    .x_label = "azimuth (positive is left)",
                                    .y_label = "elevation"};
            kf_plot_heat_map(canvas, &panel, (const float *)ratings[r].values[m], KF_RATING_COLUMNS,
                             KF_RATING_ROWS, scales[m]);
            kf_plot_axes(canvas, &panel, false);
            draw_speakers(canvas, &panel, room);
        }
    return kf_canvas_save(canvas, error);
}
