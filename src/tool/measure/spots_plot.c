#include <stdlib.h>

#include "base/memory.h"
#include "tool/common/plot.h"
#include "tool/measure/spots.h"

enum { CELLS = 320 }; /* of a map, each way */
static const kf_colour measured_colour = {0.84, 0.33, 0.1}, simulated_colour = {0.1, 0.4, 0.75};
static const char *const axis_labels[] = {"x, m", "y, m", "z, m"};

static double along(const kf_spot *spot, int axis)
{
    return (double[]){spot->position.x, spot->position.y, spot->position.z}[axis];
}

/* The maps leave out the axis on which the points are spread the least. */
static kf_panel frame_points(const kf_spots *list, int axes[2])
{
    double low[3], high[3];
    int flat = 0;
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = high[axis] = along(list->spots, axis);
        for (int i = 1; i < list->count; i++) {
            low[axis] = fmin(low[axis], along(&list->spots[i], axis));
            high[axis] = fmax(high[axis], along(&list->spots[i], axis));
        }
        flat = high[axis] - low[axis] <= high[flat] - low[flat] ? axis : flat;
    }
    const int x = axes[0] = flat == 0, y = axes[1] = flat == 2 ? 1 : 2;
    const double reach = 0.6 * fmax(0.5, fmax(high[x] - low[x], high[y] - low[y]));
    const kf_xy middle = {(low[x] + high[x]) / 2, (low[y] + high[y]) / 2};
    return (kf_panel){.size = {CELLS, CELLS},
                      .low = {middle.x - reach, middle.y - reach},
                      .high = {middle.x + reach, middle.y + reach},
                      .x_label = axis_labels[x],
                      .y_label = axis_labels[y]};
}

/* NULL far from all points, where nothing is known. */
static const kf_spot *nearest(const kf_spots *list, const int axes[2], kf_xy at, double reach)
{
    const kf_spot *found = NULL;
    double least = reach * reach;
    for (const kf_spot *spot = list->spots; spot < list->spots + list->count; spot++) {
        const double x = along(spot, axes[0]) - at.x, y = along(spot, axes[1]) - at.y;
        if (x * x + y * y < least) {
            least = x * x + y * y;
            found = spot;
        }
    }
    return found;
}

static void dot(kf_canvas *canvas, kf_xy at, double radius, kf_colour colour)
{
    kf_plot_colour(canvas, colour);
    cairo_new_path(canvas->cairo);
    cairo_arc(canvas->cairo, at.x, at.y, radius, 0, 2 * M_PI);
    cairo_fill(canvas->cairo);
}

static void draw_map(kf_canvas *canvas, const kf_spots *list, bool measured, kf_colour_scale scale)
{
    int axes[2];
    kf_panel panel = frame_points(list, axes);
    panel.corner = (kf_xy){measured ? 70 : 560, 70};
    panel.title = measured ? "Measured" : "Simulated";
    float *values = kf_alloc((size_t)CELLS * CELLS, sizeof *values);
    for (int row = 0; row < CELLS; row++)
        for (int column = 0; column < CELLS; column++) {
            const kf_xy at = {kf_lerp(panel.low.x, panel.high.x, (column + 0.5) / CELLS),
                              kf_lerp(panel.low.y, panel.high.y, (row + 0.5) / CELLS)};
            const kf_spot *spot = nearest(list, axes, at, (panel.high.x - panel.low.x) / 8);
            values[row * CELLS + column] =
                spot ? (float)(measured ? spot->measured : spot->simulated) : NAN;
        }
    kf_plot_heat_map(canvas, &panel, values, CELLS, CELLS, scale);
    free(values);
    for (const kf_spot *spot = list->spots; spot < list->spots + list->count; spot++)
        dot(canvas, kf_panel_point(&panel, (kf_xy){along(spot, axes[0]), along(spot, axes[1])}),
            1.2, KF_INK);
    kf_plot_axes(canvas, &panel, false);
}

static void draw_profile(kf_canvas *canvas, const kf_spots *list, kf_colour_scale scale)
{
    const kf_panel panel = {{70, 470}, {810, 170}, {0, scale.low}, {list->count + 1, scale.high},
                            "",        "point",    scale.label};
    kf_plot_axes(canvas, &panel, true);
    kf_xy before = {0};
    for (int i = 0; i < list->count; i++) {
        const kf_spot *spot = &list->spots[i];
        const kf_xy at = kf_panel_point(&panel, (kf_xy){i + 1, spot->simulated});
        dot(canvas, at, 1.5, simulated_colour);
        if (i > 0)
            kf_plot_line(canvas, before, at, 1.2);
        before = at;
    }
    for (int i = 0; i < list->count; i++)
        if (!isnan(list->spots[i].measured))
            dot(canvas, kf_panel_point(&panel, (kf_xy){i + 1, list->spots[i].measured}), 2.2,
                measured_colour);
    kf_plot_colour(canvas, measured_colour);
    kf_plot_text(canvas, (kf_xy){896, 480}, 12, 0, "measured");
    kf_plot_colour(canvas, simulated_colour);
    kf_plot_text(canvas, (kf_xy){896, 500}, 12, 0, "simulated");
}

bool kf_spots_plot(const kf_spots *list, const char *title, const char *path, kf_error *error)
{
    kf_canvas *canvas = kf_canvas_open(path, (kf_xy){990, 700}, error);
    if (!canvas)
        return false;
    kf_colour_scale scale = {INFINITY, -INFINITY, false, "level, dB"};
    for (const kf_spot *spot = list->spots; spot < list->spots + list->count; spot++) {
        scale.low = fmin(scale.low, floor(fmin(spot->measured, spot->simulated) - 0.25));
        scale.high = fmax(scale.high, ceil(fmax(spot->measured, spot->simulated) + 0.25));
    }
    kf_plot_colour(canvas, KF_INK);
    kf_plot_text(canvas, (kf_xy){495, 22}, 15, 0.5, title);
    draw_map(canvas, list, true, scale);
    draw_map(canvas, list, false, scale);
    draw_profile(canvas, list, scale);
    return kf_canvas_save(canvas, error);
}
