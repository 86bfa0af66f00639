/* A reference library's reading of a sound file, put into the form of the view. */
#ifndef VT_ARCHIVE_SOUND_REFERENCE_H
#define VT_ARCHIVE_SOUND_REFERENCE_H

#include "archive/kind.h"
#include "archive/sound/reader.h"
#include "base/map.h"

typedef struct {
    char what[48]; /* "the bext field Description" */
    bool is_met;
} vt_sound_expectation;

typedef struct {
    int input;
    uint64_t start, size; /* of the file without its leading tags */
    void *state;          /* the library's own, zeroed */
    vt_opinion opinion;

    vt_sound sound;        /* the depth is 0 if the library gives none; `speakers` are those it knows */
    uint64_t spare_frames; /* that it may deliver after the last real one */
    bool guesses_length;   /* the header does not tell where the sound ends */
    vt_buffer frames;      /* the latest that it has read */

    /* The properties that the view must have, by a hash of each. */
    VT_ARRAY(vt_sound_expectation) expected;
    vt_map expected_by_hash;
} vt_sound_reference;

/* A failure is VT_FAILED if the library finds the file damaged, and VT_REFUSED if it cannot judge. */
typedef struct {
    size_t state_size;
    /* Names the library in `opinion`, and reads the header and the metadata. `view` may be NULL. */
    vt_status (*open)(vt_sound_reference *reference, const vt_sound *view, vt_error *error);
    /* Adds some to `frames`; none at the end. */
    vt_status (*read)(vt_sound_reference *reference, vt_error *error);
    void (*close)(vt_sound_reference *reference);
} vt_sound_library;

extern const vt_sound_library vt_libsndfile, vt_libflac;

/* Reads from the file without its leading tags. Returns how many bytes there were. */
size_t vt_sound_reference_bytes(const vt_sound_reference *reference, uint64_t offset, void *into,
                                size_t size);

/* Stores all four bytes, the least significant first; the next sample may overwrite those that are spare. */
static inline void vt_put_sample(uint8_t *at, uint32_t value) {
    at[0] = (uint8_t)value;
    at[1] = (uint8_t)(value >> 8);
    at[2] = (uint8_t)(value >> 16);
    at[3] = (uint8_t)(value >> 24);
}

/* Each takes a property as the library gives it, whatever the encoding of its text. */
void vt_expect_text(vt_sound_reference *reference, const char *source, vt_bytes keyword, vt_bytes value);
void vt_expect_mark(vt_sound_reference *reference, uint64_t number, uint64_t frame);
void vt_expect_picture(vt_sound_reference *reference, uint32_t use, const char *media_type,
                       const char *description, vt_bytes file);
void vt_expect_part(vt_sound_reference *reference, const char *name, vt_bytes start, vt_bytes rest);

/* The hash of a property's message. That of a Part goes on over its bytes. */
uint64_t vt_sound_property_hash(uint32_t type, vt_bytes body);

#endif
