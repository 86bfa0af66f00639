/* Reads a tar archive from front to back: Seventh Edition, ustar and pax (POSIX.1-2008, "pax"), and GNU. */
#ifndef TAR_H
#define TAR_H

#include "../container.h"

enum { TAR_BLOCK = 512 };

/* A program that reads tar defines these two. The first gives the archive's next bytes: at least one and at
 * most `most`, or none at its end. The second says how far into the input file that has come. */
span tar_input(uint32_t most);
uint64_t tar_input_offset(void);

/* Reads a block, and returns how many bytes there were. */
uint32_t tar_read_block(uint8_t *block);

bool tar_is_header(const uint8_t *block);

/* Sends all members, and reads on to the end of the input. `block` holds the archive's first block, and is
 * then used for the others. */
void tar_send_members(uint8_t *block);

/* The rest is for the files of this folder. */

typedef struct {
    bool known;
    uint64_t value;
} tar_number;

/* What is known of a member. An empty text is unknown. */
typedef struct {
    span name, target, owner_name, group_name, comment;
    tar_number size, owner, group;
    moment modified, accessed, changed, created;
    span sparse_name;
    tar_number sparse_size; /* with its gaps */
    bool map_is_in_data;
} tar_member;

/* Where the header that is being read lies in the input file. */
uint64_t tar_place(void);

/* Each takes the records of an extended header. The first notes what they say of a member, and the second
 * sends what the view has no tag for. The third is for a global header, and does both. */
void pax_apply(span records, tar_member *member);
void pax_send_others(span records);
void pax_apply_global(span records, tar_member *defaults);

/* Adds to the map of a sparse file, which has an offset and then a length for each stretch that is stored. */
void tar_add_to_map(uint64_t number);

/* Takes the decimal number that the text starts with. Having none is damage. */
uint64_t pax_take_number(span *text);

#endif
