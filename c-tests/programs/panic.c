/* Prints the message of a panic. No valid call panics, so this breaks the contract: the sets are
 * swapped for shorter ones while their intersection is made, and a bounds check finds that out. */
#include <intset.h>
#include <stdio.h>
#include <stdlib.h>

enum { SETS = 8, LAST = 32000 };

static const intset *sets[SETS], *shorter;

static void *swap_and_allocate(size_t size) {
    for (int i = 0; i < SETS && shorter; i++) sets[i] = shorter;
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
    for (int i = 0; i < SETS; i++) sets[i] = multiples_of(1);
    shorter = multiples_of(64);
    intset *made;
    intsetInter(sets, SETS, &made);
    return 1;
}
