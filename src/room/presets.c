#include "room/presets.h"

#include <ctype.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

static const double usual_distance = 2; /* metres from the centre */
static const double widest_wfs = 0.35;  /* metres between the loudspeakers of a ring */

typedef struct {
    int count;
    double size; /* a ring's radius, a line's spacing */
} dimensions;

typedef struct {
    const char *name, *summary;
    void (*build)(kf_room *room, dimensions d);
    dimensions usual; /* a count of 0 is for the name to give */
    const char *size_name;
} preset;

/* No preset exceeds the limit, so adding cannot fail. */
static void add(kf_room *room, kf_vec3 position, kf_vec3 normal, kf_role role)
{
    kf_room_add_speaker(room, (kf_speaker){position, normal, .role = role}, NULL);
}

/* Takes off the rounding errors of sines, so that a file shows 0 and not 1e-16. */
static void add_polar(kf_room *room, double azimuth, double elevation, double radius, kf_role role)
{
    kf_vec3 p = kf_polar(azimuth, elevation, radius);
    p = (kf_vec3){fabs(p.x) < 1e-12 ? 0 : p.x, fabs(p.y) < 1e-12 ? 0 : p.y, p.z};
    add(room, p, (kf_vec3){0}, role);
}

static void add_circle(kf_room *room, int count, double first, double elevation, double radius)
{
    for (int i = 0; i < count; i++)
        add_polar(room, first + 360.0 * i / count, elevation, radius, KF_MAIN);
}

static void add_pair(kf_room *room, double azimuth, double elevation)
{
    add_polar(room, azimuth, elevation, usual_distance, KF_MAIN);
    add_polar(room, -azimuth, elevation, usual_distance, KF_MAIN);
}

/* Each format continues the one before it, in the order of a WAV file's channels. */
static void surround(kf_room *room, dimensions d)
{
    add_pair(room, 30, 0);
    if (d.count == 2)
        return;
    add_polar(room, 0, 0, usual_distance, KF_MAIN);
    add_polar(room, 15, 0, usual_distance, KF_SUBWOOFER);
    add_pair(room, d.count == 6 ? 110 : 135, 0);
    if (d.count >= 8)
        add_pair(room, 90, 0);
    if (d.count == 12) {
        add_pair(room, 45, 45);
        add_pair(room, 135, 45);
    }
}

static void quad(kf_room *room, dimensions d)
{
    (void)d;
    add_pair(room, 45, 0);
    add_pair(room, 135, 0);
}

static void corner_ahead(kf_room *room, dimensions d)
{
    add_circle(room, d.count, 0, 0, d.size);
}

static void side_ahead(kf_room *room, dimensions d)
{
    add_circle(room, d.count, 180.0 / d.count, 0, d.size);
}

static void cube(kf_room *room, dimensions d)
{
    const double elevation = kf_degrees(atan(M_SQRT1_2));
    add_circle(room, 4, 45, -elevation, d.size);
    add_circle(room, 4, 45, elevation, d.size);
}

static void dodecahedron_on_face(kf_room *room, dimensions d)
{
    const double elevation = kf_degrees(atan(0.5));
    add_circle(room, 1, 0, 90, d.size);
    add_circle(room, 1, 0, -90, d.size);
    add_circle(room, 5, 0, elevation, d.size);
    add_circle(room, 5, 36, -elevation, d.size);
}

/* The corners of three golden rectangles. */
static void dodecahedron_on_edge(kf_room *room, dimensions d)
{
    const double angle = kf_degrees(atan(2)) / 2;
    add_pair(room, angle, 0);
    add_pair(room, 180 - angle, 0);
    for (int up = 1; up >= -1; up -= 2) {
        add_pair(room, 90, up * angle);
        add_circle(room, 2, 0, up * (90 - angle), d.size);
    }
}

static void use_wfs(kf_room *room, double spacing, double reference, double diagonal)
{
    room->defaults.method = KF_WFS;
    room->wfs.spacing = spacing;
    room->wfs.reference = reference;
    room->wfs.predelay = kf_clamp(ceil(diagonal * 1000) / 1000, room->wfs.focus_limit, 100);
}

static void ring(kf_room *room, dimensions d)
{
    corner_ahead(room, d);
    const double spacing = 2 * d.size * sin(M_PI / d.count);
    if (spacing <= widest_wfs + 1e-9)
        use_wfs(room, spacing, d.size, 2 * d.size);
}

static void set_rectangle(kf_room *room, double half_width, double back, double front)
{
    const double x = half_width, z = room->centre.z;
    const kf_vec3 corners[] = {{-x, back, z}, {x, back, z}, {x, front, z}, {-x, front, z}};
    kf_room_set_polygon(room, corners, KF_COUNT(corners));
}

static void line(kf_room *room, dimensions d)
{
    const double half = d.count * d.size / 2;
    for (int i = 0; i < d.count; i++)
        add(room, (kf_vec3){(i - (d.count - 1) / 2.0) * d.size, usual_distance, 0},
            (kf_vec3){0, -1, 0}, KF_MAIN);
    set_rectangle(room, half, -usual_distance, usual_distance);
    use_wfs(room, d.size, usual_distance, 2 * hypot(half, usual_distance));
}

static void iem_cube(kf_room *room, dimensions d)
{
    /* The institute's measurements, from the floor, with x and y exchanged to suit our axes. */
    static const kf_vec3 measured[] = {
        {0.000, 4.635, 1.341},  {2.023, 4.600, 1.381},   {4.596, 4.113, 1.401},
        {5.028, 1.574, 1.405},  {5.553, -1.289, 1.406},  {3.873, -4.376, 1.358},
        {0.016, -4.636, 1.371}, {-3.860, -4.331, 1.353}, {-5.533, -1.068, 1.400},
        {-4.943, 1.821, 1.376}, {-4.456, 4.481, 1.387},  {-1.850, 4.711, 1.385},
        {1.766, 4.230, 3.828},  {4.441, 1.806, 3.938},   {4.873, -2.189, 4.173},
        {1.476, -3.624, 3.478}, {-1.577, -3.602, 3.493}, {-4.782, -2.055, 4.160},
        {-4.210, 1.925, 3.854}, {-1.767, 4.223, 3.771},  {1.456, 1.368, 4.423},
        {1.324, -1.252, 4.153}, {-1.342, -1.267, 4.142}, {-1.325, 1.399, 4.392},
    };
    const kf_vec3 ears = {0, 0, 1.38}; /* level with the lowest ring */
    for (int i = 0; i < d.count; i++)
        add(room, kf_sub(measured[i], ears), (kf_vec3){0}, KF_MAIN);
}

static void add_row(kf_room *room, int count, kf_vec3 start, kf_vec3 end, kf_vec3 normal)
{
    for (int i = 0; i < count; i++)
        add(room, kf_between(start, end, i / (count - 1.0)), normal, KF_MAIN);
}

/* Half of the lab's ring; the other half, with a sign of -1, is the same turned about the centre.
 */
static void add_lab_node(kf_room *room, const char *name, double sign)
{
    static const double side[] = {0.1038, 0.9142, 1.7247, 2.5351, 3.3455, 4.1560, 4.9664};
    static const double across[] = {2.3883, 1.5730, 0.7577, -0.0577, -0.8730, -1.6883};
    kf_node *node = kf_room_add_node(room, name, NULL);
    kf_text_copy(node->host, sizeof node->host, name);
    for (int i = 0; i < KF_COUNT(side); i++) {
        const double x = sign * 2.4945, y = sign > 0 ? side[i] : side[KF_COUNT(side) - 1 - i] + 0.7;
        add_row(room, 8, (kf_vec3){x, y, 2}, (kf_vec3){x, y + sign * 0.7, 2},
                (kf_vec3){-sign, 0, 0});
    }
    for (int i = 0; i < KF_COUNT(across); i++) {
        const double x = sign * across[i], y = sign > 0 ? 5.7125 : 0;
        add_row(room, 8, (kf_vec3){x, y, 2}, (kf_vec3){x - sign * 0.7, y, 2},
                (kf_vec3){0, -sign, 0});
    }
}

static void lab(kf_room *room, dimensions d)
{
    (void)d;
    add_lab_node(room, "node1", 1);
    add_lab_node(room, "node2", -1);
    add_row(room, 4, (kf_vec3){-1.223, 0, 0.2}, (kf_vec3){1.223, 0, 0.2}, (kf_vec3){0, 1, 0});
    room->centre = (kf_vec3){0, 5.7125 / 2, 2};
    set_rectangle(room, 2.4945, 0, 5.7125);
    use_wfs(room, 0.1, 3.3, 0);
    room->wfs.predelay = 7.585;
    room->defaults.law = KF_LAW_WONDER;
    room->defaults.prefilter = 0;
    kf_text_copy(room->controller.project_folder, PATH_MAX, "projects");
}

static const preset presets[] = {
    {"stereo", "L R", surround, .usual = {2, 2}},
    {"quad", "L R Ls Rs, on a square", quad, .usual = {4, 2}},
    {"pentagon", "5 on a circle, the first ahead", corner_ahead, .usual = {5, 2}},
    {"5.1", "L R C LFE Ls Rs", surround, .usual = {6, 2}},
    {"hexagon", "6 on a circle, a pair ahead", side_ahead, .usual = {6, 2}},
    {"7.1", "L R C LFE Lb Rb Ls Rs", surround, .usual = {8, 2}},
    {"octagon1", "8 on a circle, a pair ahead", side_ahead, .usual = {8, 2}},
    {"octagon2", "8 on a circle, the first ahead", corner_ahead, .usual = {8, 2}},
    {"cube", "4 below and 4 above", cube, .usual = {8, 2}},
    {"dodecahedron1", "12 on its faces, one overhead", dodecahedron_on_face, .usual = {12, 2}},
    {"dodecahedron2", "12 on its faces, 4 at ear height", dodecahedron_on_edge, .usual = {12, 2}},
    {"7.1.4", "7.1 and 4 above", surround, .usual = {12, 2}},
    {"ring:N[:RADIUS]", "N on a circle (2 m), the first ahead", ring, {0, 2}, "radius"},
    {"line:N[:SPACING]", "N in a row (0.1 m apart), 2 m ahead", line, {0, 0.1}, "spacing"},
    {"iem-cube", "the dome of 24 in the IEM CUBE, Graz", iem_cube, .usual = {24, 0}},
    {"lab", "the 212 of the WFS lab at HAW Hamburg", lab, .usual = {212, 0}},
};

/* Sets *rest to what follows the word "ring" or "line". */
static const preset *find(const char *name, const char **rest)
{
    for (const preset *p = presets; p < presets + KF_COUNT(presets); p++) {
        const size_t stem = strcspn(p->name, ":");
        if (p->size_name && strncmp(name, p->name, stem) == 0) {
            const char *r = *rest = name + stem;
            if (!*r || *r == ':' ||
                (isdigit((unsigned char)r[*r == '-']) && !r[strspn(r, "-0123456789:.")]))
                return p;
        }
        const bool first_of_two = kf_text_stem(p->name) == stem - 1 && p->name[stem - 1] == '1' &&
                                  isalpha((unsigned char)*p->name);
        if (strcmp(name, p->name) == 0 ||
            (first_of_two && strlen(name) == stem - 1 && kf_text_starts_with(p->name, name)))
            return p;
    }
    return NULL;
}

static bool read_dimensions(const preset *p, const char *text, dimensions *d, kf_error *error)
{
    char copy[KF_MAX_TEXT], *size = copy;
    kf_text_copy(copy, sizeof copy, text + (*text == ':' || *text == '-'));
    const bool is_ring = p->build == ring;
    const kf_range counts = {is_ring ? 3 : 2, KF_MAX_SPEAKERS, true};
    const kf_range sizes = {is_ring ? 0.3 : 0.01, is_ring ? 100 : 4, false};
    double count = 0;
    if (!kf_number_read(strsep(&size, ":"), counts, &count, error))
        return kf_fail_in(error, "the N of %s", p->name);
    d->count = (int)count;
    return !size || kf_number_read(size, sizes, &d->size, error) ||
           kf_fail_in(error, "the %s", p->size_name);
}

bool kf_is_preset(const char *name)
{
    return find(name, &(const char *){""});
}

bool kf_read_preset(kf_room *room, const char *name, kf_error *error)
{
    const char *rest = "";
    const preset *p = find(name, &rest);
    if (!p)
        return kf_fail(error, "%s: no such preset; see klangfeld room presets", name);
    dimensions d = p->usual;
    if (p->size_name && !read_dimensions(p, rest, &d, error))
        return kf_fail_in(error, "%s", name);
    kf_text_copy(room->name, sizeof room->name, name);
    room->has_centre = true;
    room->defaults = (kf_defaults){.method = KF_VBAP, .law = KF_LAW_DELFT, .prefilter = 1};
    p->build(room, d);
    room->defaults.height = room->centre.z;
    return true;
}

bool kf_describe_preset(int index, const char **name, const char **summary)
{
    if (index >= KF_COUNT(presets))
        return false;
    *name = presets[index].name;
    *summary = presets[index].summary;
    return true;
}
