/* Time in seconds. */
#pragma once

/* A clock that never steps; its zero differs from host to host. */
double kf_now(void);

/* Since 1970, by the calendar. */
double kf_wall_time(void);
