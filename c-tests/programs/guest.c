/* Uses libintset and another Rust archive in one program. */
#include <stdbool.h>

#include "intset.h"

bool neighbour_catches_a_panic(void);

int main(void) {
    intset *is = intsetAdd(intsetNew(), 70000, NULL);
    return !(neighbour_catches_a_panic() && intsetFind(is, 70000));
}
