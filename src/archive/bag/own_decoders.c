/* Reads the user's modules, and gathers the schema and the source that lie beside each. */
#include "archive/bag/own_decoders.h"

#include "archive/bag/layout.h"
#include "archive/identify.h"
#include "base/file.h"
#include "base/names.h"
#include "uvc/module.h"

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

/* The bag keeps the file at `path` as folder/NAME and the ending. */
static vt_status keep_file(vt_own_decoder *decoder, const char *path, const char *folder, const char *ending,
                           vt_error *error) {
    vt_own_file file = {0};
    vt_status status = vt_file_read(path, VT_UVC_MAX_MODULE_SIZE, &file.bytes, error);
    if (status == VT_OK && asprintf(&file.path, "%s%s%s", folder, decoder->name, ending) < 0) {
        file.path = NULL;
        status = VT_FAIL_MEMORY(error);
    }
    if (status == VT_OK && VT_PUSH(decoder->files, file)) return VT_OK;
    free(file.path);
    vt_buffer_free(&file.bytes);
    return status == VT_OK ? VT_FAIL_MEMORY(error) : status;
}

static vt_status keep_companions(vt_own_decoder *decoder, const char *module, size_t stem, vt_error *error) {
    static const struct {
        const char *folder, *ending;
    } companions[] = {
        {"", ".schema"}, {"", ".txt"}, {"source/own/", ".c"}, {"source/own/", ".h"}, {"source/own/", ".asm"}};
    vt_buffer path = {0};
    vt_status status = VT_OK;
    for (size_t i = 0; i < VT_COUNT(companions) && status == VT_OK; i++) {
        vt_buffer_truncate(&path, 0);
        vt_buffer_printf(&path, "%.*s%s", (int)stem, module, companions[i].ending);
        if (path.failed)
            status = VT_FAIL_MEMORY(error);
        else if (access(vt_buffer_text(&path), F_OK) == 0)
            status =
                keep_file(decoder, vt_buffer_text(&path), companions[i].folder, companions[i].ending, error);
    }
    vt_buffer_free(&path);
    return status;
}

/* Whether a bundled decoder has a file of that name, with any ending. Some file systems ignore case. */
static bool is_bundled_name(const char *name) {
    size_t length = strlen(name);
    for (size_t i = 0; vt_format_at(i); i++) {
        const vt_embedded *set = vt_format_at(i)->files;
        for (size_t k = 0; k < set->count; k++)
            if (strncasecmp(set->files[k].name, name, length) == 0 && set->files[k].name[length] == '.')
                return true;
    }
    return false;
}

static vt_status check_name(const vt_own_decoders *decoders, const char *module, vt_error *error) {
    const vt_own_decoder *decoder = &decoders->items[decoders->count - 1];
    if (!vt_is_decoder_name(decoder->name))
        return VT_FAIL(
            error, VT_REFUSED,
            "%s: a decoder's name may have ASCII letters, digits, '_', '-' and '.' alone; rename it", module);
    if (is_bundled_name(decoder->name))
        return VT_FAIL(error, VT_REFUSED, "%s: the name '%s' belongs to a bundled decoder or view; rename it",
                       module, decoder->name);
    vt_bytes bits = vt_buffer_bytes(&decoder->files.items[0].bytes);
    for (const vt_own_decoder *other = decoders->items; other < decoder; other++) {
        vt_bytes others = vt_buffer_bytes(&other->files.items[0].bytes);
        bool is_same = strcmp(other->name, decoder->name) == 0 && vt_same_bytes(others, bits);
        if (!is_same && strcasecmp(other->name, decoder->name) == 0)
            return VT_FAIL(error, VT_REFUSED, "%s: another decoder is called '%s' too; rename one", module,
                           other->name);
    }
    return VT_OK;
}

vt_status vt_check_module_path(const char *path, vt_error *error) {
    if (!vt_has_extension(path, "c") && !vt_has_extension(path, "asm") && !vt_has_extension(path, "wasm"))
        return VT_OK;
    return VT_FAIL(error, VT_REFUSED, "%s: is not a module yet; make one with `vitrine build %s -o %.*s.uvc`",
                   path, path, (int)(strrchr(path, '.') - path), path);
}

static vt_status load(vt_own_decoders *decoders, const vt_own_module *given, vt_uvc_engine engine,
                      vt_error *error) {
    const char *module = given->path, *name = vt_base_name(module);
    const char *dot = strrchr(name, '.'), *end = dot ? dot : name + strlen(name);
    if (vt_check_module_path(module, error) != VT_OK) return VT_REFUSED;
    if (strchr(module, '*') && access(module, F_OK) != 0)
        return VT_FAIL(error, VT_REFUSED, "%s: no such module; a pattern comes first, as in '*.abc=abc.uvc'",
                       module);
    if (!VT_PUSH(*decoders, (vt_own_decoder){.pattern = given->pattern})) return VT_FAIL_MEMORY(error);
    vt_own_decoder *decoder = &decoders->items[decoders->count - 1];
    if (!(decoder->name = strndup(name, (size_t)(end - name)))) return VT_FAIL_MEMORY(error);
    vt_status status = keep_file(decoder, module, "", ".uvc", error);
    if (status == VT_OK) status = check_name(decoders, module, error);
    if (status != VT_OK) return status;
    status = vt_uvc_load(vt_buffer_bytes(&decoder->files.items[0].bytes), engine, &decoder->program, error);
    if (status == VT_OK) return keep_companions(decoder, module, (size_t)(end - module), error);
    decoder->program = NULL;
    vt_error_prefix(error, "%s", module);
    return status;
}

vt_status vt_own_decoders_load(vt_own_decoders *decoders, const vt_bag_options *options, vt_error *error) {
    enum { MOST = 200 }; /* which leaves a bag room for the bundled ones */
    if (options->decoder_count > MOST)
        return VT_FAIL(error, VT_REFUSED, "more than the limit of %d decoders", MOST);
    vt_status status = VT_OK;
    for (size_t i = 0; i < options->decoder_count && status == VT_OK; i++)
        status = load(decoders, &options->decoders[i], options->engine, error);
    return status;
}

void vt_own_decoders_free(vt_own_decoders *decoders) {
    for (size_t i = 0; i < decoders->count; i++) {
        vt_own_decoder *decoder = &decoders->items[i];
        for (size_t k = 0; k < decoder->files.count; k++) {
            free(decoder->files.items[k].path);
            vt_buffer_free(&decoder->files.items[k].bytes);
        }
        free(decoder->files.items);
        if (decoder->program) vt_uvc_free(decoder->program);
        free(decoder->name);
    }
    free(decoders->items);
}

const vt_own_decoder *vt_own_decoder_for(const vt_own_decoders *decoders, const char *path) {
    for (size_t i = 0; i < decoders->count; i++) {
        const char *pattern = decoders->items[i].pattern;
        if (pattern && fnmatch(pattern, strchr(pattern, '/') ? path : vt_base_name(path), FNM_CASEFOLD) == 0)
            return &decoders->items[i];
    }
    return NULL;
}

const vt_own_decoder *vt_own_decoder_named(const vt_own_decoders *decoders, const char *name) {
    for (size_t i = 0; i < decoders->count; i++)
        if (strcmp(decoders->items[i].name, name) == 0) return &decoders->items[i];
    return NULL;
}
