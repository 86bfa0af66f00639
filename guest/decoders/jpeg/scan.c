/* Walks a scan's MCUs (A.2) and restart intervals (E.2), whichever way its blocks are coded. */
#include "jpeg.h"

enum { MAX_SURPLUS = 8 }; /* bytes; as many as libjpeg can read ahead, and so pass over in silence */

void jpeg_bad_data(const jpeg_scan *scan, const char *cause) {
    damaged(scan->bits.count < scan->padding ? "a scan's data ends too soon" : cause,
            reader_offset(&scan->in));
}

/* B.1.1.5: a byte of 0xFF in the data is followed by a zero. */
int jpeg_data_byte(jpeg_scan *scan) {
    if (!scan->marker && !reader_fill(&scan->in)) scan->marker = EOI;
    if (scan->marker) return -1;
    int byte = *scan->in.next++;
    if (byte != 0xFF) return byte;
    do scan->marker = read_byte(&scan->in);
    while (scan->marker == 0xFF);
    return scan->marker ? -1 : byte;
}

static void check_not_overrun(const jpeg_scan *scan) {
    if (scan->bits.count < scan->padding) jpeg_bad_data(scan, "");
}

/* Moves to the marker that ends an interval. Some writers pad with whole bytes of zeros or ones. Other bytes
 * show that the blocks were read out of step with the data, unless they are few and follow the ones that
 * fill a Huffman coder's last byte (F.1.2.3). */
static void end_interval(jpeg_scan *scan) {
    static const char goes_on[] = "a scan's data goes on after its last block";
    check_not_overrun(scan);
    uint32_t left = scan->bits.count - scan->padding, surplus = 0;
    bool ends_well = !scan->statistics && !((uint32_t)(~scan->bits.value >> 56) >> (8 - left % 8));
    bool is_padding = true;
    uint64_t queued = scan->bits.value << left % 8;
    for (int byte; (byte = surplus < left / 8 ? (int)(queued >> 56) : jpeg_data_byte(scan)) >= 0;
         queued <<= 8) {
        surplus++;
        is_padding &= byte == 0 || byte == 0xFF;
        if (!is_padding && (!ends_well || surplus > MAX_SURPLUS)) jpeg_bad_data(scan, goes_on);
    }
    if (!is_padding) doubt(goes_on, reader_offset(&scan->in));
}

static void begin_interval(jpeg_scan *scan) {
    scan->marker = scan->mcus_since_restart = 0;
    for (uint32_t i = 0; i < scan->part_count; i++) scan->parts[i].prediction = scan->parts[i].dc_context = 0;
    scan->begin_interval(scan);
}

static void restart(jpeg_scan *scan) {
    end_interval(scan);
    if (scan->marker != RST0 + scan->restarts++ % 8)
        jpeg_bad_data(scan, "a restart marker is missing or out of order");
    begin_interval(scan);
}

INLINE void begin_mcu(jpeg_scan *scan) {
    if (!scan->restart_interval) return;
    if (scan->mcus_since_restart == scan->restart_interval) restart(scan);
    scan->mcus_since_restart++;
}

/* A.2.2: an MCU is one unit, and none lies wholly outside the picture. */
static void decode_alone(jpeg_scan *scan, uint32_t row) {
    const jpeg_component *c = scan->parts[0].component;
    int16_t *unit = jpeg_unit_row(c, row);
    for (uint32_t left = scan->mcus_across, step = c->units.step; left; left--, unit += step) {
        begin_mcu(scan);
        scan->decode_unit(scan, scan->parts, unit);
    }
}

/* A.2.3 */
static void decode_interleaved(jpeg_scan *scan, uint32_t row) {
    jpeg_part *end = scan->parts + scan->part_count;
    for (jpeg_part *part = scan->parts; part < end; part++)
        part->next_unit = jpeg_unit_row(part->component, row * part->component->down);
    for (uint32_t left = scan->mcus_across; left; left--) {
        begin_mcu(scan);
        for (jpeg_part *part = scan->parts; part < end; part++) {
            const jpeg_component *c = part->component;
            uint32_t step = c->units.step, width = c->across * step;
            int16_t *units = part->next_unit;
            part->next_unit += width;
            for (uint32_t y = c->down; y; y--, units += c->units.row_size)
                for (uint32_t x = 0; x < width; x += step) scan->decode_unit(scan, part, units + x);
        }
    }
}

void jpeg_decode_band(const jpeg_file *jpeg, jpeg_scan *scan, uint32_t band) {
    const jpeg_component *c = scan->parts[0].component;
    bool alone = scan->part_count == 1;
    uint32_t end = alone ? smaller((band + 1) * c->down, c->units_down) : band + 1;
    if (band == 0) begin_interval(scan);
    for (uint32_t row = alone ? band * c->down : band; row < end; row++) {
        if (alone)
            decode_alone(scan, row);
        else
            decode_interleaved(scan, row);
        if (jpeg->lossless) jpeg_undo_prediction(scan, row);
    }
    check_not_overrun(scan);
    if (band + 1 < jpeg->bands) return;
    for (end_interval(scan); scan->marker != EOI; end_interval(scan))
        scan->marker = 0; /* needless restarts */
}
