/* Lists the boxes of a JP2 or JPX file (I.4), and finds the codestream. */
#include "jp2.h"

enum { MAX_NESTING = 3, SIGNATURE = 0x0D0A870A };

/* The JP2 header and the resolution; then JPX's headers of a codestream and a layer, and its colour group. */
static bool is_header(uint32_t type) {
    return type == BOX('j', 'p', '2', 'h') || type == BOX('r', 'e', 's', ' ') ||
           type == BOX('j', 'p', 'c', 'h') || type == BOX('j', 'p', 'l', 'h') ||
           type == BOX('c', 'g', 'r', 'p');
}

/* False if the bytes up to `end` do not begin with a whole box. */
static bool read_box_header(uint64_t start, uint64_t end, note *box) {
    fields from = read_note(&(note){.offset = start, .size = end - start < 16 ? end - start : 16});
    if (from.rest.size < 8) return false;
    uint64_t length = take(&from, 4), header = 8;
    box->kind = take(&from, 4);
    if (length == 1 && from.rest.size == 8) {
        length = (uint64_t)take(&from, 4) << 32;
        length += take(&from, 4);
        header = 16;
    }
    if (!length) length = end - start;
    box->offset = start + header;
    box->size = length - header;
    return box->kind && length >= header && length <= end - start;
}

/* Returns where the whole boxes end. */
static uint64_t list_boxes(note_list *boxes, uint64_t start, uint64_t end, uint32_t nesting) {
    for (note box; read_box_header(start, end, &box); start = box.offset + box.size) {
        if (!is_header(box.kind) || nesting == MAX_NESTING) {
            add_note(boxes, box.kind, box.offset, box.size);
            continue;
        }
        uint64_t reached = list_boxes(boxes, box.offset, box.offset + box.size, nesting + 1);
        if (reached < box.offset + box.size) damaged("a box in the header has an impossible length", reached);
    }
    return start;
}

static void check_type(const note_list *boxes) {
    const note *signature = boxes->first;
    if (!signature || signature->kind != SIGNATURE_BOX || signature->size != 4 ||
        big32(read_note(signature).rest.data) != SIGNATURE)
        damaged("the signature is wrong", 0);
    if (!signature->next || signature->next->kind != FILE_TYPE_BOX)
        damaged("the file type box is missing", signature->offset + signature->size);
    fields from = read_note(signature->next);
    uint32_t brand = take(&from, 4);
    if (brand == BOX('j', 'p', 'm', ' ')) unsupported("a compound document (JPM)", from.offset);
    if (brand == BOX('m', 'j', 'p', '2') || brand == BOX('m', 'j', '2', 's'))
        unsupported("Motion JPEG 2000", from.offset);
}

static void check_image_header(const jp2_file *file, uint64_t codestream_offset) {
    const note *box = find_note(&file->boxes, IMAGE_HEADER_BOX);
    if (!box) damaged("the image header box is missing", codestream_offset);
    fields from = read_note(box);
    area image = file->stream.image;
    if (take(&from, 4) != image.y1 - image.y0 || take(&from, 4) != image.x1 - image.x0)
        damaged("the image header and the codestream give different sizes", box->offset);
    if (take(&from, 2) != file->stream.component_count)
        warn("the image header has a wrong number of components", box->offset);
}

void read_boxes(jp2_file *file) {
    uint64_t size = input_size();
    if (size < 12) damaged("the file ends too soon", size);
    if (big16(read_note(&(note){.size = 2}).rest.data) == SOC) {
        read_main_header(&file->stream, 0, size);
        return;
    }
    uint64_t reached = list_boxes(&file->boxes, 0, size, 0);
    check_type(&file->boxes);
    const note *code = find_note(&file->boxes, CODESTREAM_BOX);
    const note *fragments = find_note(&file->boxes, FRAGMENTS_BOX);
    if (!code && fragments) unsupported("a codestream in fragments (JPX)", fragments->offset);
    if (!code && reached < size) damaged("a box runs past the end of the file", reached);
    if (!code) damaged("the file ends without a codestream", size);
    read_main_header(&file->stream, code->offset, code->offset + code->size);
    check_image_header(file, code->offset);
    for (const note *box = code->next; box; box = box->next)
        if (box->kind == CODESTREAM_BOX) warn("a further codestream is left out of the view", box->offset);
    if (reached < size) warn("the bytes after the last whole box are left out of the view", reached);
}
