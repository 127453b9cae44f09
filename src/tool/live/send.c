/* klangfeld send: one message from the command line. */
#include <ctype.h>
#include <lo/lo.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/maths.h"
#include "base/text.h"
#include "tool/common/remote.h"
#include "tool/tool.h"

/* Whether the table has text at this place, so that a name such as 1.50 is not sent as a number. */
static bool is_text(const char *address, int index)
{
    for (kf_op op = 0; op < KF_OP_COUNT; op++)
        if (index < KF_MAX_ARGS && kf_address_is(address, op) &&
            kf_specs[op].args[index].kind == KF_ARG_TEXT)
            return true;
    return false;
}

/* In the plainest type that loses nothing, since the message may be passed on to any client. */
static void add_word(lo_message message, const char *word, bool text)
{
    double number = 0;
    const bool padded = word[0] == '0' && isdigit((unsigned char)word[1]);
    if (text || padded || !kf_number_parse(word, &number))
        lo_message_add_string(message, word);
    else if (!strpbrk(word, ".eE") && fabs(number) <= INT32_MAX)
        lo_message_add_int32(message, (int32_t)number);
    else if (kf_number_from_float((float)number) == number)
        lo_message_add_float(message, (float)number);
    else
        lo_message_add_double(message, number);
}

static void put_words(kf_buffer *buffer, const kf_words *words)
{
    const char *address = words->words[0];
    lo_message message = lo_message_new();
    for (int i = 1; i < words->count; i++)
        add_word(message, words->words[i], is_text(address, i - 1));
    size_t size = 0;
    char *bytes = lo_message_serialise(message, address, NULL, &size);
    kf_buffer_append(buffer, &(uint32_t){htonl(size)}, sizeof(uint32_t));
    kf_buffer_append(buffer, bytes, size);
    free(bytes);
    lo_message_free(message);
}

/* As one word of a score. */
static void print_text(const char *text)
{
    if (*text && !strpbrk(text, KF_WHITE_SPACE "\"\\#")) {
        fputs(text, stdout);
        return;
    }
    putchar('"');
    for (; *text; text++)
        printf("%s%c", strchr("\"\\", *text) ? "\\" : "", *text);
    putchar('"');
}

static void print_message(void *context, const kf_message *message)
{
    (void)context;
    fputs(message->address, stdout);
    for (int i = 0; i < message->count; i++) {
        const kf_value value = message->values[i];
        putchar(' ');
        print_text(value.text ? value.text : kf_number_format(value.number).text);
    }
    putchar('\n');
}

int kf_send_main(int argc, char **argv)
{
    kf_remote remote = KF_REMOTE_DEFAULTS;
    kf_words words = {0};
    const kf_option options[] = {KF_REMOTE_OPTIONS(&remote)};
    const kf_usage usage = {"klangfeld send",
                            "[OPTION]... ADDRESS [ARGUMENT]...",
                            "Sends one OSC message to the controller, and prints the answers and "
                            "then \"ok\".\nExits with 1 if it is refused or no reply comes.",
                            "klangfeld send /source/position3D 0 1.5 -2 2",
                            options,
                            KF_COUNT(options),
                            &words,
                            .min_operands = 1,
                            .max_operands = KF_MAX_WORDS,
                            .options_first = true};
    kf_options_parse(&usage, argc, argv);
    if (words.words[0][0] != '/')
        kf_options_refuse(usage.name, "expected an address that starts with /, not '%s'",
                          words.words[0]);
    kf_buffer request = {0};
    put_words(&request, &words);
    kf_error error;
    const bool ok = kf_remote_open(&remote, &error) &&
                    kf_remote_ask(&remote, &request, print_message, NULL, &error);
    kf_remote_close(&remote);
    free(request.bytes);
    if (!ok)
        return kf_log_failure(&error);
    puts("ok");
    return EXIT_SUCCESS;
}
