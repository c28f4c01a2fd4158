/* A loop of intsetLen and intsetGet: as the header defines them, and as calls of any library's. */
#include <intset.h>

uint64_t sum_inline(intset *const *sets, size_t n) {
    uint64_t sum = 0;
    for (size_t k = 0; k < n; k++)
        for (uint32_t i = 0; i < intsetLen(sets[k]); i++) {
            int64_t member;
            intsetGet(sets[k], i, &member);
            sum += (uint64_t)member;
        }
    return sum;
}

/* The plain calls are spared all but one intsetLen for each set. */
uint64_t sum_by_calls(intset *const *sets, size_t n, uint32_t (*len)(const intset *),
                      uint8_t (*get)(intset *, uint32_t, int64_t *)) {
    uint64_t sum = 0;
    for (size_t k = 0; k < n; k++)
        for (uint32_t i = 0, end = len(sets[k]); i < end; i++) {
            int64_t member;
            get(sets[k], i, &member);
            sum += (uint64_t)member;
        }
    return sum;
}
