/* The subcommands of klangfeld measure, each in the file of its name. */
#pragma once

int kf_measure_field_main(int argc, char **argv);
int kf_measure_signal_main(int argc, char **argv);
int kf_measure_trims_main(int argc, char **argv);
