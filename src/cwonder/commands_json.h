/* The command table for the page, which takes its ranges, words and help from it. */
#pragma once

/* To be freed. */
char *kf_commands_json(void);
