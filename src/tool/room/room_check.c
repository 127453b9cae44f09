/* klangfeld room check: a room's figures, and what looks wrong with it. */
#include <stdio.h>
#include <stdlib.h>

#include "room/rows.h"
#include "room/survey.h"
#include "tool/common/room_operand.h"
#include "tool/room/room_commands.h"

static void print_rows(const kf_room *room)
{
    kf_rows *rows = kf_rows_find(room);
    for (int r = 0; r < rows->count; r++) {
        double low = INFINITY, high = -INFINITY;
        for (int i = 0; i < room->speaker_count; i++) {
            if (rows->seats[i].row == r) {
                low = fmin(low, room->speakers[i].position.z);
                high = fmax(high, room->speakers[i].position.z);
            }
        }
        printf("row        %d loudspeakers %.3f m apart, at z %.3f to %.3f; aliasing %.0f Hz\n",
               rows->sizes[r], rows->spacings[r], low, high,
               kf_aliasing_frequency(room, rows->spacings[r]));
    }
    free(rows);
}

static void print_figures(const kf_room *room, double reach)
{
    if (*room->name)
        printf("name       %s\n", room->name);
    printf("outputs    %d: %d main, %d subwoofer, %d unused\n", room->speaker_count,
           kf_room_count(room, KF_MAIN), kf_room_count(room, KF_SUBWOOFER),
           kf_room_count(room, KF_UNUSED));
    for (const kf_node *n = room->nodes; n < room->nodes + room->node_count; n++)
        if (n->count)
            printf("node       %s on %s: outputs %d-%d\n", n->name, n->host, n->first + 1,
                   n->first + n->count);
        else
            printf("node       %s on %s: no outputs\n", n->name, n->host);
    const kf_box box = kf_room_extent(room);
    const kf_vec3 size = kf_sub(box.high, box.low), c = room->centre;
    printf("extent     %.3f x %.3f x %.3f m: x %.3f to %.3f, y %.3f to %.3f, z %.3f to %.3f\n",
           size.x, size.y, size.z, box.low.x, box.high.x, box.low.y, box.high.y, box.low.z,
           box.high.z);
    printf("centre     %.3f, %.3f, %.3f\n", c.x, c.y, c.z);
    printf("method     %s\n", kf_method_names[room->defaults.method]);
    const kf_spacing spacing = kf_room_spacing(room);
    if (spacing.median > 0) {
        printf("spacing    %.3f m (median; %.3f to %.3f)\n", spacing.median, spacing.least,
               spacing.most);
        printf("aliasing   %.0f Hz\n", kf_aliasing_frequency(room, spacing.median));
    }
    if (room->defaults.method == KF_WFS)
        print_rows(room);
    printf("pre-delay  %.3f m (%.1f ms) needed for any source in the room; it has %.3f m\n", reach,
           1000 * reach / room->speed_of_sound, room->wfs.predelay);
}

static bool is_doubled(const kf_room *room, int speaker)
{
    return kf_doubled_with(room, speaker) >= 0;
}

/* One line, with runs of numbers such as "1-8, 12". */
static void warn(const kf_room *room, bool (*suspect)(const kf_room *, int), const char *what)
{
    int runs = 0;
    for (int i = 0; i < room->speaker_count; i++) {
        if (!suspect(room, i))
            continue;
        if (runs++ == 0)
            printf("warning: %s: ", what);
        printf("%s%d", runs > 1 ? ", " : "", i + 1);
        const int first = i;
        while (i + 1 < room->speaker_count && suspect(room, i + 1))
            i++;
        if (i > first)
            printf("-%d", i + 1);
    }
    if (runs)
        putchar('\n');
}

int kf_room_check_main(int argc, char **argv)
{
    const char *centre = NULL;
    const kf_option options[] = {KF_CENTRE_OPTION(&centre)};
    kf_room *room = kf_room_operand(
        (kf_usage){"klangfeld room check", "[OPTION]... ROOM",
                   "Prints a room's figures, and warns of likely mistakes.",
                   "klangfeld room check config/lab", options, .option_count = KF_COUNT(options)},
        &centre, argc, argv);
    const double reach = kf_room_reach(room), focus = fmin(room->wfs.focus_limit, reach);
    print_figures(room, reach);
    if (room->wfs.predelay < focus)
        printf("warning: the pre-delay is less than the %.3f m that the focus limit needs\n",
               focus);
    warn(room, is_doubled, "doubled loudspeakers, each in the place of an earlier one");
    warn(room, kf_faces_outwards, "normals that point outwards");
    kf_room_free(room);
    return EXIT_SUCCESS;
}
