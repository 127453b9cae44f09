#include "tool/common/plot.h"

#include <cairo-svg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/maths.h"
#include "base/memory.h"
#include "base/text.h"

static const double pixels_per_point = 1.5;

static cairo_status_t collect(void *file, const unsigned char *bytes, unsigned size)
{
    kf_buffer_append(file, bytes, size);
    return CAIRO_STATUS_SUCCESS;
}

kf_canvas *kf_canvas_open(const char *path, kf_xy size, kf_error *error)
{
    const char *extension = strrchr(path, '.');
    const bool svg = extension && strcasecmp(extension, ".svg") == 0;
    if (!svg && (!extension || strcasecmp(extension, ".png") != 0)) {
        kf_error_set(error, "%s: expected a name that ends in .png or .svg", path);
        return NULL;
    }
    kf_canvas *canvas = kf_alloc(1, sizeof *canvas);
    const double zoom = svg ? 1 : pixels_per_point;
    cairo_surface_t *surface =
        svg ? cairo_svg_surface_create_for_stream(collect, &canvas->file, size.x, size.y)
            : cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)(size.x * zoom),
                                         (int)(size.y * zoom));
    *canvas = (kf_canvas){cairo_create(surface), path, svg, canvas->file};
    cairo_surface_destroy(surface);
    cairo_scale(canvas->cairo, zoom, zoom);
    cairo_select_font_face(canvas->cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                           CAIRO_FONT_WEIGHT_NORMAL);
    kf_plot_colour(canvas, (kf_colour){1, 1, 1});
    cairo_paint(canvas->cairo);
    kf_plot_colour(canvas, KF_INK);
    return canvas;
}

bool kf_canvas_save(kf_canvas *canvas, kf_error *error)
{
    cairo_surface_t *surface = cairo_get_target(canvas->cairo);
    cairo_status_t status = cairo_status(canvas->cairo);
    if (!status && !canvas->svg)
        status = cairo_surface_write_to_png_stream(surface, collect, &canvas->file);
    cairo_surface_finish(surface);
    if (!status)
        status = cairo_surface_status(surface);
    const bool ok =
        status ? kf_fail(error, "%s: %s", canvas->path, cairo_status_to_string(status))
               : kf_file_write(canvas->path, canvas->file.bytes, canvas->file.size, 0, error);
    cairo_destroy(canvas->cairo);
    free(canvas->file.bytes);
    free(canvas);
    return ok;
}

void kf_plot_colour(kf_canvas *canvas, kf_colour colour)
{
    cairo_set_source_rgb(canvas->cairo, colour.red, colour.green, colour.blue);
}

void kf_plot_line(kf_canvas *canvas, kf_xy from, kf_xy to, double width)
{
    cairo_set_line_width(canvas->cairo, width);
    cairo_move_to(canvas->cairo, from.x, from.y);
    cairo_line_to(canvas->cairo, to.x, to.y);
    cairo_stroke(canvas->cairo);
}

void kf_plot_text(kf_canvas *canvas, kf_xy at, double size, double align, const char *text)
{
    /* Cairo gives up the whole picture over text that is not UTF-8. */
    char valid[1024];
    if (!text || !kf_text_accept(valid, sizeof valid, text, NULL))
        return;
    cairo_text_extents_t extents;
    cairo_set_font_size(canvas->cairo, size);
    cairo_text_extents(canvas->cairo, valid, &extents);
    cairo_move_to(canvas->cairo, at.x - align * extents.x_advance, at.y + 0.36 * size);
    cairo_show_text(canvas->cairo, valid);
    cairo_new_path(canvas->cairo);
}

static void upright_text(kf_canvas *canvas, kf_xy at, const char *text)
{
    cairo_save(canvas->cairo);
    cairo_translate(canvas->cairo, at.x, at.y);
    cairo_rotate(canvas->cairo, -M_PI / 2);
    kf_plot_text(canvas, (kf_xy){0, 0}, 12, 0.5, text);
    cairo_restore(canvas->cairo);
}

kf_xy kf_panel_point(const kf_panel *panel, kf_xy world)
{
    const kf_xy low = panel->low, high = panel->high;
    return (kf_xy){panel->corner.x + panel->size.x * (world.x - low.x) / (high.x - low.x),
                   panel->corner.y + panel->size.y * (high.y - world.y) / (high.y - low.y)};
}

typedef enum { BOTTOM, LEFT, RIGHT } side;

/* At multiples of 1, 2 or 5 times a power of ten. */
static void draw_ticks(kf_canvas *canvas, const kf_panel *p, side where, bool grid)
{
    const bool level = where == BOTTOM;
    const double low = level ? p->low.x : p->low.y, high = level ? p->high.x : p->high.y;
    const double least = (high - low) * 40 / (level ? p->size.x : p->size.y);
    if (!(least > 0) || isinf(least))
        return;
    const double decade = pow(10, floor(log10(least))), out = where == RIGHT ? 1 : -1;
    const double step = decade * (least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10);
    for (long i = lround(ceil(low / step - 1e-9)); (double)i <= high / step + 1e-9; i++) {
        const double value = (double)i * step, edge = where == RIGHT ? p->high.x : p->low.x;
        const kf_xy at = kf_panel_point(p, level ? (kf_xy){value, p->low.y} : (kf_xy){edge, value});
        kf_plot_colour(canvas, (kf_colour){0.9, 0.9, 0.92});
        if (grid)
            kf_plot_line(canvas, at,
                         level ? (kf_xy){at.x, p->corner.y} : (kf_xy){at.x + p->size.x, at.y}, 0.7);
        kf_plot_colour(canvas, KF_INK);
        const kf_xy way = {level ? 0 : out, level};
        kf_plot_line(canvas, at, (kf_xy){at.x + 4 * way.x, at.y + 4 * way.y}, 0.8);
        char text[32] = "";
        kf_text_append(text, sizeof text, "%g", value);
        kf_plot_text(canvas, (kf_xy){at.x + 7 * way.x, at.y + 13 * way.y}, 11, (1 - way.x) / 2,
                     text);
    }
}

static void draw_frame(kf_canvas *canvas, const kf_panel *p)
{
    kf_plot_colour(canvas, KF_INK);
    cairo_set_line_width(canvas->cairo, 0.8);
    cairo_rectangle(canvas->cairo, p->corner.x, p->corner.y, p->size.x, p->size.y);
    cairo_stroke(canvas->cairo);
}

void kf_plot_axes(kf_canvas *canvas, const kf_panel *panel, bool grid)
{
    draw_ticks(canvas, panel, BOTTOM, grid);
    draw_ticks(canvas, panel, LEFT, grid);
    draw_frame(canvas, panel);
    const kf_xy at = panel->corner, size = panel->size;
    kf_plot_text(canvas, (kf_xy){at.x, at.y - 13}, 13, 0, panel->title);
    kf_plot_text(canvas, (kf_xy){at.x + size.x / 2, at.y + size.y + 32}, 12, 0.5, panel->x_label);
    upright_text(canvas, (kf_xy){at.x - 44, at.y + size.y / 2}, panel->y_label);
}

static uint32_t pixel(double value, kf_colour_scale scale)
{
    /* Samples of viridis, and of ColorBrewer's RdBu. */
    static const uint32_t stops[2][9] = {
        {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725},
        {0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b}};
    if (isnan(value))
        return 0;
    const double at = 8 * kf_clamp((value - scale.low) / (scale.high - scale.low), 0, 1);
    const int below = KF_MIN((int)at, 7);
    const uint32_t *pair = &stops[scale.diverging][below];
    uint32_t mixed = 0xff000000;
    for (int shift = 0; shift < 24; shift += 8)
        mixed |=
            (uint32_t)lround(kf_lerp(pair[0] >> shift & 255, pair[1] >> shift & 255, at - below))
            << shift;
    return mixed;
}

static void fill(kf_canvas *canvas, const kf_panel *p, const float *values, int columns, int rows,
                 kf_colour_scale scale)
{
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, columns, rows);
    unsigned char *bytes = cairo_image_surface_get_data(image);
    const size_t stride = cairo_image_surface_get_stride(image);
    for (size_t y = 0; bytes && y < (size_t)rows; y++)
        for (size_t x = 0; x < (size_t)columns; x++)
            memcpy(bytes + y * stride + 4 * x, &(uint32_t){pixel(values[y * columns + x], scale)},
                   4);
    cairo_surface_mark_dirty(image);
    cairo_t *cairo = canvas->cairo;
    cairo_save(cairo);
    cairo_translate(cairo, p->corner.x, p->corner.y + p->size.y);
    cairo_scale(cairo, p->size.x / columns, -p->size.y / rows);
    cairo_set_source_surface(cairo, image, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(cairo), CAIRO_EXTEND_PAD);
    cairo_rectangle(cairo, 0, 0, columns, rows);
    cairo_fill(cairo);
    cairo_restore(cairo);
    cairo_surface_destroy(image);
}

void kf_plot_heat_map(kf_canvas *canvas, const kf_panel *panel, const float *values, int columns,
                      int rows, kf_colour_scale scale)
{
    fill(canvas, panel, values, columns, rows, scale);
    const kf_panel bar = {{panel->corner.x + panel->size.x + 16, panel->corner.y},
                          {14, panel->size.y},
                          {0, scale.low},
                          .high = {1, scale.high}};
    float ramp[256];
    for (int i = 0; i < KF_COUNT(ramp); i++)
        ramp[i] = (float)kf_lerp(scale.low, scale.high, (i + 0.5) / KF_COUNT(ramp));
    fill(canvas, &bar, ramp, 1, KF_COUNT(ramp), scale);
    draw_ticks(canvas, &bar, RIGHT, false);
    draw_frame(canvas, &bar);
    upright_text(canvas, (kf_xy){bar.corner.x + 68, bar.corner.y + bar.size.y / 2}, scale.label);
}
