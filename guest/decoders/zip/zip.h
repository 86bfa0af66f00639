/* Reads a ZIP file by its central directory. Section numbers are those of PKWARE's APPNOTE.TXT 6.3. */
#ifndef ZIP_H
#define ZIP_H

#include "../container.h"

/* Each record starts with "PK" and two more bytes. */
enum {
    LOCAL_HEADER = 0x04034B50,
    CENTRAL_HEADER = 0x02014B50,
    DIRECTORY_SIGNATURE = 0x05054B50,
    END_RECORD = 0x06054B50,
    END_RECORD_64 = 0x06064B50,
    END_LOCATOR_64 = 0x07064B50,
    SPLIT_MARK = 0x08074B50,
};

enum { LOCAL_SIZE = 30, CENTRAL_SIZE = 46 };              /* before the name */
enum { IS_ENCRYPTED = 1, IS_PATCH = 32, IS_UTF8 = 2048 }; /* 4.4.4 */
enum { STORED = 0, DEFLATED = 8, DEFLATED_64 = 9 };       /* 4.4.5 */

typedef struct {
    uint64_t start, end; /* of the central directory */
    uint64_t count;      /* of members; only its low 16 bits count unless is_64 */
    uint64_t shift;      /* to add to stated offsets: the size of a prefix that they leave out */
    bool is_64;
    span comment;
} zip_directory;

/* A member's headers. The spans last until the next are read. */
typedef struct {
    uint64_t place; /* of its central header */
    span header, name, extra, comment;
    span local_header, local_name, local_extra;
    uint32_t system, flags, method, dos_time, crc, attributes;
    uint64_t packed_size, size, offset;
} zip_member;

zip_directory zip_find_directory(reader *in);

/* Reads the central header that is next. False at the directory's end. */
bool zip_read_central(reader *in, const zip_directory *directory, zip_member *member);

/* Leaves `in` at the member's data. */
void zip_read_local(reader *in, zip_member *member);

/* Takes the next of the extra fields (4.5). False if no whole one is left. */
bool zip_take_field(span *fields, uint32_t *id, span *body);

/* Text as UTF-8, from UTF-8 if it can be that and else from code page 437. It lasts until the next call. */
span zip_text(span raw);

/* Sends the member's kind, name and properties, but for its size or target. */
member_kind zip_begin_member(const zip_member *member);

#endif
