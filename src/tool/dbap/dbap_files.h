/* The text files of the DBAP external for Pure Data. They count from 1. */
#pragma once

#include "base/buffer.h"
#include "scene/scene.h"

/* These append a file's content as commands, one on a line. */
bool kf_dbap_read_sources(const char *path, kf_buffer *commands, kf_error *error);
bool kf_dbap_read_weights(const char *path, kf_buffer *commands, kf_error *error);

/* These append the lines for one source. */
void kf_dbap_format_source(const kf_source *source, kf_buffer *text);
void kf_dbap_format_weights(const kf_source *source, int id, int speakers, kf_buffer *text);
