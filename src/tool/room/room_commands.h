/* The subcommands of klangfeld room that have a file of their own. */
#pragma once

int kf_room_check_main(int argc, char **argv);
int kf_room_plot_main(int argc, char **argv);
int kf_room_presets_main(int argc, char **argv);
int kf_room_rate_main(int argc, char **argv);
