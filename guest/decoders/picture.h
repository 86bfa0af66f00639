/* Sends the messages of the picture view (picture.schema): the header, then properties, then rows. */
#ifndef PICTURE_H
#define PICTURE_H

#include "decoder.h"
#include "picture_view.h"
#include "text.h"

/* Begins a picture, and before the first one the view. */
void send_header(uint32_t width, uint32_t height, uint32_t colour, uint32_t depth, uint32_t alpha);
void send_row(const uint8_t *samples, uint32_t size);

/* A property of at most eight numbers. */
void send_numbers(picture_tag tag, const uint32_t *numbers, uint32_t count);

/* The most bytes that a property with this tag may still have. */
uint32_t property_room(picture_tag tag);

/* One that is too large is left out, with a warning that names its offset in the file. */
void send_property(picture_tag tag, span body, uint64_t offset);
void leave_out(picture_tag tag, uint64_t offset);

/* An Other. The name ends with its zero byte. */
void send_other(const char *name, span contents, uint64_t offset);

/* Sends an Exif record, and the Orientation in it. Fills `resolution` with the five numbers of a Resolution
 * and returns true if the record gives one. */
bool send_exif(span exif, uint64_t offset, uint32_t resolution[5]);

#endif
