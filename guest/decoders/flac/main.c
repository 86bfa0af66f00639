/* The FLAC decoder (RFC 9639), for the native form and for FLAC in Ogg. */
#include "flac.h"

#include "../sound_tags.h"

static bool at_frame(flac_file *flac) {
    return peek_16_bits(&flac->bits) >> 1 == 0x7FFC;
}

/* Returns where in the file the frames stop. */
static uint64_t send_frames(flac_file *flac) {
    for (uint32_t channel = 0; channel < flac->header.channels; channel++)
        flac->samples[channel] = (int64_t *)allocate((MAX_ORDER + MAX_BLOCK) * sizeof(int64_t)) + MAX_ORDER;
    bits_open(&flac->bits, &flac->in);
    md5_begin(&flac->sum);
    while (at_frame(flac)) {
        uint64_t offset = bits_place(&flac->bits);
        flac_read_frame(flac);
        if (flac->length > flac->header.length)
            damaged("there are more samples than STREAMINFO declares", offset);
        flac_put_frame(flac);
    }
    flac_flush(flac);
    return bits_place(&flac->bits);
}

/* What follows the frames is harmless only if it is a tag, or the length or the MD5 shows that none is lost.
 */
static void check_end(flac_file *flac, uint64_t stop) {
    bool has_length = flac->header.length != UNKNOWN_LENGTH, has_ended = bits_have_ended(&flac->bits);
    if (!has_ended && !flac->in.is_ogg) has_ended = find_trailing_tags(stop, flac->in.end) == stop;
    bool is_whole = has_length ? flac->length == flac->header.length : flac->has_signature || has_ended;
    if (!is_whole || (flac->in.is_ogg && !has_ended))
        damaged(has_ended ? "the file ends before all the samples that STREAMINFO declares"
                          : "there is no frame where one should begin",
                stop);
    if (flac->has_signature && !md5_equals(&flac->sum, flac->signature))
        damaged("the samples do not have the MD5 that STREAMINFO declares", flac->signature_offset);
}

int main(void) {
    static flac_file flac;
    uint64_t end = input_size(), start = skip_leading_tags(end);
    source_open(&flac.in, start, end);
    flac_read_header(&flac);
    send_sound_header(&flac.header);
    send_text("file", text_span("Encoding"), text_span(flac.in.is_ogg ? "FLAC in Ogg" : "FLAC"));
    send_surroundings(0, start);
    source_open(&flac.in, start, end);
    flac_send_blocks(&flac);
    uint64_t stop = send_frames(&flac);
    check_end(&flac, stop);
    send_surroundings(flac.in.is_ogg ? flac.in.offset : stop, end);
    return 0;
}
