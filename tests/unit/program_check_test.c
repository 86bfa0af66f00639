/* The comparison of an emulator's trial with the direct one must be able to fail. */
#include "check.h"

#include "archive/program/programs.h"

#include <stdio.h>

static FILE *file_of(const char *text) {
    FILE *file = tmpfile();
    CHECK(file && fputs(text, file) >= 0 && fflush(file) == 0);
    return file;
}

/* The emulator is given one program, and the check is told that it was the other. */
static vt_view_result check_as(const char *emulated, const char *direct) {
    const vt_format *emulator = vt_emulator_of("ramm");
    FILE *first = file_of(emulated), *second = file_of(direct);
    vt_uvc_program *module = NULL;
    vt_view_result view;
    CHECK(vt_uvc_load(vt_format_module(emulator), VT_UVC_NATIVE, &module, NULL) == VT_OK);
    vt_view_take(&(vt_view_request){.decoder = module, .input = fileno(first)}, &view);
    CHECK(view.verdict == VT_VIEW_MADE && view.outcome.engine == VT_UVC_NATIVE);
    vt_program_check(emulator, fileno(second), &view);
    vt_uvc_free(module);
    fclose(first);
    fclose(second);
    return view;
}

int main(void) {
    static const char prints_7[] = "6602\n0000\n0007\n0001\n9900\n";
    vt_view_result same = check_as(prints_7, prints_7);
    CHECK(same.verdict == VT_VIEW_MADE && *same.checked_against);
    static const char *const others[] = {
        "6602\n0000\n0008\n0001\n9900\n", /* other output */
        "6602\n0000\n0007\n0002\n9900\n", /* only another cell */
        "no program\n",
    };
    for (size_t i = 0; i < VT_COUNT(others); i++)
        CHECK(check_as(prints_7, others[i]).verdict == VT_VIEW_DISAGREES);
    return check_summary();
}
