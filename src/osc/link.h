/* The link: the render stream as our own controller and renderers speak it.
 *
 * A renderer sends /link/hello with a kf_report ten times a second. That connects it, shows that it
 * is alive, and asks for the time, which comes back as /link/clock.
 *
 * That answer also says whether somebody is watching the meters. The renderer then sends
 * /link/levels, and to a controller that does not know the room /link/speakers.
 *
 * Each datagram of the controller is a bundle that opens with /link/packet: a session, which is new
 * with every controller and connection, and a running number. A renderer drops what is out of
 * order, and after a gap asks for the state until /link/state announces it. Nothing else is ever
 * repeated, since the link carries state and not history.
 *
 * /link/time gives the commands after it two times on the controller's clock: when they are due,
 * and since when they hold, which is earlier for a glide that is under way. */
#pragma once

#include "osc/writer.h"

#define KF_HELLO_INTERVAL 0.1 /* seconds */
#define KF_LINK_TIMEOUT 1.0   /* seconds of silence after which the other end is lost */

enum { KF_WANTS_LEVELS = 1 << 0, KF_WANTS_SPEAKERS = 1 << 1 };

/* Doubles only, since it travels as a list. New members go at the end. */
typedef struct {
    double asked; /* the renderer's clock */
    double wants_state;
    double period;         /* seconds */
    double sample_rate;    /* 0 while it has no JACK server */
    double load, xruns;    /* JACK's; the load in percent */
    double offset;         /* of its clock from the controller's, in seconds */
    double first, count;   /* of its loudspeakers; the first is -1 if it does not know the room */
    double speakers, room; /* fingerprints of its loudspeakers, and of the room if it knows that */
} kf_report;

void kf_put_hello(kf_buffer *buffer, const char *name, const kf_report *report);
kf_report kf_report_of(const kf_command *hello);

/* The difference between two clocks, from questions and answers as in NTP. */
enum { KF_CLOCK_SAMPLES = 16 };

typedef struct {
    double low[KF_CLOCK_SAMPLES], high[KF_CLOCK_SAMPLES];
    size_t count;
    double offset; /* the other clock less ours, in seconds */
} kf_clock_offset;

/* We asked at `asked`, their clock showed `answered`, and we heard that at `heard`. */
void kf_clock_offset_add(kf_clock_offset *clock, double asked, double answered, double heard);
