/* All that turns into commands, through to the scene. */
#include <stdlib.h>
#include <string.h>

#include "osc/reader.h"
#include "scene/project.h"
#include "scene/score.h"
#include "targets.h"
#include "tool/dbap/dbap_files.h"

typedef struct {
    kf_scene *scene;
    double time;
} stage;

/* Recordings and the saved state depend on the text of a command reading back as itself. */
static void apply(kf_scene *scene, const kf_command *command)
{
    if (kf_specs[command->op].store == KF_STORE_NOTHING ||
        (kf_op_on_source(command->op) && command->id >= FUZZ_SOURCES))
        return;
    kf_scene_apply(scene, command);
    fuzz_check_scene(scene, command->time);
    kf_buffer line = {0};
    kf_command again;
    kf_error error;
    kf_command_format(command, &line);
    fuzz_require(kf_command_parse_line(&again, line.bytes, FUZZ_SOURCES, &error), error.text);
    bool same = again.id == command->id && again.count == command->count &&
                again.duration == command->duration && strcmp(again.text, command->text) == 0;
    for (int i = 0; same && i < again.count; i++)
        same = again.values[i] == command->values[i];
    fuzz_require(same, "a command reads back exactly");
    free(line.bytes);
}

static void on_message(void *context, const kf_message *message)
{
    stage *s = context;
    kf_command command;
    if (!kf_message_parse(message, FUZZ_SOURCES, &command, &(kf_error){0}))
        return;
    command.time = s->time += command.delay + 0.1;
    apply(s->scene, &command);
}

void fuzz_osc(const char *bytes, size_t size)
{
    kf_packet_read(bytes, size, on_message, &(stage){fuzz_fresh_scene(), 0});
}

void fuzz_score(const char *bytes, size_t size)
{
    (void)bytes, (void)size;
    kf_score *score = kf_score_load(FUZZ_FILE, &(kf_error){0});
    if (!score)
        return;
    kf_scene *scene = fuzz_fresh_scene();
    for (int i = 0; i < score->count; i++) {
        kf_command command;
        kf_score_command(score, i, &command);
        apply(scene, &command);
    }
    kf_score_free(score);
}

static void check_save(const kf_project *project)
{
    kf_buffer text = {0};
    kf_error error;
    kf_project_format(project, &text);
    kf_project *again = kf_project_parse("saved", text.bytes, text.size, &error);
    fuzz_require(again, error.text);
    kf_project_free(again);
    free(text.bytes);
}

void fuzz_project(const char *bytes, size_t size)
{
    (void)bytes, (void)size;
    kf_error error;
    kf_project *project = kf_project_load(FUZZ_FILE, &error);
    if (!project)
        return;
    kf_scene *scene = fuzz_fresh_scene();
    fuzz_require(kf_project_recall(project, KF_SCENARIO, scene, &error), error.text);
    fuzz_check_scene(scene, 0);
    kf_project_take(project, KF_SCENARIO, "", scene, 0, NULL);
    kf_project_copy(project, 1, 2, NULL);
    kf_project_take(project, 1, "one", scene, 0, NULL);
    kf_project_rename(project, 2, "two", NULL);
    kf_project_delete(project, 3, NULL);
    check_save(project);
    kf_buffer dump = {0};
    kf_project_dump(project, scene, 0, &dump);
    free(dump.bytes);
    kf_project_free(project);
}

void fuzz_dbap(const char *bytes, size_t size)
{
    (void)bytes, (void)size;
    kf_buffer commands = {0};
    kf_error error;
    kf_dbap_read_sources(FUZZ_FILE, &commands, &error);
    kf_dbap_read_weights(FUZZ_FILE, &commands, &error);
    kf_command command;
    for (char *rest = commands.bytes; rest && *rest;)
        fuzz_require(kf_command_parse_line(&command, strsep(&rest, "\n"), KF_MAX_SOURCES, &error),
                     error.text);
    free(commands.bytes);
}
