/* A page cannot reserve addresses. Only the UVC's native engine would, and the workbench has none. */
#ifndef VT_WEB_MMAN_H
#define VT_WEB_MMAN_H

#define MAP_FAILED ((void *)0)
#define mmap(...) MAP_FAILED
#define munmap(start, size) ((void)(start), (void)(size))
#define madvise(start, size, advice) ((void)(start), (void)(size))

#endif
