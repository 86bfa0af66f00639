/* Message digests as lower-case hexadecimal, computed by libcrypto. */
#ifndef VT_BASE_DIGEST_H
#define VT_BASE_DIGEST_H

#include <vitrine/base.h>

/* Wide enough for SHA-512. The text is empty if libcrypto failed. */
typedef struct {
    char text[129];
} vt_digest;

typedef struct {
    struct evp_md_ctx_st *context;
} vt_hasher;

/* algorithm is a name such as "sha256". False if it is unknown; otherwise vt_hasher_end must follow. */
bool vt_hasher_begin(vt_hasher *hasher, const char *algorithm);
void vt_hasher_add(vt_hasher *hasher, vt_bytes bytes);
vt_digest vt_hasher_end(vt_hasher *hasher);

vt_digest vt_sha256(vt_bytes bytes);

#endif
