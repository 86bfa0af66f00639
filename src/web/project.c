/* Keeps a project's files, lends them to its program as if they lay in one folder, and builds it. */
#include "web/project.h"

#include "catalogue/catalogue.h"

#include <stdlib.h>

/* NULL data if memory ran out, which `copies.failed` then tells too. */
static vt_bytes keep(vt_web_project *self, const char *path) {
    vt_bytes bytes = vt_request_bytes(path);
    char *copy = malloc(bytes.size + 1);
    if (copy && VT_PUSH(self->copies, copy))
        return (vt_bytes){memcpy(copy, bytes.data, bytes.size + 1), bytes.size};
    free(copy);
    self->copies.failed = true;
    return (vt_bytes){0};
}

static const char *keep_text(vt_web_project *self, const char *path) {
    return vt_request_has(path) ? (const char *)keep(self, path).data : NULL;
}

static void read_files(vt_web_project *self, const char *list) {
    for (size_t i = 0; i < vt_request_count(list); i++) {
        const char *name = (const char *)keep(self, vt_request_item(list, i, "name")).data;
        (void)VT_PUSH(self->files, (vt_source){name, keep(self, vt_request_item(list, i, "contents"))});
    }
}

/* Only the names that some machine takes are looked for. */
static void read_settings(vt_web_project *self, const vt_machine_type *type) {
    for (const vt_machine_setting *known = type->settings; known && known->name; known++) {
        vt_buffer path = {0};
        vt_buffer_printf(&path, "project.settings.%s", known->name);
        bool is_wanted = vt_request_has(vt_buffer_text(&path));
        for (size_t i = 0; i < self->settings.count; i++)
            is_wanted &= strcmp(self->settings.items[i].name, known->name) != 0;
        const char *value = is_wanted && known->value_name ? keep_text(self, vt_buffer_text(&path)) : NULL;
        if (is_wanted) (void)VT_PUSH(self->settings, (vt_setting){known->name, value});
        vt_buffer_free(&path);
    }
}

vt_status vt_web_project_read(vt_web_project *project, vt_error *error) {
    project->machine = keep_text(project, "project.machine");
    read_files(project, "project.files");
    project->given = project->files.count;
    read_files(project, "project.library");
    for (const vt_machine_type *const *type = vt_machine_types; *type; type++) read_settings(project, *type);
    bool failed = project->copies.failed || project->files.failed || project->settings.failed;
    return failed ? VT_FAIL_MEMORY(error) : VT_OK;
}

bool vt_web_project_file(void *project, const char *path, vt_buffer *contents) {
    const vt_web_project *self = project;
    for (size_t i = 0; i < self->files.count; i++) {
        const vt_source *file = &self->files.items[i];
        if (strcmp(file->name, path) != 0) continue;
        vt_buffer_append(contents, file->bytes.data, file->bytes.size);
        return true;
    }
    return false;
}

static void list_folder(void *context, const char *folder, void (*visit)(void *visitor, const char *name),
                        void *visitor) {
    const vt_web_project *self = context;
    for (size_t i = 0; !*folder && i < self->files.count; i++) visit(visitor, self->files.items[i].name);
}

vt_program_options vt_web_project_options(vt_web_project *project, vt_purpose purpose) {
    return (vt_program_options){.machine = project->machine,
                                .purpose = purpose,
                                .settings = project->settings.items,
                                .setting_count = project->settings.count,
                                .diagnostics = &project->diagnostics,
                                .listing = &project->listing,
                                .read_file = vt_web_project_file,
                                .read_context = project,
                                .list_folder = list_folder};
}

/* A refusal that the diagnostics do not tell joins them, so that the page has one place to look. */
static void reconcile(vt_web_project *self, vt_error *error) {
    if (error->message[0]) {
        const char *name = self->given ? self->files.items[0].name : "vitrine", *message = error->message;
        size_t length = strlen(name);
        if (strncmp(message, name, length) == 0 && strncmp(message + length, ": ", 2) == 0)
            message += length + 2;
        vt_diagnose(&(vt_diagnostics){.out = &self->diagnostics}, VT_ERROR,
                    (vt_span){.file = &(vt_source){.name = name}}, "%s", message);
        return;
    }
    const char *report = vt_buffer_text(&self->diagnostics), *line = strstr(report, ": error: ");
    while (line && line > report && line[-1] != '\n') line--;
    if (!line) line = report;
    vt_error_set(error, "%.*s", (int)strcspn(line, "\n"), line);
}

vt_status vt_web_project_build(vt_web_project *project, vt_purpose purpose, vt_error *error) {
    vt_status status = vt_web_project_read(project, error);
    if (status != VT_OK) return status;
    vt_program_options options = vt_web_project_options(project, purpose);
    status = vt_program_build(project->files.items, project->given, &options, &project->program, error);
    if (status != VT_OK) reconcile(project, error);
    return status;
}

void vt_web_project_reply(const vt_web_project *project) {
    const char *machine = project->program ? vt_program_machine(project->program) : project->machine;
    vt_reply_flag("ok", project->program);
    if (machine) vt_reply_text("machine", machine);
    vt_reply_diagnostics("diagnostics", vt_buffer_bytes(&project->diagnostics));
    vt_reply_string("report", vt_buffer_bytes(&project->diagnostics));
    vt_reply_string("listing", vt_buffer_bytes(&project->listing));
    vt_reply_bytes("object", project->program ? vt_program_object(project->program) : (vt_bytes){0});
}

void vt_web_project_free(vt_web_project *project) {
    vt_program_free(project->program);
    for (size_t i = 0; i < project->copies.count; i++) free(project->copies.items[i]);
    free(project->copies.items);
    free(project->files.items);
    free(project->settings.items);
    vt_buffer_free(&project->diagnostics);
    vt_buffer_free(&project->listing);
    *project = (vt_web_project){0};
}
