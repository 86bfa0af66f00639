/* How many processors this process may keep busy. */
#ifndef VT_BASE_CORES_H
#define VT_BASE_CORES_H

#include <stdint.h>

/* At least 1. */
uint64_t vt_usable_cores(void);

#endif
