/* A script is UVC assembly, without its first and last lines. */
#include "tests/unit/puppet.h"

#include "archive/identify.h"
#include "tests/unit/check.h"

#include <vitrine/uvc_build.h>

#include <inttypes.h>

void puppet_send(vt_buffer *script, uint32_t type, const char *hex) {
    if (!hex) return;
    size_t bits = 4 * strlen(hex);
    vt_buffer_printf(script, "LOADC 1 1 32 %" PRIu32 "\nLOADC 1 2 32 %zu\nLOADC 1 3 %zu 0x0%s\n", type, bits,
                     bits, hex);
    vt_buffer_puts(script, "STORE 1 3 1 0 1 2\nOUT 1 1 1 2 1 0\n");
}

vt_view_result puppet_take(vt_buffer *script, int file) {
    vt_buffer text = {0}, module = {0}, diagnostics = {0};
    vt_buffer_printf(&text, "section: Main\n%sSTOP\n", vt_buffer_text(script));
    vt_view_result result = {.verdict = VT_VIEW_IO};
    vt_uvc_program *decoder = NULL;
    vt_source source = {"decoder", vt_buffer_bytes(&text)};
    if (CHECK_EQUAL(vt_uvc_assemble(&source, 1, &module, &diagnostics), VT_OK) &&
        CHECK_EQUAL(vt_uvc_load(vt_buffer_bytes(&module), VT_UVC_FAST, &decoder, NULL), VT_OK)) {
        vt_view_take(&(vt_view_request){decoder, file, .check = vt_identify(file, "").format}, &result);
        vt_uvc_free(decoder);
    }
    vt_buffer_free(script);
    vt_buffer_free(&text);
    vt_buffer_free(&module);
    vt_buffer_free(&diagnostics);
    return result;
}
