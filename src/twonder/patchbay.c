#include "twonder/patchbay.h"

#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"

/* Seconds. A connection takes JACK a period, and messages must not wait for hundreds of those. */
static const double time_slice = 0.004, look_delay = 0.05, longest_scan = 0.1;
/* A server that stops cuts connections first, so a cut counts only once the server has outlived it.
 */
static const double settling_time = 1;

static char *copy(const char *name)
{
    return kf_duplicate(name, strlen(name) + 1, 1);
}

static kf_patch *add(kf_patches *list, const char *from, const char *to)
{
    list->patches = kf_grow(list->patches, list->count, sizeof *list->patches);
    list->patches[list->count] = (kf_patch){.from = copy(from), .to = copy(to)};
    return &list->patches[list->count++];
}

static void drop(kf_patches *list, int index)
{
    kf_patch *gap = &list->patches[index];
    free(gap->from);
    free(gap->to);
    memmove(gap, &list->patches[--list->count], sizeof *gap); /* the last may be the gap itself */
}

static void clear(kf_patches *list)
{
    for (int i = 0; i < list->count; i++) {
        free(list->patches[i].from);
        free(list->patches[i].to);
    }
    free(list->patches);
    *list = (kf_patches){0};
}

static char *port_name(const char *client, const char *first, int index)
{
    kf_buffer name = {0};
    const int stem = (int)kf_text_stem(first);
    if (!strchr(first, ':'))
        kf_buffer_print(&name, "%s:", client);
    if (index == 0)
        kf_buffer_print(&name, "%s", first);
    else
        kf_buffer_print(&name, "%.*s%0*lu", stem, first, (int)strlen(first + stem),
                        strtoul(first + stem, NULL, 10) + index);
    return name.bytes;
}

void kf_patchbay_add(kf_patchbay *bay, const kf_node *node, const char *client_name)
{
    for (const kf_cable *cable = node->cables; cable < node->cables + node->cable_count; cable++) {
        for (int i = 0; i < cable->count; i++) {
            char *from = port_name(client_name, cable->from, i),
                 *to = port_name(client_name, cable->to, i);
            add(&bay->wanted, from, to)->lasting = true;
            free(from);
            free(to);
        }
    }
}

static bool scan_ports(kf_patches *found, jack_client_t *client, jack_port_t *const *ports,
                       int count, bool inputs, double until)
{
    for (int i = 0; i < count; i++) {
        if (kf_now() > until)
            return false;
        const char **others = jack_port_get_all_connections(client, ports[i]),
                   *own = jack_port_name(ports[i]);
        for (int k = 0; others && others[k]; k++)
            add(found, inputs ? others[k] : own, inputs ? own : others[k]);
        jack_free((void *)others);
    }
    return true;
}

/* While the server hangs in a change, libjack sleeps for a period at each port; then this gives up.
 */
static bool remember(kf_patchbay *bay, const kf_audio *audio, bool settled)
{
    const kf_process *p = &audio->process;
    kf_patches found = {0};
    const double until = kf_now() + longest_scan + 2 * kf_audio_period(audio);
    const bool whole = scan_ports(&found, p->client, p->inputs, p->input_count, true, until) &&
                       scan_ports(&found, p->client, p->outputs, p->output_count, false, until);
    if (whole && !audio->lost && (settled || found.count >= bay->present.count)) {
        clear(&bay->present);
        bay->present = found;
    } else {
        clear(&found);
    }
    return whole;
}

static void connect_some(kf_patchbay *bay, jack_client_t *client, double until)
{
    while (bay->next < bay->wanted.count && kf_now() < until) {
        kf_patch *patch = &bay->wanted.patches[bay->next];
        const jack_port_t *from = jack_port_by_name(client, patch->from);
        if (!from || !jack_port_by_name(client, patch->to)) {
            patch->made = false;
        } else if (!patch->made) {
            patch->made = jack_port_connected_to(from, patch->to) ||
                          jack_connect(client, patch->from, patch->to) == 0;
            if (patch->made && !patch->lasting)
                add(&bay->present, patch->from, patch->to);
        }
        if (patch->made && !patch->lasting)
            drop(&bay->wanted, bay->next);
        else
            bay->next++;
    }
}

double kf_patchbay_run(kf_patchbay *bay, const kf_audio *audio, double now)
{
    if (bay->graph_changes != audio->graph_changes) {
        bay->graph_changes = audio->graph_changes;
        bay->look_at = fmin(bay->look_at, now + look_delay);
        bay->settled_at = now + settling_time;
    }
    /* Once more when all has settled: a port can be connected only after its client has started. */
    if (now >= fmin(bay->look_at, bay->settled_at) && bay->next >= bay->wanted.count) {
        const bool done = remember(bay, audio, now >= bay->settled_at);
        *(now >= bay->look_at ? &bay->look_at : &bay->settled_at) =
            done ? INFINITY : kf_now() + settling_time;
        bay->next = 0;
    }
    connect_some(bay, audio->process.client, now + time_slice);
    return bay->next < bay->wanted.count ? now : fmin(bay->look_at, bay->settled_at);
}

void kf_patchbay_restart(kf_patchbay *bay)
{
    for (int i = 0; i < bay->present.count; i++)
        add(&bay->wanted, bay->present.patches[i].from, bay->present.patches[i].to);
    for (int i = 0; i < bay->wanted.count; i++)
        bay->wanted.patches[i].made = false;
    clear(&bay->present);
    *bay = (kf_patchbay){.wanted = bay->wanted};
}

void kf_patchbay_free(kf_patchbay *bay)
{
    clear(&bay->wanted);
    clear(&bay->present);
}
