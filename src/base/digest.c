/* Wraps libcrypto's EVP digests. */
#include "base/digest.h"

#include <openssl/evp.h>

static void release(vt_hasher *hasher) {
    EVP_MD_CTX_free(hasher->context);
    hasher->context = NULL;
}

bool vt_hasher_begin(vt_hasher *hasher, const char *algorithm) {
    const EVP_MD *kind = EVP_get_digestbyname(algorithm);
    hasher->context = kind ? EVP_MD_CTX_new() : NULL;
    if (hasher->context && !EVP_DigestInit_ex(hasher->context, kind, NULL)) release(hasher);
    return hasher->context != NULL;
}

void vt_hasher_add(vt_hasher *hasher, vt_bytes bytes) {
    if (hasher->context && !EVP_DigestUpdate(hasher->context, bytes.data, bytes.size)) release(hasher);
}

vt_digest vt_hasher_end(vt_hasher *hasher) {
    vt_digest digest = {{0}};
    unsigned char raw[EVP_MAX_MD_SIZE];
    unsigned size = 0;
    if (hasher->context && EVP_DigestFinal_ex(hasher->context, raw, &size))
        for (size_t i = 0; i < 2 * (size_t)size; i++)
            digest.text[i] = "0123456789abcdef"[raw[i / 2] >> (i % 2 ? 0 : 4) & 15];
    release(hasher);
    return digest;
}

vt_digest vt_sha256(vt_bytes bytes) {
    vt_hasher hasher;
    if (vt_hasher_begin(&hasher, "sha256")) vt_hasher_add(&hasher, bytes);
    return vt_hasher_end(&hasher);
}
