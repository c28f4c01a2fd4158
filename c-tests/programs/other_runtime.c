/* For Windows: a program on the Universal C Runtime, calling a DLL that is on msvcrt. With the
 * program's own hooks, as the header advises, malloc and free apply to sets again. */
#include <stdlib.h>
#include <string.h>
#include <windows.h>

#include <intset.h>

int main(void) {
    if (!GetModuleHandleA("ucrtbase.dll") || !GetModuleHandleA("msvcrt.dll")) return 1;
    const intsetHooks hooks = {malloc, realloc, free, NULL, NULL};
    if (intsetSetHooks(&hooks, sizeof hooks) != INTSET_OK) return 2;

    intset *is = intsetAdd(intsetNew(), 5, NULL);
    size_t size = intsetBlobLen(is);
    /* The runtime knows the size of its own blocks only. */
    if (_msize(is) != size) return 3;
    intset *copy = memcpy(malloc(size), is, size);
    free(is);
    copy = intsetAdd(copy, INT64_MAX, NULL);
    if (_msize(copy) != intsetBlobLen(copy) || !intsetFind(copy, 5)) return 4;
    intsetFree(copy);
    return 0;
}
