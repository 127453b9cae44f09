/* A project: a scene and its snapshots. It stays the XML tree that it was read as, so that all we
 * do not understand survives a save. docs/projects.md has the format. */
#pragma once

#include "scene/scene.h"

typedef struct kf_project kf_project;

/* In place of a snapshot's id: the project's own scene. */
enum { KF_SCENARIO = 0 };

kf_project *kf_project_new(void);

/* Checks every snapshot, so that no recall can fail later. */
kf_project *kf_project_load(const char *path, kf_error *error);
kf_project *kf_project_parse(const char *path, const char *bytes, size_t size, kf_error *error);
void kf_project_free(kf_project *project);

/* One more than the highest source id in the file that was loaded. */
int kf_project_sources(const kf_project *project);

void kf_project_set_name(kf_project *project, const char *name);

/* Reads a snapshot into a scene that is fresh from kf_scene_init. */
bool kf_project_recall(const kf_project *project, int id, kf_scene *scene, kf_error *error);

/* Makes or replaces a snapshot. An empty name keeps the one that it has. */
bool kf_project_take(kf_project *project, int id, const char *name, const kf_scene *scene,
                     double time, kf_error *error);

bool kf_project_delete(kf_project *project, int id, kf_error *error);
bool kf_project_rename(kf_project *project, int id, const char *name, kf_error *error);
bool kf_project_copy(kf_project *project, int from, int to, kf_error *error);

typedef void kf_snapshot_sink(void *context, int id, const char *name);
void kf_project_list(const kf_project *project, kf_snapshot_sink *sink, void *context);

/* Appends the file's text. */
void kf_project_format(const kf_project *project, kf_buffer *out);

/* Appends the text of WONDER's dump: only what the original knows, and empty snapshots. With a NULL
 * scene it is a project with nothing in it. */
void kf_project_dump(const kf_project *project, const kf_scene *scene, double time, kf_buffer *out);
