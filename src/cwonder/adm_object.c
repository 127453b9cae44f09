#include "cwonder/adm_object.h"

static const double least[] = {-1, -1, -1, -180, -90, 0}, most[] = {1, 1, 1, 180, 90, 1};
static const double thinnest = 0.5; /* metres; along an axis with less extent the room is flat */

static double largest(kf_vec3 v)
{
    return fmax(fmax(v.x, v.y), v.z);
}

static kf_vec3 widened(kf_vec3 extent, kf_vec3 way)
{
    return (kf_vec3){fmax(extent.x, fabs(way.x)), fmax(extent.y, fabs(way.y)),
                     fmax(extent.z, fabs(way.z))};
}

kf_adm_frame kf_adm_frame_of(const kf_room *room, double scale)
{
    kf_vec3 e = {0};
    for (int i = 0; i < room->speaker_count && scale == 0; i++)
        if (room->speakers[i].role == KF_MAIN)
            e = widened(e, kf_sub(room->speakers[i].position, room->centre));
    for (int i = 0; i < room->polygon.count && scale == 0; i++)
        e = widened(e, kf_sub(room->polygon.corners[i], room->centre));
    const double flat = scale > 0 ? scale : fmax(largest(e), thinnest);
    return (kf_adm_frame){
        room->centre,
        {e.x < thinnest ? flat : e.x, e.y < thinnest ? flat : e.y, e.z < thinnest ? flat : e.z}};
}

static void set(kf_adm_object *object, int first, const double *values, int count)
{
    for (int i = first; i < first + count; i++)
        object->coordinates[i] = kf_clamp(values[i - first], least[i], most[i]);
}

static void set_polar(kf_adm_object *object, kf_vec3 unit)
{
    const double polar[] = {kf_degrees(-atan2(unit.x, unit.y)),
                            kf_degrees(atan2(unit.z, hypot(unit.x, unit.y))), kf_length(unit)};
    set(object, KF_ADM_AZIMUTH, polar, 3);
}

void kf_adm_object_find(kf_adm_object *object, kf_adm_frame frame, kf_vec3 place)
{
    const bool known = kf_same(place, object->place) || kf_same(place, object->seen);
    object->seen = place;
    if (known)
        return;
    object->place = place;
    const kf_vec3 way = kf_sub(place, frame.centre), e = frame.extent;
    set(object, KF_ADM_X, (double[]){way.x / e.x, way.y / e.y, way.z / e.z}, 3);
    set_polar(object, kf_scale(way, 1 / largest(e)));
}

void kf_adm_object_move(kf_adm_object *object, kf_adm_frame frame, int first, const double *values,
                        int count)
{
    set(object, first, values, count);
    if (count > 0)
        object->polar = first >= KF_ADM_AZIMUTH;
    const double *c = object->coordinates;
    const kf_vec3 e = frame.extent;
    if (object->polar) {
        const kf_vec3 unit = kf_polar(c[KF_ADM_AZIMUTH], c[KF_ADM_ELEVATION], c[KF_ADM_DISTANCE]);
        set(object, KF_ADM_X, (double[]){unit.x, unit.y, unit.z}, 3);
        object->place = kf_add(frame.centre, kf_scale(unit, largest(e)));
    } else {
        set_polar(object, (kf_vec3){c[KF_ADM_X], c[KF_ADM_Y], c[KF_ADM_Z]});
        object->place = kf_add(frame.centre,
                               (kf_vec3){c[KF_ADM_X] * e.x, c[KF_ADM_Y] * e.y, c[KF_ADM_Z] * e.z});
    }
}
