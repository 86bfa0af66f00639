/* Decodes a tar file into the view of a container. */
#include "tar.h"

enum { EMPTY_ARCHIVE = 20 * TAR_BLOCK };

static reader in;

span tar_input(uint32_t most) {
    return reader_fill(&in) ? read_some(&in, most) : (span){0};
}

uint64_t tar_input_offset(void) {
    return reader_offset(&in);
}

int main(void) {
    static uint8_t block[TAR_BLOCK];
    reader_open(&in, 0, input_size());
    if (tar_read_block(block) < TAR_BLOCK) damaged("the file ends too soon", in.limit);
    if (in.limit > EMPTY_ARCHIVE && is_all_zero((span){block, TAR_BLOCK}))
        damaged("the file starts with zeros in place of a header", 0);
    begin_container();
    tar_send_members(block);
    return 0;
}
