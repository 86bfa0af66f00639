/* Ranks words by edit distance, in which swapping two neighbours is one edit and letter case is none. */
#include "base/suggest.h"

#include "base/numbers.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum { LONGEST = 64 };

static bool same(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static size_t distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    unsigned char cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            size_t best = i + j;
            if (i && j) {
                best = (size_t)vt_least(cost[i - 1][j], cost[i][j - 1]) + 1;
                best = (size_t)vt_least(best, cost[i - 1][j - 1] + (same(a[i - 1], b[j - 1]) ? 0u : 1u));
            }
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                best = (size_t)vt_least(best, cost[i - 2][j - 2] + 1u);
            cost[i][j] = (unsigned char)best;
        }
    }
    return cost[a_length][b_length];
}

void vt_suggestion_offer(vt_suggestion *suggestion, const char *known) {
    size_t typed_length = strlen(suggestion->typed), known_length = strlen(known);
    if (typed_length > LONGEST || known_length > LONGEST) return;
    size_t found = distance(suggestion->typed, typed_length, known, known_length);
    if (found > (typed_length + 1) / 3 || (suggestion->best && found >= suggestion->distance)) return;
    suggestion->best = known;
    suggestion->distance = found;
}
