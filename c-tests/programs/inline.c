/* A loop of intsetLen and intsetGet. It is linked with inline_spy.c in place of the library. */
#ifdef AFTER_HOSTS_HEADER
#include "../host/own_intset.h"
#endif
#include <intset.h>

extern intset *spied_set;
void print_calls(void);

/* Programs often ignore the result, and the compiler must not warn them. */
int64_t member_at(uint32_t pos) {
    int64_t member;
    intsetGet(spied_set, pos, &member);
    return member;
}

int64_t sum_of(intset *is) {
    int64_t sum = 0, member;
    for (uint32_t i = 0; i < intsetLen(is); i++) sum += intsetGet(is, i, &member) ? member : 100;
    return sum;
}

int main(void) {
    int64_t (*volatile sum)(intset *) = sum_of, (*volatile at)(uint32_t) = member_at;
    int is_right = sum(spied_set) == 5 && at(1) == 7;
    print_calls();
    return !is_right;
}
