/* klangfeld room rate: how well each method does in a room. */
#include <stdio.h>
#include <stdlib.h>

#include "base/log.h"
#include "tool/common/room_operand.h"
#include "tool/room/rating.h"
#include "tool/room/room_commands.h"

typedef struct {
    const char *name;
    int first, end; /* rows */
} region;

typedef struct {
    double mean, low, high;
} summary;

/* The mean is over the solid angle in which there is sound. */
static summary summarise(const kf_rating *rating, int measure, region over)
{
    double sum = 0, area = 0, low = NAN, high = NAN;
    for (int row = over.first; row < over.end; row++)
        for (int column = 0; column < KF_RATING_COLUMNS; column++) {
            const double value = rating->values[measure][row][column];
            if (isnan(value))
                continue;
            const double weight = cos(kf_radians(kf_rating_elevation(row)));
            sum += weight * value;
            area += weight;
            low = fmin(low, value);
            high = fmax(high, value);
        }
    return (summary){area > 0 ? sum / area : NAN, low, high};
}

static void print_table(const kf_rating *ratings, int count)
{
    static const region regions[] = {{"all", 0, KF_RATING_ROWS},
                                     {"upper", KF_RATING_ROWS / 2, KF_RATING_ROWS},
                                     {"horizon", KF_HORIZON, KF_HORIZON + 1}};
    puts("                       energy, dB       |rV|          |rE|      error, deg\n"
         "method      over       mean  range   mean    min   mean    min   mean    max");
    for (const kf_rating *rating = ratings; rating < ratings + count; rating++)
        for (int r = 0; r < KF_COUNT(regions); r++) {
            summary s[KF_MEASURES];
            for (int m = 0; m < KF_MEASURES; m++)
                s[m] = summarise(rating, m, regions[r]);
            printf("%-11s %-8s %6.1f %6.1f %6.3f %6.3f %6.3f %6.3f %6.1f %6.1f\n",
                   kf_method_names[rating->method], regions[r].name,
                   round(10 * s[KF_ENERGY].mean) / 10 + 0.0, /* never "-0.0" */
                   s[KF_ENERGY].high - s[KF_ENERGY].low, s[KF_RV].mean, s[KF_RV].low, s[KF_RE].mean,
                   s[KF_RE].low, s[KF_DIRECTION_ERROR].mean, s[KF_DIRECTION_ERROR].high);
        }
}

static void print_csv(const kf_rating *ratings, int count)
{
    puts("method,azimuth,elevation,energy,rV,rE,error");
    for (const kf_rating *rating = ratings; rating < ratings + count; rating++)
        for (int row = 0; row <= KF_HORIZON; row++)
            for (int column = 0; column < KF_RATING_COLUMNS; column++) {
                printf("%s,%g,%g", kf_method_names[rating->method], kf_rating_azimuth(column),
                       kf_rating_elevation(row));
                for (int m = 0; m < KF_MEASURES; m++)
                    printf(",%.4f", rating->values[m][row][column]);
                putchar('\n');
            }
}

int kf_room_rate_main(int argc, char **argv)
{
    const char *path = NULL, *centre = NULL;
    kf_words settings = {0};
    bool csv = false;
    double distance = 0;
    const kf_option options[] = {
        {'o', "output", "FILE", "draw maps too, as .png or .svg", .text = &path},
        {0, "csv", NULL, "print every direction in place of the table", .flag = &csv},
        KF_SET_OPTION(&settings),
        {0, "distance", "METRES", "of the source (the loudspeakers'; for WFS, behind them)",
         .number = &distance, .min = 0.01, .max = 1000},
        KF_CENTRE_OPTION(&centre),
    };
    kf_room *room = kf_room_operand(
        (kf_usage){"klangfeld room rate", "[OPTION]... ROOM",
                   "Compares the methods by energy, rV, rE and direction error.",
                   "klangfeld room rate iem-cube --set \"/ambisonics/order 3\" -o cube.png",
                   options, .option_count = KF_COUNT(options)},
        &centre, argc, argv);
    kf_still still;
    kf_still_init(&still, room);
    kf_error error;
    kf_probe *probe = kf_still_set(&still, &settings, &error) ? kf_probe_new(room, &error) : NULL;
    kf_rating *ratings = kf_alloc(KF_METHOD_COUNT, sizeof *ratings);
    int count = 0;
    for (int method = 0; probe && method < KF_METHOD_COUNT; method++) {
        still.source.method = method;
        if (method != KF_WFS || room->defaults.method == KF_WFS)
            kf_rate(&ratings[count++], probe, &still, distance);
    }
    bool ok = probe && (!path || kf_rating_plot(ratings, count, room, path, &error));
    if (ok) {
        (csv ? print_csv : print_table)(ratings, count);
        ok = fflush(stdout) == 0 || kf_fail(&error, "cannot write to standard output");
    }
    free(ratings);
    kf_probe_free(probe);
    kf_room_free(room);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}
