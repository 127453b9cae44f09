/* The subcommands of klangfeld, each in the file of its name. */
#pragma once

int kf_bounce_main(int argc, char **argv);
int kf_decode_main(int argc, char **argv);
int kf_dbap_main(int argc, char **argv);
int kf_field_main(int argc, char **argv);
int kf_measure_main(int argc, char **argv);
int kf_monitor_main(int argc, char **argv);
int kf_play_main(int argc, char **argv);
int kf_record_main(int argc, char **argv);
int kf_room_main(int argc, char **argv);
int kf_send_main(int argc, char **argv);
int kf_status_main(int argc, char **argv);
