/* A view of sound that breaks its schema must be refused, and the check against a reference library must fail
 * for a decoder that is wrong in any way. The decoders here send fixed messages whatever the file holds. */
#include "archive/identify.h"
#include "base/buffer.h"
#include "base/file.h"
#include "base/text.h"
#include "decoders/sound_view.h"
#include "tests/unit/check.h"
#include "tests/unit/puppet.h"

#include <vitrine/uvc_streams.h>

#include <stdio.h>

typedef struct {
    uint32_t type; /* 0 ends a list */
    const char *body;
    size_t size;
} message;

#define SEND(type, body) \
    { type, body, sizeof(body) - 1 }
#define CHANGE(type, body) ((message)SEND(type, body))
#define FRAMES "\0\x40\0\xE0\0\0\0\x80"
#define FORMAT "\1\0\2\0\x40\x1F\0\0\0\x7D\0\0\4\0\x10\0"
#define TITLE "INFOINAM\2\0\0\0b\0"
#define CUE "\1\0\0\0\7\0\0\0\0\0\0\0data\0\0\0\0\0\0\0\0\1\0\0\0"
#define LONG(low) "\0\0\0\0\0\0\0" low
#define HEADER(length)                                                                                  \
    SEND(VIEW_TAG, "sound 1"), SEND(SOUND_CHANNELS, "\0\0\0\2"), SEND(SOUND_RATE, "\0\0\x1F\x40"),      \
        SEND(SOUND_CODING, "\0\0\0\1"), SEND(SOUND_WIDTH, "\0\0\0\2"), SEND(SOUND_DEPTH, "\0\0\0\x10"), \
        SEND(SOUND_LAYOUT, "\0\0\0\1\0\0\0\3"), SEND(SOUND_LENGTH, length)

/* The example of sound.schema. */
static const message example[] = {HEADER(LONG("\2")), SEND(SOUND_SAMPLES, FRAMES), {0}};

static const char wav[] = "RIFF\x66\0\0\0WAVEfmt \x10\0\0\0" FORMAT "data\x08\0\0\0" FRAMES
                          "LIST\x0E\0\0\0" TITLE "cue \x1C\0\0\0" CUE;
static const message wav_view[] = {HEADER(""),
                                   SEND(SOUND_PART, "RIFF fmt \0" LONG("\x10")),
                                   SEND(SOUND_BYTES, FORMAT),
                                   SEND(SOUND_SAMPLES, FRAMES),
                                   SEND(SOUND_PART, "RIFF LIST\0" LONG("\x0E")),
                                   SEND(SOUND_BYTES, TITLE),
                                   SEND(SOUND_TEXT, "INFO\0INAM\0b"),
                                   SEND(SOUND_PART, "RIFF cue \0" LONG("\x1C")),
                                   SEND(SOUND_BYTES, CUE),
                                   SEND(SOUND_MARK, LONG("\7") LONG("\1")),
                                   {0}};

/* The same frames as flac encodes them, with the comment A=b. */
static const char flac[] = "fLaC\0\0\0\x22\x10\0\x10\0\0\0\x10\0\0\x10\x01\xF4\x02\xF0\0\0\0\x02"
                           "\xB2\xBE\x2F\x8A\xD1\xA8\x96\x01\x90\xA6\xCA\x7C\xEC\x79\xBB\xC2"
                           "\x84\0\0\x0F\0\0\0\0\1\0\0\0\3\0\0\0A=b"
                           "\xFF\xF8\x64\x18\0\x01\x46\x03\0\x05\0\xC0\x03\xE0\xA6\xE9";
static const message flac_view[] = {
    HEADER(""), SEND(SOUND_TEXT, "Vorbis\0A\0b"), SEND(SOUND_SAMPLES, FRAMES), {0}};

static void add_sending(vt_buffer *script, message sent) {
    vt_buffer hex = {0};
    for (size_t i = 0; i < sent.size; i++) vt_buffer_printf(&hex, "%02x", (uint8_t)sent.body[i]);
    puppet_send(script, sent.type, vt_buffer_text(&hex));
    vt_buffer_free(&hex);
}

/* `change` takes the place of the first message of its type, or else comes last. With no body it removes. */
static vt_view_result take(vt_bytes contents, const message *view, message change) {
    vt_buffer script = {0};
    for (; view->type || change.type; view += view->type != 0) {
        bool replaces = view->type == change.type || !view->type;
        if (!replaces || change.body) add_sending(&script, replaces ? change : *view);
        if (replaces) change.type = 0;
    }
    FILE *file = tmpfile();
    CHECK(vt_write_all(fileno(file), contents));
    vt_view_result result = puppet_take(&script, fileno(file));
    fclose(file);
    return result;
}

static void expect(vt_bytes file, const message *view, message change, vt_view_verdict verdict,
                   const char *cause) {
    vt_view_result result = take(file, view, change);
    CHECK_EQUAL(result.verdict, verdict);
    CHECK_CONTAINS(result.cause.message, cause);
    CHECK_TEXT(result.checked_against, "");
}

static void test_check(vt_bytes file, const message *view, const char *library) {
    CHECK_CONTAINS(take(file, view, (message){0}).checked_against, library);
    expect(file, view, CHANGE(SOUND_CHANNELS, "\0\0\0\1"), VT_VIEW_DISAGREES,
           "channels is 1 in the view and 2");
    expect(file, view, CHANGE(SOUND_RATE, "\0\0\x1F\x41"), VT_VIEW_DISAGREES, "the rate is 8001");
    expect(file, view, CHANGE(SOUND_WIDTH, "\0\0\0\4"), VT_VIEW_DISAGREES, "the width");
    expect(file, view, CHANGE(SOUND_SAMPLES, "\0\x40\0\xE0\0\0\1\x80"), VT_VIEW_DISAGREES,
           "channel 2 in frame 1 is 0x8001 in the view and 0x8000");
    expect(file, view, CHANGE(SOUND_SAMPLES, "\0\x40\0\xE0"), VT_VIEW_DISAGREES, "has more");
    expect(file, view, CHANGE(SOUND_SAMPLES, FRAMES FRAMES), VT_VIEW_DISAGREES, "has fewer");
    expect(file, view, (message){.type = SOUND_TEXT}, VT_VIEW_DISAGREES, " text ");
    expect(file, view, CHANGE(VT_UVC_EXIT, "\1"), VT_VIEW_DISAGREES, "reads the file");
    file.size -= view == wav_view ? 61U : 1U; /* into the samples */
    expect(file, view, CHANGE(VT_UVC_EXIT, "\1"), VT_VIEW_DAMAGED, "");
}

static void test_schema(void) {
    static const message wrong[] = {SEND(SOUND_CHANNELS, "\0\0\0\0"),
                                    SEND(SOUND_CHANNELS, "\0\0\x80\0"),
                                    SEND(SOUND_RATE, "\1"),
                                    SEND(SOUND_CODING, "\0\0\0\2"),
                                    SEND(SOUND_CODING, "\0\0\0\3"),
                                    SEND(SOUND_WIDTH, "\0\0\0\0"),
                                    SEND(SOUND_DEPTH, "\0\0\0\x11"),
                                    SEND(SOUND_LAYOUT, LONG("\1")),
                                    {.type = SOUND_LENGTH},
                                    SEND(SOUND_LENGTH, LONG("\1")),
                                    SEND(SOUND_LENGTH, LONG("\3")),
                                    SEND(SOUND_LENGTH, "\x40\0\0\0\0\0\0\2"),
                                    SEND(SOUND_SAMPLES, FRAMES "\0"),
                                    SEND(SOUND_TEXT, "a\0b"),
                                    SEND(SOUND_TEXT, "a\0b\0\xFF"),
                                    SEND(SOUND_MARK, LONG("\1")),
                                    SEND(SOUND_PICTURE, "3\0a\0"),
                                    SEND(SOUND_BYTES, "a"),
                                    SEND(SOUND_PART, "a\0" LONG("\1")),
                                    SEND(SOUND_PART, "\n\0" LONG("\0")),
                                    SEND(10, "a"),
                                    SEND(65536, "a")};
    vt_bytes unknown = vt_text_bytes("any file");
    for (size_t i = 0; i < VT_COUNT(wrong); i++) expect(unknown, example, wrong[i], VT_VIEW_BROKEN, "it ");
    CHECK_EQUAL(take(unknown, example, CHANGE(999, "a later property")).verdict, VT_VIEW_MADE);

    vt_view_result right = take(unknown, example, (message){0});
    vt_buffer schema = {0};
    CHECK_TEXT(right.contents, "0:00:00.000, 2 channels, 8000 Hz, 16 bits");
    CHECK_EQUAL(vt_file_read("guest/decoders/sound.schema", 1 << 20, &schema, &right.cause), VT_OK);
    if (CHECK(*right.digest.text)) CHECK_CONTAINS(vt_buffer_text(&schema), right.digest.text);
    vt_buffer_free(&schema);
}

int main(void) {
    vt_bytes wav_file = {(const uint8_t *)wav, sizeof wav - 1},
             flac_file = {(const uint8_t *)flac, sizeof flac - 1};
    test_schema();
    test_check(wav_file, wav_view, "libsndfile");
    test_check(flac_file, flac_view, "libFLAC");
    expect(wav_file, wav_view, CHANGE(SOUND_BYTES, "0123456789abcdef"), VT_VIEW_DISAGREES,
           "the part RIFF fmt ");
    expect(wav_file, wav_view, CHANGE(SOUND_MARK, LONG("\7") LONG("\2")), VT_VIEW_DISAGREES,
           "the mark at frame 1");
    expect(flac_file, flac_view, CHANGE(SOUND_DEPTH, "\0\0\0\x0F"), VT_VIEW_DISAGREES, "the depth is 15");
    return check_summary();
}
