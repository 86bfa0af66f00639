/* Builds the files that the page sends: a Project of web/src/engine/api.ts. */
#ifndef VT_WEB_PROJECT_H
#define VT_WEB_PROJECT_H

#include "web/call.h"

#include <vitrine/machine.h>

/* Start from {0}. It must not move once it is read, since its program may ask it for files. */
typedef struct {
    VT_ARRAY(vt_source) files; /* the first `given` are to be built; the rest are its library */
    size_t given;
    VT_ARRAY(vt_setting) settings;
    VT_ARRAY(char *) copies;
    const char *machine;

    vt_program *program;
    vt_buffer diagnostics, listing;
} vt_web_project;

/* Copies the request's field "project". */
vt_status vt_web_project_read(vt_web_project *project, vt_error *error);
vt_program_options vt_web_project_options(vt_web_project *project, vt_purpose purpose);

/* Reads and builds it. After mistakes in source the error is the first of them. */
vt_status vt_web_project_build(vt_web_project *project, vt_purpose purpose, vt_error *error);

/* Appends the project's file of that name, if it has one. */
bool vt_web_project_file(void *project, const char *path, vt_buffer *contents);

/* Replies with the fields of a Build. */
void vt_web_project_reply(const vt_web_project *project);
void vt_web_project_free(vt_web_project *project);

/* Replies with a list of Diagnostic, made of what vt_diagnose wrote. */
void vt_reply_diagnostics(const char *key, vt_bytes report);

#endif
