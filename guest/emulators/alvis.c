/* The two things for which Alvis relies on libraries that the UVC lacks: reading XML, and reading a key's
 * file. An attending host is asked for both. */
#include "emulators/emulator.h"

#include "alvis/compiler/passes.h"
#include "alvis/compiler/transfer.h"
#include "alvis/signing/key_files.h"

/* The build gives the compiler's own entry this name. */
vt_status vt_alvis_compile_here(const vt_source *model, vt_alvis_compiled *compiled,
                                vt_diagnostics *diagnostics);

vt_status vt_alvis_compile(const vt_source *model, vt_alvis_compiled *compiled, vt_diagnostics *diagnostics) {
    vt_status status = vt_alvis_compile_here(model, compiled, diagnostics);
    if (status != VT_REFUSED || !is_attended) return status;
    vt_buffer question = {0};
    put_text(&question, model->name);
    vt_buffer_append(&question, model->bytes.data, model->bytes.size);
    vt_cursor answer = ask(ASK_ALVIS_XML, &question);
    vt_buffer_free(&question);
    status = take_outcome(&answer, NULL);
    if (status == VT_OK && !vt_alvis_compiled_take(&answer, compiled)) give_up_without_memory();
    return status;
}

bool vt_ac_read_xml(vt_ac_context *c, vt_ac_drawing *drawing) {
    (void)drawing;
    vt_ac_error(c, (vt_span){0}, "the emulator reads no XML; give it the model's code or its text form");
    return false;
}

vt_status vt_alvis_read_public_key(vt_bytes file, uint8_t key[VT_ED25519_KEY_SIZE], vt_error *error) {
    vt_buffer question = {0};
    vt_buffer_append(&question, file.data, file.size);
    vt_cursor answer = ask(ASK_ALVIS_KEY, &question);
    vt_buffer_free(&question);
    vt_status status = take_outcome(&answer, error);
    vt_bytes bytes = take_rest(&answer);
    if (status == VT_OK) memcpy(key, bytes.data, VT_ED25519_KEY_SIZE);
    return status;
}

void vt_alvis_secret_free(vt_buffer *secret) {
    vt_buffer_free(secret);
}
