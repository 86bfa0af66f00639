/* Finds the known word that a mistyped one was probably meant to be. */
#ifndef VT_BASE_SUGGEST_H
#define VT_BASE_SUGGEST_H

#include <stddef.h>

/* Start from {.typed = word}, offer each known word, then read `best`: NULL if none is close. */
typedef struct {
    const char *typed;
    const char *best;
    size_t distance;
} vt_suggestion;

void vt_suggestion_offer(vt_suggestion *suggestion, const char *known);

#endif
