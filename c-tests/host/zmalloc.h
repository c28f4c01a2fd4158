/* The allocator of a small stand-in for a server. With -DRENAMED its names are macros. */
#include <stddef.h>

#ifdef RENAMED
#define zmalloc host_allocate
#define zrealloc host_reallocate
#define zfree host_release
#endif

void *zmalloc(size_t size);
void *zrealloc(void *block, size_t size);
void zfree(void *block);
size_t zmalloc_used_memory(void);

#ifdef USE_JEMALLOC
size_t je_nallocx(size_t size, int flags);
#endif
