/* A hash map from 64-bit keys to 64-bit values. {0} is an empty map. */
#ifndef VT_BASE_MAP_H
#define VT_BASE_MAP_H

#include <vitrine/base.h>

typedef struct {
    uint64_t key;
    uint64_t value; /* 0 marks a free entry, so store an index plus one, or a pointer */
} vt_map_entry;

typedef struct {
    vt_map_entry *entries; /* capacity of them, in no order */
    size_t count, capacity;
} vt_map;

/* The key's value, or 0. */
uint64_t vt_map_get(const vt_map *map, uint64_t key);

/* Adds or replaces; value is not 0. False when memory ran out. */
bool vt_map_put(vt_map *map, uint64_t key, uint64_t value);
void vt_map_free(vt_map *map);

#endif
