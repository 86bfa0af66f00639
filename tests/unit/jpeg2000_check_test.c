/* The check against OpenJPEG must fail for a view that is wrong, and allow rounding only under the 9/7
 * wavelet. The file has one empty packet, so both of its samples lie in the middle of their range. */
#include "archive/picture/check.h"
#include "tests/unit/check.h"

#include <stdio.h>

enum { SAMPLE_KIND_AT = 42, WAVELET_AT = 58 };
enum { IRREVERSIBLE, REVERSIBLE };
enum { UNSIGNED_8 = 0x07, SIGNED_8 = 0x87 };

static FILE *make_codestream(uint8_t wavelet, uint8_t sample_kind) {
    char bytes[] = "\xFF\x4F\xFF\x51\0\x29\0\0"                          /* SOC, SIZ */
                   "\0\0\0\2\0\0\0\1\0\0\0\0\0\0\0\0"                    /* the picture */
                   "\0\0\0\2\0\0\0\1\0\0\0\0\0\0\0\0\0\1?\1\1"           /* the tile, the component */
                   "\xFF\x52\0\x0C\0\0\0\1\0\0\4\4\0?"                   /* COD */
                   "\xFF\x5C\0\5\x42\x40\0"                              /* QCD */
                   "\xFF\x90\0\x0A\0\0\0\0\0\x0F\0\1\xFF\x93\0\xFF\xD9"; /* SOT, SOD, the packet, EOC */
    bytes[SAMPLE_KIND_AT] = (char)sample_kind;
    bytes[WAVELET_AT] = (char)wavelet;
    FILE *file = tmpfile();
    fwrite(bytes, 1, sizeof bytes - 1, file);
    fflush(file);
    return file;
}

/* The view has 128 and then `second`. */
static void expect(FILE *file, uint32_t depth, uint8_t second, vt_status verdict, const char *remark) {
    vt_picture_reader view = {.pictures = 1,
                              .rows = 1,
                              .picture = {.width = 2, .height = 1, .colour = COLOUR_GREY, .depth = depth}};
    vt_picture_check check;
    vt_error error = {0};
    vt_picture_check_start(&check, &vt_openjpeg, fileno(file));
    vt_picture_check_row(&check, &view, (vt_bytes){(const uint8_t[]){128, second}, 2});
    CHECK_EQUAL(vt_picture_check_end(&check, &view, &error), verdict);
    CHECK_CONTAINS(error.message, remark);
    vt_picture_check_free(&check);
    fclose(file);
}

int main(void) {
    expect(make_codestream(REVERSIBLE, UNSIGNED_8), 8, 128, VT_OK, "");
    expect(make_codestream(REVERSIBLE, UNSIGNED_8), 8, 129, VT_FAILED, "129 in the view and 128 in OpenJPEG");
    expect(make_codestream(REVERSIBLE, UNSIGNED_8), 7, 128, VT_FAILED, "the Depth is 7 in the view");
    expect(make_codestream(REVERSIBLE, SIGNED_8), 8, 128, VT_FAILED, "the view lacks the Signed");
    expect(make_codestream(IRREVERSIBLE, UNSIGNED_8), 8, 129, VT_OK, "by up to 1");
    expect(make_codestream(IRREVERSIBLE, UNSIGNED_8), 8, 130, VT_FAILED,
           "130 in the view and 128 in OpenJPEG");
    return check_summary();
}
