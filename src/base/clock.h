/* Time in seconds. */
#pragma once

/* A clock that never steps; its zero differs from host to host. */
double kf_now(void);

/* Since 1970, by the calendar. */
double kf_wall_time(void);

/* Keeps *lead at another clock's reading less kf_now's, and returns it. It changes only when it is
 * more than 10 microseconds off, so that equal times stay equal when they are converted. */
double kf_clock_lead(double *lead, double (*other)(void));
