/* Pictures as PNG or SVG. Lengths on the canvas are points from its top left corner; a panel maps
 * world coordinates to them. For other shapes, draw on the canvas's `cairo`. */
#pragma once

#include <cairo.h>

#include "base/buffer.h"

typedef struct {
    double x, y;
} kf_xy;

typedef struct {
    double red, green, blue;
} kf_colour;

#define KF_INK ((kf_colour){0.13, 0.13, 0.15})

typedef struct {
    cairo_t *cairo;
    const char *path;
    bool svg;
    kf_buffer file;
} kf_canvas;

/* A white canvas in the format of the path's extension. Saving frees it, whatever the result. */
kf_canvas *kf_canvas_open(const char *path, kf_xy size, kf_error *error);
bool kf_canvas_save(kf_canvas *canvas, kf_error *error);

void kf_plot_colour(kf_canvas *canvas, kf_colour colour);
void kf_plot_line(kf_canvas *canvas, kf_xy from, kf_xy to, double width);

/* Centred on at.y. `align` runs from 0, to start at at.x, to 1, to end there. */
void kf_plot_text(kf_canvas *canvas, kf_xy at, double size, double align, const char *text);

typedef struct {
    kf_xy corner, size; /* on the canvas; leave 60 points around it for the labels */
    kf_xy low, high;    /* in the world, whose y grows upwards */
    const char *title, *x_label, *y_label;
} kf_panel;

kf_xy kf_panel_point(const kf_panel *panel, kf_xy world);

/* The frame, ticks and labels. */
void kf_plot_axes(kf_canvas *canvas, const kf_panel *panel, bool grid);

typedef struct {
    double low, high;
    bool diverging; /* blue, white, red; otherwise from dark to light, evenly to the eye */
    const char *label;
} kf_colour_scale;

/* Fills the panel with values[rows][columns], the first row at the bottom; NaN stays blank. The
 * scale's bar takes 100 points to the right. Draw the axes afterwards. */
void kf_plot_heat_map(kf_canvas *canvas, const kf_panel *panel, const float *values, int columns,
                      int rows, kf_colour_scale scale);
