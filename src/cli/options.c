/* Parses a command's arguments from its table of options, and prints its help. */
#include "cli/cli.h"

#include "base/amounts.h"
#include "base/suggest.h"

#include <stdio.h>
#include <string.h>

static const char a_size[] = "a size such as 512M", an_engine[] = "reference, fast or native";

static int print_help(const cli_command *command, const cli_option *options) {
    printf("usage: vitrine %s %s\n\n%s\n\n", command->name, command->operands, command->summary);
    for (const cli_option *option = options; option->name; option++) {
        int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
        width += printf("--%s %s", option->name, option->value_name ? option->value_name : "");
        printf("%*s%s\n", width < 28 ? 28 - width : 1, "", option->help);
    }
    printf("  -h, --help                show this help\n\nexample: %s\n", command->example);
    return VT_OK;
}

bool cli_parse_engine(const char *text, vt_uvc_engine *engine) {
    for (*engine = VT_UVC_AUTO; *engine <= VT_UVC_NATIVE; ++*engine)
        if (strcmp(text, vt_uvc_engine_name(*engine)) == 0) return true;
    return false;
}

/* A machine checks its settings, but a mistake in these two kinds is better told before any file is read. */
static const char *store_setting(const cli_option *option, const char *value) {
    vt_uvc_engine engine = VT_UVC_AUTO;
    uint64_t size = 0;
    bool is_engine = value && strcmp(option->name, "engine") == 0;
    if (is_engine && strcmp(value, "uvc") != 0 && !cli_parse_engine(value, &engine)) return an_engine;
    if (value && strcmp(option->value_name, "SIZE") == 0 && !vt_parse_size(value, &size)) return a_size;
    return VT_PUSH(*(cli_settings *)option->target, (vt_setting){option->name, value}) ? NULL
                                                                                       : "fewer values";
}

/* Returns NULL, or what the option expects in place of this value. */
static const char *store(const cli_option *option, const char *value) {
    switch (option->kind) {
    case CLI_FLAG: *(bool *)option->target = true; return NULL;
    case CLI_TEXT: *(const char **)option->target = value; return NULL;
    case CLI_LIST: return VT_PUSH(*(cli_list *)option->target, value) ? NULL : "fewer values";
    case CLI_COUNT: return vt_parse_count(value, option->target) ? NULL : "a whole number from 1 up";
    case CLI_SIZE: return vt_parse_size(value, option->target) ? NULL : a_size;
    case CLI_ENGINE: return cli_parse_engine(value, option->target) ? NULL : an_engine;
    case CLI_SETTING: return store_setting(option, value);
    }
    return NULL;
}

/* Finds the option of --name, --name=value, -x or -xvalue, and the value if it is attached. */
static const cli_option *find(const cli_option *options, const char *argument, const char **value) {
    for (const cli_option *option = options; option->name; option++) {
        size_t length = strlen(option->name);
        if (!length && strcmp(argument, "--") != 0) continue;
        if (argument[1] == option->letter) {
            *value = argument[2] ? argument + 2 : NULL;
            return option;
        }
        if (argument[1] == '-' && strcspn(argument + 2, "=") == length &&
            strncmp(argument + 2, option->name, length) == 0) {
            *value = argument[2 + length] ? argument + 3 + length : NULL;
            return option;
        }
    }
    return NULL;
}

static int unknown_option(const cli_command *command, const cli_option *options, const char *argument) {
    const char *start = argument + strspn(argument, "-");
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    vt_suggestion suggestion = {.typed = name};
    for (const cli_option *option = options; option->name; option++)
        if (*option->name) vt_suggestion_offer(&suggestion, option->name);
    if (!suggestion.best) return cli_usage_error(command, "unknown option '%s'", argument);
    return cli_usage_error(command, "unknown option '%s'; did you mean --%s?", argument, suggestion.best);
}

/* Takes the option at argv[*at], and moves *at on if the next argument is its value. */
static int take_option(const cli_command *command, const cli_option *options, char **argv, int *at) {
    const char *argument = argv[*at], *value = NULL;
    if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0) return print_help(command, options);
    const cli_option *option = find(options, argument, &value);
    if (!option) return unknown_option(command, options, argument);
    bool is_flag = option->kind == CLI_FLAG || (option->kind == CLI_SETTING && !option->value_name);
    if (is_flag && value) return cli_usage_error(command, "--%s takes no value", option->name);
    if (!is_flag) {
        if (!value) value = argv[++*at];
        if (!value || (!*value && strcmp(option->value_name, "TEXT") != 0))
            return cli_usage_error(command, "%s needs a value: %s", argument, option->value_name);
    }
    const char *expected = store(option, value);
    return expected ? cli_usage_error(command, "--%s takes %s, not '%s'", option->name, expected, value)
                    : CLI_CONTINUE;
}

int cli_parse(const cli_command *command, const cli_option *options, int argc, char **argv, size_t least,
              size_t most, cli_list *operands) {
    const cli_option *rest = NULL;
    const char *none = NULL;
    bool options_ended = false;
    for (int at = 1; at < argc; at++) {
        const char *argument = argv[at];
        if (rest) {
            if (store(rest, argument)) return VT_LIMIT;
        } else if (options_ended || argument[0] != '-' || !argument[1]) {
            if (operands->count == most)
                return cli_usage_error(command, "one argument too many: '%s'", argument);
            if (!VT_PUSH(*operands, argument)) return VT_LIMIT;
        } else if (strcmp(argument, "--") == 0) {
            options_ended = true;
            if (operands->count) rest = find(options, argument, &none);
        } else {
            int status = take_option(command, options, argv, &at);
            if (status != CLI_CONTINUE) return status;
        }
    }
    return operands->count < least ? cli_usage_error(command, "an argument is missing") : CLI_CONTINUE;
}
