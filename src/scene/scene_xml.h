/* A scene as the <scenario> or a <snapshot> of a project. */
#pragma once

#include "base/xml.h"
#include "scene/scene.h"

/* Sets what the element says, as of KF_LONG_AGO. Sources that the scene lacks are only checked, and
 * raise *sources_needed. */
bool kf_scene_from_xml(kf_scene *scene, const xmlNode *element, int *sources_needed,
                       kf_error *error);

/* Makes the element say where the scene is heading at `time`. All that is unknown to us stays, and
 * so do the sources that the scene lacks. Properties with one of the flags `without` are left out.
 */
void kf_scene_to_xml(const kf_scene *scene, double time, unsigned without, xmlNode *element);
