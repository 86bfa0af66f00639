/* Sizes are in powers of 1,000, as disks are sold. */
#include "archive/wording.h"

#include <inttypes.h>
#include <stdio.h>

vt_numeral vt_numeral_of(uint64_t number) {
    vt_numeral numeral;
    snprintf(numeral.text, sizeof numeral.text, "%" PRIu64, number);
    return numeral;
}

vt_numeral vt_size_phrase(uint64_t bytes) {
    vt_numeral phrase;
    const char *unit = "kMGTPE";
    double size = (double)bytes / 1000;
    for (; size >= 999.95; unit++) size /= 1000;
    if (bytes < 1000)
        snprintf(phrase.text, sizeof phrase.text, "%" PRIu64 " byte%s", bytes, vt_plural(bytes));
    else
        snprintf(phrase.text, sizeof phrase.text, "%.1f %cB", size, *unit);
    return phrase;
}
