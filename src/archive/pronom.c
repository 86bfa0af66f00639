/* Tells the versions of a format apart, as far as PRONOM does. */
#include "archive/pronom.h"

void vt_pronom_refine(const vt_specimen *file, vt_identity *identity) {
    if (file->head.size >= 6 && memcmp(file->head.data, "GIF89a", 6) == 0) identity->pronom = "fmt/4";
}
