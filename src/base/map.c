/* Open addressing with linear probing, kept at most half full. */
#include "base/map.h"

#include <stdlib.h>

static vt_map_entry *find(const vt_map *map, uint64_t key) {
    uint64_t hash = (key ^ key >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    size_t at = (size_t)(hash ^ hash >> 32) & (map->capacity - 1);
    while (map->entries[at].value && map->entries[at].key != key) at = (at + 1) & (map->capacity - 1);
    return &map->entries[at];
}

uint64_t vt_map_get(const vt_map *map, uint64_t key) {
    return map->count ? find(map, key)->value : 0;
}

static bool grow(vt_map *map) {
    vt_map larger = {.count = map->count, .capacity = map->capacity ? map->capacity * 2 : 4};
    larger.entries = calloc(larger.capacity, sizeof *larger.entries);
    if (!larger.entries) return false;
    for (size_t i = 0; i < map->capacity; i++)
        if (map->entries[i].value) *find(&larger, map->entries[i].key) = map->entries[i];
    free(map->entries);
    *map = larger;
    return true;
}

bool vt_map_put(vt_map *map, uint64_t key, uint64_t value) {
    if (map->count >= map->capacity / 2 && !grow(map)) return false;
    vt_map_entry *entry = find(map, key);
    if (!entry->value) map->count++;
    *entry = (vt_map_entry){key, value};
    return true;
}

void vt_map_free(vt_map *map) {
    free(map->entries);
    *map = (vt_map){0};
}
