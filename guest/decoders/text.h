/* Text in a view is UTF-8, whatever the file has. */
#ifndef TEXT_H
#define TEXT_H

#include "decoder.h"

bool is_utf8(span text);

/* These add text as UTF-8. The second is for text that ought to be UTF-8, and reads it as Latin-1 if not. */
void add_latin1(byte_list *list, span text);
void add_utf8(byte_list *list, span text);

#endif
