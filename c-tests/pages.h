/* Memory by the page, on each system. */
#ifndef PAGES_H
#define PAGES_H

#include "runner.h"

/* A multiple of any system's page size. */
enum { PAGE = 64 * 1024 };

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

/* Pages that take no memory until they are touched. */
static inline char *new_pages(size_t size) {
    char *pages = VirtualAlloc(NULL, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
    CHECK(pages);
    return pages;
}

/* Any access to these pages ends the process. */
static inline void forbid_pages(char *pages, size_t size) {
    CHECK(VirtualProtect(pages, size, PAGE_NOACCESS, &(DWORD){0}));
}
#else
#include <sys/mman.h>

static inline char *new_pages(size_t size) {
    char *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(pages != MAP_FAILED);
    return pages;
}

static inline void forbid_pages(char *pages, size_t size) {
    CHECK(mprotect(pages, size, PROT_NONE) == 0);
}
#endif

#endif
