/* Tells sources, symbol files and object files apart, and opens each however it was saved. */
#include "modula/project/state.h"

#include "base/names.h"
#include "base/numbers.h"
#include "base/text.h"
#include "lilith/code/object.h"
#include "lilith/disk/text.h"

/* ---- Sources ---- */

/* Medos ends a line with 36C, and may fill a file's last word or sector with zeros. */
static vt_status decode(vt_bytes raw, vt_buffer *scratch, vt_buffer *text, vt_error *error) {
    vt_buffer_truncate(text, 0);
    if (vt_text_encoding_of(raw).unit > 1) return vt_text_decode(raw, text, error);
    while (raw.size && !raw.data[raw.size - 1]) raw.size--;
    if (!raw.size || !memchr(raw.data, VT_MEDOS_EOL, raw.size)) return vt_text_decode(raw, text, error);
    vt_buffer_truncate(scratch, 0);
    vt_buffer_append(scratch, raw.data, raw.size);
    for (size_t i = 0; i < scratch->size; i++)
        if (scratch->data[i] == VT_MEDOS_EOL) scratch->data[i] = '\n';
    return scratch->failed ? VT_FAIL_MEMORY(error) : vt_text_decode(vt_buffer_bytes(scratch), text, error);
}

bool vt_m2_is_source(vt_bytes file) {
    vt_buffer scratch = {0}, text = {0};
    bool is_source = decode(file, &scratch, &text, NULL) == VT_OK && text.size &&
                     vt_m2_begins_module(vt_buffer_bytes(&text));
    vt_buffer_free(&scratch);
    vt_buffer_free(&text);
    return is_source;
}

/* A file may prove to be the wrong one, so its mistakes are left for vt_m2_use to find again. */
static void parse_quietly(m2_compiler *c, m2_file *file) {
    m2_report *reports = c->reports;
    size_t errors = c->errors, warnings = c->warnings;
    c->reports = NULL;
    c->errors = c->warnings = 0;
    file->unit = vt_m2_parse(c, &file->text);
    file->has_mistakes = c->errors > 0;
    file->has_reports = c->errors || c->warnings;
    c->reports = reports;
    c->errors = errors;
    c->warnings = warnings;
}

static const char *open_source(m2_project *p, m2_file *file) {
    m2_compiler *c = &p->compiler;
    vt_error error;
    if (file->raw.bytes.size > M2_LARGEST_SOURCE)
        return vt_m2_format(c, "the source is larger than the limit of %d MiB", M2_LARGEST_SOURCE >> 20);
    if (decode(file->raw.bytes, &p->scratch, &p->text, &error) != VT_OK)
        return vt_m2_format(c, "%s", error.message);
    if (!p->text.size) return "the file is empty";
    file->text.bytes = vt_m2_keep(c, &p->text);
    parse_quietly(c, file);
    if (!file->unit) return NULL;
    file->module = file->unit->module.id.name;
    file->kind = file->unit->kind == M2_DEFINITION ? M2_DEF_FILE : M2_MOD_FILE;
    return NULL;
}

/* ---- Object files ---- */

/* Appends its offset, its number of names, its sizes and the names. If the arena ran out here, the reader
 * would leak. */
static vt_status index_module(void *context, const vt_object_module *module, vt_error *error) {
    vt_buffer *index = context;
    if (module->version != VT_OBJECT_VERSION)
        return VT_FAIL(error, VT_REFUSED, "the object file has version %u, and Medos loads only version %d",
                       module->version, VT_OBJECT_VERSION);
    size_t head[] = {module->offset, module->count, module->data_size, module->code.bytes.size / 2};
    vt_buffer_append(index, head, sizeof head);
    vt_buffer_append(index, module->names, module->count * sizeof *module->names);
    return index->failed ? VT_FAIL_MEMORY(error) : VT_OK;
}

static const char *open_object(m2_project *p, m2_file *file) {
    vt_error error;
    vt_bytes bytes = file->raw.bytes;
    vt_buffer_truncate(&p->scratch, 0);
    if (!bytes.size) return "the file is empty";
    if (vt_object_read(bytes, index_module, &p->scratch, &error) != VT_OK)
        return vt_m2_format(&p->compiler, "%s", error.message);
    for (const uint8_t *at = p->scratch.data; at < p->scratch.data + p->scratch.size;) {
        size_t head[4];
        memcpy(head, at, sizeof head);
        size_t size = head[1] * sizeof(vt_module_name);
        vt_module_name *names = memcpy(vt_m2_take(&p->compiler, size, 1), at + sizeof head, size);
        at += sizeof head + size;
        vt_bytes rest = {bytes.data + head[0], (bytes.size & ~(size_t)1) - head[0]};
        if (file->objects.count) file->objects.items[file->objects.count - 1].object.size -= rest.size;
        M2_APPEND(&p->compiler, file->objects,
                  (m2_stored_module){names[0], rest, {names + 1, head[1] - 1, 0}, file, head[2], head[3]});
    }
    return NULL;
}

/* ---- Any file ---- */

void vt_m2_open(m2_project *p, m2_file *file) {
    if (file->is_open) return;
    file->is_open = true;
    if (file->kind == M2_OBJ_FILE) {
        file->problem = open_object(p, file);
    } else if (file->kind == M2_SYM_FILE) {
        file->symbols = vt_m2_scan_symbols(&p->compiler, &file->raw);
        file->module = file->symbols->name;
        file->problem = file->symbols->problem;
    } else {
        file->problem = open_source(p, file);
    }
}

bool vt_m2_use(m2_project *p, m2_file *file) {
    m2_compiler *c = &p->compiler;
    vt_m2_open(p, file);
    if (!file->is_used && file->problem) vt_m2_error(c, (m2_place){.file = &file->raw}, "%s", file->problem);
    if (!file->is_used && file->has_reports) vt_m2_parse(c, &file->text);
    if (!file->is_used && file->unit && !file->folder->is_system)
        M2_APPEND(c, p->build.sources, file->raw.name);
    file->is_used = true;
    return !file->problem && (file->unit || file->kind >= M2_SYM_FILE);
}

m2_file *vt_m2_new_file(m2_project *p, m2_folder *folder, const char *path, m2_file_kind kind,
                        vt_bytes bytes) {
    return M2_NEW(&p->compiler, m2_file, .raw = {path, bytes}, .text = {.name = path}, .kind = kind,
                  .folder = folder);
}

/* ---- The given files ---- */

static m2_folder *add_folder(m2_project *p, const char *path, size_t size) {
    while (size > 1 && path[size - 1] == '/') size--;
    if (size == 1 && path[0] == '.') size = 0;
    const char *own = vt_m2_name(&p->compiler, path, size)->text;
    for (size_t i = 0; i < p->folders.count; i++)
        if (p->folders.items[i]->path == own) return p->folders.items[i];
    M2_APPEND(&p->compiler, p->folders, M2_NEW(&p->compiler, m2_folder, .path = own));
    return p->folders.items[p->folders.count - 1];
}

static m2_file_kind kind_of(const vt_source *file) {
    if (vt_m2_is_symbol_file(file->bytes)) return M2_SYM_FILE;
    if (vt_object_recognise(file)) return M2_OBJ_FILE;
    if (vt_has_extension(file->name, "SYM") && !vt_m2_is_source(file->bytes)) return M2_SYM_FILE;
    return M2_MOD_FILE;
}

void vt_m2_take_files(m2_project *p, const vt_source *files, size_t count) {
    m2_compiler *c = &p->compiler;
    for (size_t i = 0; i < count; i++) {
        const m2_name *path = vt_m2_name_of(c, files[i].name ? files[i].name : "<source>");
        if (vt_m2_mapped(&p->files, path)) continue;
        m2_folder *folder = add_folder(p, path->text, (size_t)(vt_base_name(path->text) - path->text));
        if (p->options.is_systems) folder = &p->system;
        vt_bytes bytes = files[i].bytes;
        bytes.size = (size_t)vt_least(bytes.size, M2_LARGEST_SOURCE + 1);
        if (bytes.size) bytes.data = memcpy(vt_m2_take(c, bytes.size, 1), bytes.data, bytes.size);
        m2_file *file = vt_m2_new_file(p, folder, path->text, kind_of(&files[i]), bytes);
        vt_m2_open(p, file);
        vt_m2_map(c, &p->files, path, file);
        M2_APPEND(c, p->given, file);
    }
    for (size_t i = 0; i < p->options.folder_count; i++)
        add_folder(p, p->options.folders[i], strlen(p->options.folders[i]));
    p->system = (m2_folder){.path = "", .is_system = true};
}
