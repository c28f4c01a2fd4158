/* Prints the message of a panic. No valid call panics, so this breaks the contract: the sets are
 * swapped for fuller ones while their union is made, and an assertion finds the buffer too small. */
#include <intset.h>
#include <stdio.h>
#include <stdlib.h>

enum { SETS = 8, LAST = 32000 };

static const intset *sets[SETS], *fuller;

static void *swap_and_allocate(size_t size) {
    for (int i = 0; i < SETS && fuller; i++) sets[i] = fuller;
    return malloc(size);
}

static void print_and_exit(const char *message) {
    puts(message);
    exit(0);
}

static intset *multiples_of(int step) {
    intset *is = intsetNew();
    for (int value = 0; value <= LAST; value += step) is = intsetAdd(is, value, NULL);
    return is;
}

int main(void) {
    intsetHooks hooks = {swap_and_allocate, realloc, free, NULL, print_and_exit};
    if (intsetSetHooks(&hooks, sizeof hooks) != INTSET_OK) return 1;
    for (int i = 0; i < SETS; i++) sets[i] = multiples_of(64);
    fuller = multiples_of(1);
    intset *made;
    intsetUnion(sets, SETS, &made);
    return 1;
}
