/* A program, in C or C++, that hides every name which it declares. */
#ifdef __cplusplus
#include <utility>
#endif
#ifndef NO_PRAGMA
#pragma GCC visibility push(hidden)
#endif
#include <intset.h>

/* This stays hidden only if the header puts the visibility back. */
int holds_five(intset *is) {
    /* An inline definition does not serve a call through a pointer. */
    uint32_t (*volatile length)(const intset *) = intsetLen;
    int64_t member = 0;
    return length(is) == 1 && intsetLen(is) == 1 && intsetGet(is, 0, &member) && member == 5;
}

#ifdef __cplusplus
/* This is exported only if the header makes its types visible. */
template struct std::pair<intsetQuery, int>;
#endif

int main(void) {
    intset *is = intsetAdd(intsetNew(), 5, NULL);
    int is_right = holds_five(is) && intsetFind(is, 5);
    intsetFree(is);
    return !is_right;
}
