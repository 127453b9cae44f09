#include "twonder/meters.h"

enum { PER_FRAME = 255 }; /* values that fit into one Ethernet frame */

static void put_levels(kf_process *process, kf_buffer *out)
{
    kf_command command;
    for (int first = 0; first < process->output_count; first += PER_FRAME) {
        kf_command_init(&command, KF_LINK_LEVELS, 0, &(double){first}, 1);
        for (int i = first; i < KF_MIN(first + PER_FRAME, process->output_count); i++)
            command.values[command.count++] = atomic_exchange(&process->peaks[i], 0);
        kf_put_command(out, &command, KF_FLOATS);
    }
}

static void put_speakers(const kf_speaker *speakers, int count, kf_buffer *out)
{
    kf_command command;
    for (int first = 0; first < count; first += PER_FRAME / 3) {
        kf_command_init(&command, KF_LINK_SPEAKERS, 0, &(double){first}, 1);
        for (int i = first; i < KF_MIN(first + PER_FRAME / 3, count); i++) {
            command.values[command.count++] = speakers[i].position.x;
            command.values[command.count++] = speakers[i].position.y;
            command.values[command.count++] = speakers[i].position.z;
        }
        kf_put_command(out, &command, KF_FLOATS);
    }
}

void kf_meters_report(const kf_mirror *mirror, int wants, kf_buffer *out)
{
    if (wants & KF_WANTS_SPEAKERS)
        put_speakers(mirror->room->speakers + mirror->first_output, mirror->outputs, out);
    if (!mirror->audio)
        return;
    mirror->audio->process.metering = wants & KF_WANTS_LEVELS;
    if (wants & KF_WANTS_LEVELS)
        put_levels(&mirror->audio->process, out);
}
