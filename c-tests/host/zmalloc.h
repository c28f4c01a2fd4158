/* The allocator of a small stand-in for a server. Macros choose what real hosts differ in:
 *
 * RENAMED          its names are macros
 * MEMORY_KINDS     it takes a second argument, and frees through a pointer to const
 * USE_JEMALLOC     it has je_nallocx
 * SYSTEM_JEMALLOC  that is the real one, from the system's header */
#include <stddef.h>

#ifdef RENAMED
#define zmalloc host_allocate
#define zrealloc host_reallocate
#define zfree host_release
#endif

#ifdef MEMORY_KINDS
enum memory_kind { MALLOC_LOCAL, MALLOC_SHARED };
#define AND_KIND , enum memory_kind kind
#define FREED const void *
#else
#define AND_KIND
#define FREED void *
#endif

void *zmalloc(size_t size AND_KIND);
void *zrealloc(void *block, size_t size AND_KIND);
void zfree(FREED block);
size_t zmalloc_used_memory(void);

extern size_t zmalloc_reallocations;

#if defined(SYSTEM_JEMALLOC)
#include <jemalloc/jemalloc.h>
#define zmalloc_size(block) malloc_usable_size(block)
#elif defined(USE_JEMALLOC)
size_t je_nallocx(size_t size, int flags);
#endif
