/* Passes what src/archive asks of libcrypto, zlib and utf8proc on to the page. */
#include "base/digest.h"
#include "base/text.h"
#include "web/uvc/host.h"
#include "web/uvc/zlib_more.h"

#include <stdlib.h>
#include <utf8proc.h>

bool vt_hasher_begin(vt_hasher *hasher, const char *algorithm) {
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): it is never followed */
    hasher->context = (void *)vt_page_digest_begin(algorithm, strlen(algorithm));
    return hasher->context != NULL;
}

void vt_hasher_add(vt_hasher *hasher, vt_bytes bytes) {
    if (hasher->context) vt_page_digest_add((uintptr_t)hasher->context, bytes.data, bytes.size);
}

vt_digest vt_hasher_end(vt_hasher *hasher) {
    vt_digest digest = {{0}};
    if (hasher->context) vt_page_digest_end((uintptr_t)hasher->context, digest.text, sizeof digest.text - 1);
    hasher->context = NULL;
    return digest;
}

#ifdef __wasm__
uLongf compressBound(uLongf size) {
    return size + size / 256 + 64;
}

int compress(uint8_t *into, uLongf *room, const uint8_t *from, uLongf size) {
    size_t made = vt_page_compress(from, size, into, *room);
    if (made > *room) return Z_BUF_ERROR;
    *room = made;
    return Z_OK;
}

int inflate(z_stream *stream, int flush) {
    (void)flush;
    size_t made = vt_page_inflate(stream->next_in, stream->avail_in, stream->next_out, stream->avail_out);
    stream->total_out = made < stream->avail_out ? made : stream->avail_out;
    return Z_OK;
}
#endif

/* For text that ends with a zero, and to the form NFC alone. */
utf8proc_ssize_t utf8proc_map(const utf8proc_uint8_t *str, utf8proc_ssize_t strlen, utf8proc_uint8_t **dstptr,
                              utf8proc_option_t options) {
    (void)strlen;
    vt_bytes text = vt_text_bytes((const char *)str);
    bool folds = options & UTF8PROC_CASEFOLD;
    *dstptr = NULL;
    if (!vt_is_utf8(text)) return UTF8PROC_ERROR_INVALIDUTF8;
    size_t size = vt_page_normalise(text.data, text.size, NULL, 0, folds);
    if (!(*dstptr = calloc(size + 1, 1))) return UTF8PROC_ERROR_NOMEM;
    return (utf8proc_ssize_t)vt_page_normalise(text.data, text.size, *dstptr, size, folds);
}
