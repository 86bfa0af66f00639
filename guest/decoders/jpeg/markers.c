/* Reads the marker segments of a JPEG file (annex B) into a jpeg_file, and checks that they agree. */
#include "jpeg.h"

enum { MAX_SCANS = 1000, MAX_BLOCKS_IN_MCU = 10, NO_ADOBE_SEGMENT = -1 };

struct jpeg_tables {
    uint16_t quantisers[TABLE_SLOTS][64];
    bool quantisers_defined[TABLE_SLOTS];
    uint8_t huffman[2][TABLE_SLOTS][16 + 256]; /* as DHT defines them: for DC, for AC */
    bool huffman_defined[2][TABLE_SLOTS];
    uint8_t segment[1 << 16]; /* the one being read */
};

typedef struct {
    jpeg_file *jpeg;
    jpeg_stretch stretch;
    uint64_t offset; /* of the marker being read */
    jpeg_tables *tables;
    const jpeg_huffman_table *huffman[2][TABLE_SLOTS]; /* made when a scan first uses them */
    uint8_t bounds[2][STATISTICS_SLOTS];               /* of arithmetic coding */
    uint32_t restart_interval, scan_count, note_count;
    bool is_jfif, is_from_ffmpeg;
    int adobe_transform;
    jpeg_scan **next_scan;
    jpeg_note **next_note;
} parser;

static void require(const parser *self, bool condition, const char *cause) {
    if (!condition) damaged(cause, self->offset);
}

static void read_component(parser *self, jpeg_component *c, const uint8_t *at) {
    *c = (jpeg_component){.id = at[0], .across = at[1] / 16, .down = at[1] % 16, .quantiser_slot = at[2]};
    require(self, c->across >= 1 && c->across <= 4 && c->down >= 1 && c->down <= 4,
            "a sampling factor is not from 1 to 4");
    c->top = (1u << self->jpeg->depth) - 1;
    for (uint32_t k = 0; k < 64; k++) c->missing_bits[k] = -1;
    if (c->across > self->jpeg->across) self->jpeg->across = c->across;
    if (c->down > self->jpeg->down) self->jpeg->down = c->down;
}

/* A.1.1 */
static void measure_components(jpeg_file *jpeg) {
    uint32_t side = jpeg_unit_side(jpeg);
    jpeg->mcus_across = divide_up(jpeg->width, side * jpeg->across);
    jpeg->bands = divide_up(jpeg->height, side * jpeg->down);
    for (jpeg_component *c = jpeg->components; c < jpeg->components + jpeg->component_count; c++) {
        c->width = divide_up(jpeg->width * c->across, jpeg->across);
        c->height = divide_up(jpeg->height * c->down, jpeg->down);
        c->units_across = divide_up(c->width, side);
        c->units_down = divide_up(c->height, side);
        c->stride = jpeg->mcus_across * c->across;
    }
}

/* B.2.2. The low bits of the marker name the process. */
static void read_frame(parser *self, uint32_t marker, span data) {
    jpeg_file *jpeg = self->jpeg;
    const uint8_t *at = data.data;
    require(self, !jpeg->component_count, "there is a second frame header");
    require(self, data.size > 6 && data.size == 6 + 3u * at[5], "the frame header has a wrong length");
    if (marker & 4) unsupported("hierarchical JPEG", self->offset);
    jpeg->lossless = marker % 4 == 3;
    jpeg->depth = at[0];
    if (jpeg->lossless)
        require(self, jpeg->depth >= 2 && jpeg->depth <= 16, "the bits to a sample are not from 2 to 16");
    else
        require(self, jpeg->depth == 8 || jpeg->depth == 12, "the bits to a sample are neither 8 nor 12");
    if (marker == SOF0 && jpeg->depth == 12) doubt("a baseline frame has 12 bits to a sample", self->offset);
    if ((at[5] == 2 && self->stretch == JPEG_WHOLE_FILE) || at[5] > MAX_COMPONENTS)
        unsupported("JPEG with a number of components other than 1, 3 and 4", self->offset);
    jpeg->progressive = marker % 4 == 2;
    jpeg->arithmetic = marker & 8;
    jpeg->height = big16(at + 1);
    jpeg->width = big16(at + 3);
    jpeg->component_count = at[5];
    require(self, jpeg->width, "the width is zero");
    for (uint32_t i = 0; i < jpeg->component_count; i++)
        read_component(self, &jpeg->components[i], at + 6 + 3 * i);
    measure_components(jpeg);
}

/* B.2.4.1 */
static void read_quantisers(parser *self, span data) {
    while (data.size) {
        uint32_t slot = data.data[0] % 16, width = data.data[0] / 16 ? 2 : 1;
        require(self, slot < TABLE_SLOTS && data.size > 64 * width, "a quantisation table is malformed");
        for (uint32_t k = 0; k < 64; k++) {
            const uint8_t *at = data.data + 1 + k * width;
            self->tables->quantisers[slot][k] = (uint16_t)(width == 2 ? big16(at) : *at);
        }
        self->tables->quantisers_defined[slot] = true;
        data = span_from(data, 1 + 64 * width);
    }
}

/* B.2.4.2 */
static void read_huffman_tables(parser *self, span data) {
    while (data.size) {
        uint32_t kind = data.data[0] / 16, index = data.data[0] % 16, size = 16;
        for (uint32_t length = 1; length <= 16 && length < data.size; length++) size += data.data[length];
        require(self, kind < 2 && index < TABLE_SLOTS && size <= 16 + 256 && size < data.size,
                "a Huffman table is malformed");
        copy_bytes(self->tables->huffman[kind][index], data.data + 1, size);
        self->tables->huffman_defined[kind][index] = true;
        self->huffman[kind][index] = NULL;
        data = span_from(data, 1 + size);
    }
}

/* B.2.4.3 */
static void read_conditioning(parser *self, span data) {
    for (; data.size; data = span_from(data, 2)) {
        uint32_t kind = data.data[0] / 16, index = data.data[0] % 16;
        require(self, data.size >= 2 && kind < 2 && (kind || data.data[1] % 16 <= data.data[1] / 16),
                "a table for arithmetic coding is malformed");
        self->bounds[kind][index] = data.data[1];
    }
}

/* The standard says nothing of colour. JFIF implies YCbCr, Adobe's segment says which, and the components'
 * names are the last resort, after which a lossless frame is taken to be RGB, unless FFmpeg wrote it. */
static bool is_ycc(const parser *self) {
    const jpeg_component *c = self->jpeg->components;
    if (self->jpeg->component_count != 3)
        return self->jpeg->component_count == 4 && self->adobe_transform > 0;
    if (self->is_jfif) return true;
    if (self->adobe_transform != NO_ADOBE_SEGMENT) return self->adobe_transform > 0;
    if (self->jpeg->lossless) return self->is_from_ffmpeg;
    return c[0].id != 'R' || c[1].id != 'G' || c[2].id != 'B';
}

/* Some writers give two components one name, so this finds the first that the scan does not have yet. */
static jpeg_component *find_component(const parser *self, const jpeg_scan *scan, uint32_t id) {
    jpeg_file *jpeg = self->jpeg;
    for (jpeg_component *c = jpeg->components; c < jpeg->components + jpeg->component_count; c++) {
        bool taken = false;
        for (uint32_t i = 0; i < scan->part_count; i++) taken |= scan->parts[i].component == c;
        if (c->id == id && !taken) return c;
    }
    damaged("a scan names a component that the frame lacks", self->offset);
}

static const jpeg_huffman_table *huffman_table(parser *self, uint32_t kind, uint32_t index) {
    require(self, index < TABLE_SLOTS && self->tables->huffman_defined[kind][index],
            "a scan uses a Huffman table that was never defined");
    const jpeg_huffman_table **table = &self->huffman[kind][index];
    if (!*table) *table = jpeg_make_huffman_table(self->jpeg, self->tables->huffman[kind][index], kind == 0);
    require(self, *table, "a scan uses an impossible Huffman table");
    return *table;
}

/* G.1.1.1: a coefficient's first scan comes after one of the DC, and each later scan adds one bit. */
static void follow_progression(const parser *self, const jpeg_scan *scan, jpeg_component *c) {
    require(self, !scan->first || c->missing_bits[0] >= 0, "an AC scan comes before the DC scan");
    for (uint32_t k = scan->first; k <= scan->last; k++) {
        require(self, scan->refines ? c->missing_bits[k] == (int)scan->shift + 1 : c->missing_bits[k] <= 0,
                "a progressive scan does not follow from the ones before it");
        c->missing_bits[k] = (int)scan->shift;
    }
}

static void take_quantisers(const parser *self, jpeg_component *c) {
    require(self, c->quantiser_slot < TABLE_SLOTS && self->tables->quantisers_defined[c->quantiser_slot],
            "a component uses a quantisation table that was never defined");
    for (uint32_t k = 0; k < 64; k++) {
        c->coefficients[k].place = jpeg_zigzag[k];
        c->coefficients[k].quantiser = self->tables->quantisers[c->quantiser_slot][k];
    }
}

static void add_part(parser *self, jpeg_scan *scan, const uint8_t *at) {
    jpeg_component *c = find_component(self, scan, at[0]);
    require(self, self->jpeg->progressive || !c->scanned, "a component has a second scan");
    follow_progression(self, scan, c);
    if (!c->scanned && !self->jpeg->lossless) take_quantisers(self, c);
    c->scanned = true;
    jpeg_part *part = &scan->parts[scan->part_count++];
    *part = (jpeg_part){.component = c, .dc_slot = at[1] / 16, .ac_slot = at[1] % 16};
    if (self->jpeg->arithmetic) return;
    if (!scan->first && !scan->refines) part->dc_table = huffman_table(self, 0, part->dc_slot);
    if (scan->last) part->ac_table = huffman_table(self, 1, part->ac_slot);
}

/* H.1.1: Ss is the predictor, and Al the point transform. */
static void read_prediction(const parser *self, jpeg_scan *scan, const uint8_t *at) {
    scan->predictor = at[0];
    scan->shift = at[2] % 16;
    require(self, scan->predictor >= 1 && scan->predictor <= 7 && scan->shift < self->jpeg->depth,
            "a lossless scan has impossible parameters");
}

/* Ss, Se, Ah and Al. They mean nothing in a sequential file, and some cameras get them wrong. */
static void read_selection(const parser *self, jpeg_scan *scan, const uint8_t *at, uint32_t parts) {
    scan->last = 63;
    if (!self->jpeg->progressive) return;
    scan->first = at[0];
    scan->last = at[1];
    scan->shift = at[2] % 16;
    scan->refines = at[2] / 16;
    bool band_is_sound =
        scan->first ? scan->first <= scan->last && scan->last < 64 && parts == 1 : !scan->last;
    require(self, band_is_sound && scan->shift <= 13 && (!scan->refines || at[2] / 16 == scan->shift + 1),
            "a progressive scan has impossible parameters");
}

static void choose_coding(const parser *self, jpeg_scan *scan) {
    if (!self->jpeg->arithmetic) {
        jpeg_use_huffman(scan);
        return;
    }
    scan->statistics = jpeg_allocate(self->jpeg, STATISTICS_SLOTS * sizeof *scan->statistics);
    for (uint32_t slot = 0; slot < STATISTICS_SLOTS; slot++) {
        scan->statistics[slot].dc_bounds = self->bounds[0][slot];
        scan->statistics[slot].ac_bound = self->bounds[1][slot];
    }
    jpeg_use_arithmetic(scan);
}

/* Where another format says how long the stretch is, some writers leave out EOI. */
static bool ends_without_eoi(const parser *self) {
    return self->stretch != JPEG_WHOLE_FILE && !reader_fill(&self->jpeg->in);
}

/* Moves to the next marker that is not a restart. */
static void pass_over_data(const parser *self) {
    for (reader *in = &self->jpeg->in; !ends_without_eoi(self);) {
        if (!reader_fill(in)) damaged("the file ends inside a scan", in->limit);
        const uint8_t *at = in->next, *end = in->end;
        while ((uint32_t)(end - at) >= 8 && !jpeg_has_ff(little64(at))) at += 8;
        while (at < end && *at != 0xFF) at++;
        in->next = at;
        if (at == end) continue;
        uint64_t offset = reader_offset(in);
        uint32_t marker = 0xFF;
        while (marker == 0xFF) marker = read_byte(in);
        if (marker && marker / 8 != RST0 / 8) {
            reader_seek(in, offset);
            return;
        }
    }
}

/* B.2.3 */
static void read_scan(parser *self, span data) {
    jpeg_file *jpeg = self->jpeg;
    require(self, jpeg->component_count, "a scan comes before the frame header");
    uint32_t parts = data.size ? data.data[0] : 0, blocks = 0;
    require(self, parts >= 1 && parts <= MAX_COMPONENTS && data.size == 4 + 2 * parts,
            "a scan header has a wrong length");
    if (++self->scan_count > MAX_SCANS) too_large("there are more than 1000 scans", self->offset);
    if (!jpeg->scans) jpeg->is_ycc = is_ycc(self);
    jpeg_scan *scan = *self->next_scan = jpeg_allocate(jpeg, sizeof *scan);
    self->next_scan = &scan->next;
    scan->restart_interval = self->restart_interval;
    if (jpeg->lossless)
        read_prediction(self, scan, data.data + 1 + 2 * parts);
    else
        read_selection(self, scan, data.data + 1 + 2 * parts, parts);
    for (uint32_t i = 0; i < parts; i++) {
        add_part(self, scan, data.data + 1 + 2 * i);
        blocks += scan->parts[i].component->across * scan->parts[i].component->down;
    }
    require(self, parts == 1 || blocks <= MAX_BLOCKS_IN_MCU, "an MCU has more than 10 blocks");
    scan->mcus_across = parts == 1 ? scan->parts[0].component->units_across : jpeg->mcus_across;
    require(self, !jpeg->lossless || scan->restart_interval % scan->mcus_across == 0,
            "a lossless scan restarts within a row");
    choose_coding(self, scan);
    uint64_t start = reader_offset(&jpeg->in);
    pass_over_data(self);
    jpeg_open_reader(jpeg, &scan->in, start, reader_offset(&jpeg->in));
}

static void read_note(parser *self, uint32_t marker, span data) {
    if (self->stretch != JPEG_WHOLE_FILE) return;
    if (marker == APP0 && data.size >= 14 && same_bytes(data.data, "JFIF", 5)) self->is_jfif = true;
    if (marker == COM && data.size >= 4 && same_bytes(data.data, "Lavc", 4)) self->is_from_ffmpeg = true;
    if (marker == APP14 && data.size >= 12 && same_bytes(data.data, "Adobe", 5))
        self->adobe_transform = data.data[11];
    if (self->note_count++ >= PICTURE_MAX_PROPERTY_COUNT) {
        leave_out(TAG_OTHER, self->offset);
        return;
    }
    jpeg_note *note = *self->next_note = allocate(sizeof *note);
    *note = (jpeg_note){NULL, marker, data.size, reader_offset(&self->jpeg->in) - data.size};
    self->next_note = &note->next;
}

static span read_contents(parser *self) {
    read_bytes(&self->jpeg->in, self->tables->segment, 2);
    uint32_t length = big16(self->tables->segment);
    require(self, length >= 2, "a segment has an impossible length");
    read_bytes(&self->jpeg->in, self->tables->segment, length - 2);
    return (span){self->tables->segment, length - 2};
}

/* libjpeg passes over an APPn or COM segment whose length does not even cover itself. */
static bool pass_over_void_note(parser *self) {
    reader *in = &self->jpeg->in;
    read_bytes(in, self->tables->segment, 2);
    bool is_void = big16(self->tables->segment) < 2;
    if (is_void)
        warn("a segment with an impossible length is passed over", self->offset);
    else
        reader_seek(in, reader_offset(in) - 2);
    return is_void;
}

static void read_restart_interval(parser *self, span data) {
    require(self, data.size == 2, "a DRI segment has a wrong length");
    self->restart_interval = big16(data.data);
}

/* B.2.5. Like libjpeg, this believes a frame header that gives a height of its own. */
static void read_height(parser *self, span data) {
    if (self->jpeg->height) return;
    require(self, self->jpeg->scans && data.size == 2, "a DNL segment is malformed or out of place");
    self->jpeg->height = big16(data.data);
    measure_components(self->jpeg);
}

static void read_segment(parser *self, uint32_t marker) {
    switch (marker) {
    case TEM: return;
    case DQT: read_quantisers(self, read_contents(self)); return;
    case DHT: read_huffman_tables(self, read_contents(self)); return;
    case DAC: read_conditioning(self, read_contents(self)); return;
    case DRI: read_restart_interval(self, read_contents(self)); return;
    case SOS: read_scan(self, read_contents(self)); return;
    case DNL: read_height(self, read_contents(self)); return;
    }
    if (marker == DHP && !self->jpeg->component_count) unsupported("hierarchical JPEG", self->offset);
    if (marker == SOF55 && !self->jpeg->component_count) unsupported("JPEG-LS", self->offset);
    bool is_note = marker == COM || (marker >= APP0 && marker <= APP15);
    if (is_note && pass_over_void_note(self)) return;
    if (is_note)
        read_note(self, marker, read_contents(self));
    else if (marker >= SOF0 && marker <= SOF15)
        read_frame(self, marker, read_contents(self));
    else
        require(self, marker / 8 == RST0 / 8, "a marker is unknown or out of place");
}

/* B.1.1.2. Any number of 0xFF may come before a marker. */
static uint32_t next_marker(parser *self) {
    reader *in = &self->jpeg->in;
    uint64_t start = reader_offset(in);
    bool stray = false;
    for (uint32_t before = 0, byte;; before = byte) {
        if (ends_without_eoi(self)) return EOI;
        if (!reader_fill(in)) damaged("the file ends without an EOI marker", in->limit);
        byte = read_byte(in);
        if (byte == 0xFF) continue;
        if (before == 0xFF && byte) {
            if (stray) warn("stray bytes between two segments are passed over", start);
            self->offset = reader_offset(in) - 2;
            return byte;
        }
        stray = true;
    }
}

static void check_whole(const parser *self) {
    const jpeg_file *jpeg = self->jpeg;
    require(self, jpeg->scans, "there is no scan");
    require(self, jpeg->height, "the height is zero");
    if (jpeg->lossless && jpeg->is_ycc && jpeg->component_count == 4)
        unsupported("lossless JPEG in YCCK", self->offset);
    if (self->is_from_ffmpeg && jpeg->depth == 9 && jpeg->component_count >= 3)
        unsupported("FFmpeg's own colour transform for lossless JPEG", self->offset);
    for (const jpeg_component *c = jpeg->components; c < jpeg->components + jpeg->component_count; c++) {
        require(self, c->scanned || jpeg->progressive, "a component has no scan");
        if (!c->scanned) warn("a component has no scan, and is taken to be flat", self->offset);
        /* Huffman coding spends at least one bit on each unit. */
        require(self, jpeg->arithmetic || !c->scanned || c->units_across * c->units_down / 8 < jpeg->in.limit,
                "the file is too short for a picture of the size that it claims");
    }
    if (self->stretch == JPEG_WHOLE_FILE && reader_offset(&jpeg->in) < jpeg->in.limit)
        warn("bytes after the end of the picture are left out of the view", reader_offset(&jpeg->in));
}

jpeg_tables *jpeg_new_tables(void) {
    parser usual = {.tables = allocate(sizeof *usual.tables)};
    read_huffman_tables(&usual, jpeg_usual_huffman_tables);
    return usual.tables;
}

void jpeg_read_markers(jpeg_file *jpeg, jpeg_stretch stretch) {
    parser *self = &(parser){jpeg, stretch, reader_offset(&jpeg->in), .tables = jpeg->tables};
    self->adobe_transform = NO_ADOBE_SEGMENT;
    self->next_scan = &jpeg->scans;
    self->next_note = &jpeg->notes;
    fill_bytes(self->bounds[0], 0x10, STATISTICS_SLOTS); /* F.1.4.4: L = 0, U = 1 and Kx = 5 */
    fill_bytes(self->bounds[1], 5, STATISTICS_SLOTS);
    read_bytes(&jpeg->in, self->tables->segment, 2);
    require(self, big16(self->tables->segment) == 0xFF00 + SOI,
            stretch == JPEG_WHOLE_FILE ? "the file does not begin with an SOI marker"
                                       : "JPEG data does not begin with an SOI marker");
    for (uint32_t marker; (marker = next_marker(self)) != EOI;) read_segment(self, marker);
    if (stretch != JPEG_TABLES_ALONE) check_whole(self);
}
