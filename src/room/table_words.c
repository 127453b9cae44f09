#include "room/table_words.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

enum { WORD = 32 };

// clang-format off
static const char *const names[KF_COLUMN_KINDS] = {
    "", "x posx xpos", "y posy ypos", "z posz zpos height",
    "azimuth azimut azim azi az", "elevation elev ele el", "distance dist radius r",
    "nx normalx", "ny normaly", "nz normalz", "gain trim level", "delay",
    "channel chan ch output out patch kanal",
    "index idx id no nr number n ls speaker spk loudspeaker",
    "subwoofer sub lfe issubwoofer", "role type"};

static const struct { const char *words; int axis; double sign; } directions[] = {
    {"right rightwards", 0, 1}, {"left leftwards", 0, -1},
    {"front forward forwards ahead", 1, 1}, {"back rear backward backwards", 1, -1},
    {"up upward upwards", 2, 1}, {"down downward downwards", 2, -1}};

static const struct { const char *words; char measures; double size; } units[] = {
    {"m metre metres meter meters", 'l', 1},
    {"cm centimetres centimeters", 'l', 0.01}, {"mm millimetres millimeters", 'l', 0.001},
    {"ft feet", 'l', 0.3048}, {"inch inches", 'l', 0.0254},
    {"deg degree degrees grad", 'a', 1}, {"rad radian radians", 'a', 180 / M_PI},
    {"s sec seconds", 't', 1}, {"ms msec milliseconds", 't', 0.001}, {"db", 'g', 1}};

/* Length, angle, gain or time, by kind of column. */
static const char measures[KF_COLUMN_KINDS + 1] = "-lllaal---gt----";
// clang-format on

static const char *const fillers = "is are to the towards points pointing axis positive in of pos "
                                   "position coordinate coord";
static const char *const turns = "cw clockwise ccw anticlockwise counterclockwise anti counter";

bool kf_word_among(const char *word, const char *list)
{
    for (const size_t length = strlen(word); *list; list += *list == ' ') {
        const size_t own = strcspn(list, " ");
        if (own == length && strncasecmp(word, list, own) == 0)
            return true;
        list += own;
    }
    return false;
}

/* Copies the next run of letters, and returns where it starts; NULL at the end. */
static const char *next_word(const char **text, char word[WORD])
{
    const char *start = *text;
    while (*start && !isalpha((unsigned char)*start))
        start++;
    int length = 0;
    for (*text = start; isalpha((unsigned char)**text); ++*text)
        if (length < WORD - 1)
            word[length++] = (char)tolower((unsigned char)**text);
    word[length] = '\0';
    return length ? start : NULL;
}

static int find_direction(const char *word)
{
    for (int i = 0; i < KF_COUNT(directions); i++)
        if (kf_word_among(word, directions[i].words))
            return i;
    return -1;
}

static double find_unit(const char *word, char measure)
{
    for (int i = 0; i < KF_COUNT(units); i++)
        if (units[i].measures == measure && kf_word_among(word, units[i].words))
            return units[i].size;
    return 0;
}

static kf_column_kind find_kind(const char *word)
{
    for (int kind = 1; kind < KF_COLUMN_KINDS; kind++)
        if (kf_word_among(word, names[kind]))
            return kind;
    return KF_COLUMN_OTHER;
}

kf_column kf_column_read(const char *heading)
{
    kf_column column = {.sign = 1};
    char word[WORD];
    bool normal = false, counts = false;
    while (!column.kind && next_word(&heading, word)) {
        const int direction = find_direction(word);
        if (strcmp(word, "normal") == 0)
            normal = true;
        else if (find_kind(word) == KF_COLUMN_INDEX) /* "speaker" may lead on to "x" */
            counts = true;
        else if (direction >= 0) {
            column.kind = KF_COLUMN_X + directions[direction].axis;
            column.sign = directions[direction].sign;
        } else if (!(column.kind = find_kind(word)) && !kf_word_among(word, fillers))
            return column;
    }
    if (!column.kind && counts)
        column.kind = KF_COLUMN_INDEX;
    if (normal)
        column.kind = column.kind >= KF_COLUMN_X && column.kind <= KF_COLUMN_Z
                          ? column.kind - KF_COLUMN_X + KF_COLUMN_NORMAL_X
                          : KF_COLUMN_OTHER;
    const char measure = measures[column.kind];
    column.unit = strcmp(word, "trim") == 0;
    while (measure != '-' && next_word(&heading, word)) {
        if (find_unit(word, measure) != 0)
            column.unit = find_unit(word, measure);
        else if (measure == 'l' && strcmp(word, "in") == 0 && column.unit == 0)
            column.unit = find_unit("inch", 'l'); /* unless a unit follows */
        else if (measure == 'g' && kf_word_among(word, "linear lin factor"))
            column.linear = true, column.unit = 1;
        else if (find_direction(word) < 0 && !kf_word_among(word, fillers) &&
                 !kf_word_among(word, turns) && !kf_word_among(word, "angle trim"))
            kf_text_copy(column.strange, sizeof column.strange, word);
    }
    return column;
}

/* Notes where an axis points, or for axis 3 to which side azimuth grows. `rest` is the text that
 * follows, which may make it "left to right" or "left/right". */
static bool state_axis(kf_conventions *c, int axis, double sign, int direction, const char *rest,
                       kf_error *error)
{
    const int along = directions[direction].axis;
    char word[WORD];
    const bool to = next_word(&rest, word) && strcmp(word, "to") == 0;
    if (to)
        next_word(&rest, word);
    if (find_direction(word) == (direction ^ 1)) {
        if (!to)
            return axis == along || kf_fail(error, "names two directions for one axis: keep the "
                                                   "one in which it grows");
        sign = -sign;
    }
    sign *= directions[direction].sign;
    if (axis == 3) {
        c->clockwise |= along == 0 && sign > 0;
        return true;
    }
    const kf_vec3 way = {along == 0 ? sign : 0, along == 1 ? sign : 0, along == 2 ? sign : 0};
    if (kf_length(c->axes[axis]) > 0 && !kf_same(c->axes[axis], way))
        return kf_fail(error, "gives %c a second direction", 'x' + axis);
    c->axes[axis] = way;
    return true;
}

static void note_word(kf_conventions *c, const char *word, const char *before, bool bracketed)
{
    c->names_iem |= strcmp(word, "iem") == 0;
    c->names_cube |= strcmp(word, "cube") == 0;
    c->clockwise |= kf_word_among(word, "cw clockwise") &&
                    !kf_word_among(before, "anti counter numbered numbering ordered order");
    if (!bracketed && !kf_word_among(before, "in unit units"))
        return;
    if (find_unit(word, 'l') != 0)
        c->length = find_unit(word, 'l');
    if (find_unit(word, 'a') != 0)
        c->angle = find_unit(word, 'a');
}

bool kf_conventions_read(kf_conventions *c, const char *line, kf_error *error)
{
    char word[WORD], before[WORD] = "";
    int axis = -1, direction = -1;
    double sign = 1;
    const char *rest = line, *gap = line;
    for (const char *at; (at = next_word(&rest, word)); gap = rest) {
        const char *lead = at > line ? at - 1 : " ";
        if (memchr(gap, ',', at - gap) || memchr(gap, ';', at - gap) || memchr(gap, '\t', at - gap))
            axis = direction = -1;
        note_word(c, word, before, strchr("[(", *lead));
        const kf_column_kind kind = find_kind(word);
        if (kf_word_among(word, "x y z") || kind == KF_COLUMN_AZIMUTH) {
            axis = kind == KF_COLUMN_AZIMUTH ? 3 : *word - 'x';
            sign = (*lead == '-' && at - 1 != gap) || (*lead == '-' && at - 1 == line) ? -1 : 1;
            sign = strcmp(before, "negative") == 0 ? -1 : sign;
        } else if (find_direction(word) >= 0)
            direction = find_direction(word);
        else if (!kf_word_among(word, fillers) && find_unit(word, 'l') + find_unit(word, 'a') == 0)
            axis = strcmp(word, "grows") == 0 ? axis : -1, direction = -1;
        if (axis >= 0 && direction >= 0) {
            if (!state_axis(c, axis, sign, direction, rest, error))
                return false;
            axis = direction = -1;
        }
        kf_text_copy(before, sizeof before, word);
    }
    return true;
}

bool kf_conventions_settle(kf_conventions *c, kf_vec3 first, kf_error *error)
{
    static const kf_vec3 own[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    /* The CUBE's first loudspeaker is its front centre, which shows where the table has "front". */
    const bool cube = c->names_iem && c->names_cube && fabs(first.y) < 0.05 * first.x &&
                      kf_length(c->axes[0]) + kf_length(c->axes[1]) == 0;
    for (int i = 0; i < 3; i++)
        if (kf_length(c->axes[i]) == 0)
            c->axes[i] = own[cube && i < 2 ? 1 - i : i];
    return kf_dot(kf_cross(c->axes[0], c->axes[1]), c->axes[2]) != 0 ||
           kf_fail(error, "the axes are unclear: state all, as in \"# x front, y left, z up\"");
}
