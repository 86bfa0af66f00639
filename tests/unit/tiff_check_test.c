/* The check against libtiff must fail for a decoder that is wrong in any way. Each view here differs from the
 * truth about a file of two pages in one message. */
#include "archive/picture/check.h"
#include "tests/unit/check.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    uint32_t type;
    size_t size;
    const char *body;
} message;

#define BODY(text) sizeof(text) - 1, text
#define NUMBER(text) BODY("\0\0\0" text)

/* An entry with one SHORT. */
#define SHORT(tag, value) tag "\0\3\0\0\0\1" value "\0\0"

/* clang-format off */
#define PAGE(offset) /* width, height, depth, grey, and the strip's offset and size */ \
    SHORT("\1\0", "\0\2") SHORT("\1\1", "\0\1") SHORT("\1\2", "\0\10") SHORT("\1\6", "\0\1") \
    SHORT("\1\21", offset) SHORT("\1\27", "\0\2")

static const char file_bytes[] =
    "MM\0*\0\0\0\14" "ab" "cd"
    "\0\10" PAGE("\0\10") SHORT("\1\22", "\0\6") /* Artist: */ "\1\73\0\2\0\0\0\4Ann\0" "\0\0\0\162"
    "\0\6" PAGE("\0\12") "\0\0\0\0";

#define HEADER \
    {TAG_WIDTH, NUMBER("\2")}, {TAG_HEIGHT, NUMBER("\1")}, {TAG_COLOUR, NUMBER("\1")}, \
    {TAG_DEPTH, NUMBER("\10")}, {TAG_ALPHA, NUMBER("\0")}
/* clang-format on */

enum { DEPTH = 3, ORIENTATION = 5, ARTIST, FIRST_ROW, SECOND_PAGE, SECOND_ROW = SECOND_PAGE + 5, ALL };

static const message truth[ALL] = {
    HEADER, {TAG_ORIENTATION, NUMBER("\6")}, {TAG_TEXT, BODY("Artist\0\0\0Ann")}, {TAG_ROW, BODY("ab")},
    HEADER, {TAG_ROW, BODY("cd")},
};

/* Checks the first `count` messages, with `lie` in place of the one at index `at`. */
static void expect(FILE *file, size_t count, size_t at, message lie, const char *cause) {
    vt_picture_reader view = {.last_type = TAG_VIEW};
    vt_picture_check check;
    vt_error error = {0};
    vt_picture_check_start(&check, &vt_libtiff, fileno(file));
    for (size_t i = 0; i < count; i++) {
        message sent = i == at ? lie : truth[i];
        vt_bytes body = {(const uint8_t *)sent.body, sent.size};
        CHECK_EQUAL(vt_picture_read(&view, sent.type, body, &error), VT_OK);
        if (sent.type == TAG_ROW) vt_picture_check_row(&check, &view, body);
    }
    CHECK_EQUAL(vt_picture_check_end(&check, &view, &error), *cause ? VT_FAILED : VT_OK);
    CHECK_CONTAINS(error.message, cause);
    vt_picture_check_free(&check);
    vt_picture_free(&view.picture);
}

int main(void) {
    FILE *file = tmpfile();
    fwrite(file_bytes, 1, sizeof file_bytes - 1, file);
    fflush(file);
    expect(file, ALL, ALL, (message){0}, "");
    expect(file, ALL, FIRST_ROW, (message){TAG_ROW, BODY("ac")},
           "x 1, y 0 is 99 in the view and 98 in libtiff");
    expect(file, ALL, SECOND_ROW, (message){TAG_ROW, BODY("ab")}, "picture 2: sample 0");
    expect(file, ALL, DEPTH, (message){TAG_DEPTH, NUMBER("\7")}, "the Depth is 7 in the view");
    expect(file, ALL, ORIENTATION, (message){TAG_ORIENTATION, NUMBER("\1")}, "the Orientation differs");
    expect(file, ALL, ORIENTATION, (message){TAG_PROFILE, BODY("x")}, "does not find the view's Profile");
    expect(file, ALL, ARTIST, (message){TAG_TEXT, BODY("Artist\0\0\0Bob")}, "the Text differs");
    expect(file, SECOND_PAGE, ALL, (message){0}, "finds more pictures");
    fclose(file);
    return check_summary();
}
