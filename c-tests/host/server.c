/* A stand-in for a server, built with dropin/intset.c. It prints how many of 100 adds reached
 * zrealloc, and its exit status says which check failed. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "intset.h"
#include "zmalloc.h"

#include "handler.h"

void _serverAssert(TEXT what, TEXT file, int line) {
    (void)file, (void)line;
    exit(strcmp(what, "libintset: intsetMin: the set is empty") == 0 ? 0 : 6);
}

int main(void) {
    intset *is = intsetNew();
    if (zmalloc_used_memory() != 1) return 1;
    for (int64_t i = 0; i < 100; i++) is = intsetAdd(is, INT64_MIN + i, NULL);
    printf("%zu\n", zmalloc_reallocations);
    if (intsetLen(is) != 100) return 2;
    int64_t value = 0;
    if (intsetGet(is, 100, &value) || !intsetGet(is, 99, &value) || value != INT64_MIN + 99) return 3;
    zfree(is);
#ifdef REDIS_TEST
    if (intsetTest(0, NULL, 0) != 0) return 4;
#endif
    intsetMin(intsetNew()); /* Ends in _serverAssert. */
    return 5;
}
