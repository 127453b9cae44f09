#include "scene/score.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_file.h"

static const kf_range times = {0, 1e7, false};

static bool read_command(const char *text, kf_command *command, kf_error *error)
{
    char *line = kf_duplicate(text, strlen(text) + 1, 1), *rest = line;
    double time = 0;
    const bool ok = (kf_number_read(kf_text_next_word(&rest), times, &time, error) ||
                     kf_fail_in(error, "seconds")) &&
                    kf_command_parse_line(command, rest, KF_MAX_SOURCES, error) &&
                    (!(kf_specs[command->op].flags & (KF_NOTICE | KF_INTERNAL)) ||
                     kf_fail(error, "%s is no command for a score", kf_specs[command->op].address));
    free(line);
    if (ok) {
        command->time = time + command->delay;
        command->delay = 0;
    }
    return ok;
}

static bool add_line(kf_score *score, const char *text, int line, kf_error *error)
{
    text += strspn(text, KF_WHITE_SPACE);
    if (*text == '\0' || *text == '#')
        return true;
    kf_command command;
    if (!read_command(text, &command, error))
        return kf_fail_in(error, "%s:%d", score->path, line);
    score->cues = kf_grow(score->cues, score->count, sizeof *score->cues);
    score->cues[score->count++] = (kf_cue){command.time, text, line};
    if (kf_op_on_source(command.op))
        score->sources = KF_MAX(score->sources, command.id + 1);
    score->end = fmax(score->end, command.time + command.duration);
    return true;
}

static int by_time(const void *first, const void *second)
{
    const kf_cue *a = first, *b = second;
    return a->time == b->time ? a->line - b->line : a->time < b->time ? -1 : 1;
}

kf_score *kf_score_load(const char *path, kf_error *error)
{
    kf_score *score = kf_alloc(1, sizeof *score);
    score->path = kf_duplicate(path, strlen(path) + 1, 1);
    char *rest = score->text = kf_text_file_read(path, error);
    bool ok = rest;
    for (int line = 1; ok && rest; line++)
        ok = add_line(score, strsep(&rest, "\n"), line, error);
    if (!ok) {
        kf_score_free(score);
        return NULL;
    }
    if (score->count)
        qsort(score->cues, score->count, sizeof *score->cues, by_time);
    return score;
}

void kf_score_free(kf_score *score)
{
    if (!score)
        return;
    free(score->path);
    free(score->text);
    free(score->cues);
    free(score);
}

void kf_score_command(const kf_score *score, int index, kf_command *command)
{
    read_command(score->cues[index].text, command, NULL);
}

bool kf_score_blame(const kf_score *score, int index, kf_error *error)
{
    return kf_fail_in(error, "%s:%d", score->path, score->cues[index].line);
}
