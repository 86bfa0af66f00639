/* The check against libarchive and zlib must fail for a decoder that is wrong in any way. The decoders here
 * send fixed messages whatever the file holds, and each differs from the truth in one of them. */
#include "archive/identify.h"
#include "base/buffer.h"
#include "decoders/container_view.h"
#include "tests/unit/check.h"
#include "tests/unit/puppet.h"

#include <vitrine/uvc_streams.h>

#include <stdio.h>

typedef struct {
    uint32_t type; /* 0 ends a list */
    const char *hex;
} message;

#define VIEW \
    { VIEW_TAG, "636f6e7461696e65722031" }
#define FILE_A                        \
    {CONTAINER_MEMBER, "00000001"}, { \
        CONTAINER_NAME, "61"          \
    }
#define SECOND_DAY \
    { CONTAINER_MODIFIED, "00000000000151800000000000000000" }
#define HI \
    { CONTAINER_DATA, "4869" }

/* Each file holds "Hi" under the name "a". */
static const message gzip_view[] = {VIEW, FILE_A, SECOND_DAY, HI, {0}};
static const message tar_view[] = {VIEW, FILE_A, SECOND_DAY, {CONTAINER_MODE, "000001a4"}, HI, {0}};
static const message zip_view[] = {
    VIEW, FILE_A, {CONTAINER_LOCAL_TIME, "000007bc0000000100000001000000000000000000000000"}, HI, {0}};

static FILE *file_of(const void *bytes, size_t size) {
    FILE *file = tmpfile();
    fwrite(bytes, 1, size, file);
    fflush(file);
    return file;
}

#define CRC "\x0E\x0E\x17\x4D"
#define ZIP_FIELDS "\12\0\0\0\0\0\0\0\x21\0" CRC "\2\0\0\0\2\0\0\0\1\0\0\0"

static FILE *make_gzip(const char *crc) {
    char bytes[] = "\x1F\x8B\10\10\x80\x51\1\0\0\3a\0\1\2\0\xFD\xFFHi....\2\0\0\0";
    memcpy(bytes + sizeof bytes - 9, crc, 4);
    return file_of(bytes, sizeof bytes - 1);
}

static FILE *make_zip(char letter) {
    char bytes[] = "PK\3\4" ZIP_FIELDS "aHiPK\1\2\12\0" ZIP_FIELDS "\0\0\0\0\0\0\0\0\0\0\0\0\0\0a"
                   "PK\5\6\0\0\0\0\1\0\1\0\57\0\0\0\41\0\0\0\0\0";
    bytes[32] = letter;
    return file_of(bytes, sizeof bytes - 1);
}

static FILE *make_tar(void) {
    char bytes[2048] = {'a', [512] = 'H', 'i'};
    memcpy(bytes + 100, "0000644 0000000 0000000 00000000002 00000250600         ", 57);
    unsigned sum = 0;
    for (size_t i = 0; i < 512; i++) sum += (uint8_t)bytes[i];
    snprintf(bytes + 148, 7, "%06o", sum % 0x10000);
    return file_of(bytes, sizeof bytes);
}

/* `change` takes the place of the message of its type, or else comes last. */
static vt_view_result take(FILE *file, const message *view, message change) {
    vt_buffer script = {0};
    for (; view->type; view++) {
        puppet_send(&script, view->type, view->type == change.type ? change.hex : view->hex);
        if (view->type == change.type) change = (message){0};
    }
    puppet_send(&script, change.type, change.hex);
    return puppet_take(&script, fileno(file));
}

static void expect_disagreement(FILE *file, const message *view, message change, const char *cause) {
    vt_view_result result = take(file, view, change);
    CHECK_EQUAL(result.verdict, VT_VIEW_DISAGREES);
    CHECK_CONTAINS(result.cause.message, cause);
}

static void test_lies(FILE *file, const message *view, const char *library) {
    CHECK_CONTAINS(take(file, view, (message){0}).checked_against, library);
    expect_disagreement(file, view, (message){CONTAINER_DATA, "486f"},
                        "byte 1 of the member 'a' is 111 in the view and 105 in");
    expect_disagreement(file, view, (message){CONTAINER_DATA, "48"}, "is shorter in the view");
    expect_disagreement(file, view, (message){CONTAINER_DATA, "486921"}, "is longer in the view");
    expect_disagreement(file, view, (message){CONTAINER_GAP, "0000000000000001"}, "is longer in the view");
    expect_disagreement(file, view, (message){CONTAINER_NAME, "62"}, "calls it 'a'");
    message time = view == zip_view
                       ? (message){CONTAINER_LOCAL_TIME, "000007bc0000000100000002000000000000000000000000"}
                       : (message){CONTAINER_MODIFIED, "00000000000151810000000000000000"};
    expect_disagreement(file, view, time, "differs between the view and");
    expect_disagreement(file, (message[]){VIEW, {CONTAINER_MEMBER, "00000002"}, {CONTAINER_NAME, "61"}, {0}},
                        (message){0}, "a folder in the view and a file in");
    if (view != gzip_view)
        expect_disagreement(file, (message[]){VIEW, {0}}, (message){0}, "lacks the member 'a'");
    if (view == tar_view)
        expect_disagreement(file, view, (message){CONTAINER_MODE, "000001ed"}, "its Mode differs");
    fclose(file);
}

static void test_damage(void) {
    FILE *whole = make_gzip(CRC), *gzip = make_gzip("1234"), *zip = make_zip('o');
    expect_disagreement(whole, gzip_view, (message){VT_UVC_EXIT, "01"}, "the decoder finds it damaged");
    expect_disagreement(whole, (message[]){VIEW, FILE_A, SECOND_DAY, HI, FILE_A, {0}}, (message){0},
                        "does not find it");
    expect_disagreement(gzip, gzip_view, (message){0}, "finds it damaged");
    expect_disagreement(zip, zip_view, (message){CONTAINER_DATA, "486f"}, "finds it damaged");
    CHECK_EQUAL(take(gzip, gzip_view, (message){VT_UVC_EXIT, "01"}).verdict, VT_VIEW_DAMAGED);
    fclose(whole);
    fclose(gzip);
    fclose(zip);
}

static void test_the_example_of_the_schema(void) {
    static const message example[] = {VIEW,
                                      {CONTAINER_MEMBER, "00000002"},
                                      {CONTAINER_NAME, "642f"},
                                      {CONTAINER_MEMBER, "00000001"},
                                      {CONTAINER_NAME, "642f61"},
                                      SECOND_DAY,
                                      HI,
                                      {CONTAINER_GAP, "0000000000000003"},
                                      {0}};
    FILE *file = file_of("any", 3);
    vt_view_result result = take(file, example, (message){0});
    CHECK_TEXT(result.contents, "2 members, 5 bytes");
    vt_bytes schema = vt_embedded_find(vt_format_of_decoder("tar")->files, "container.schema");
    CHECK_EQUAL(strlen(result.digest.text), 64);
    CHECK_CONTAINS((const char *)schema.data, result.digest.text);
    fclose(file);
}

int main(void) {
    test_lies(make_gzip(CRC), gzip_view, "zlib ");
    test_lies(make_tar(), tar_view, "libarchive ");
    test_lies(make_zip('i'), zip_view, "libarchive ");
    test_damage();
    test_the_example_of_the_schema();
    return check_summary();
}
