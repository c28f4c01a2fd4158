/* Stands in for the library in inline.c, and notes which of its symbols are called. */
#include <stdint.h>
#include <stdio.h>

#undef INTSET_PLAIN_NAMES
#define INTSET_PLAIN_NAMES
#include <intset.h>

static union {
    unsigned char bytes[12];
    uint32_t alignment;
} blob = {{2, 0, 0, 0, 2, 0, 0, 0, 0xfe, 0xff, 7, 0}};
intset *spied_set = (void *)&blob;

static const char *len_symbol, *get_symbol;

#define DEFINE(suffix)                                                   \
    uint32_t intsetLen##suffix(const intset *is) {                       \
        len_symbol = __func__;                                           \
        return is ? 2 : 0;                                               \
    }                                                                    \
    uint8_t intsetGet##suffix(intset_const intset *is, uint32_t pos, int64_t *value) { \
        get_symbol = __func__;                                           \
        *value = pos ? 7 : -2;                                           \
        return is && pos < 2;                                            \
    }
DEFINE()
DEFINE(_v1)

void print_calls(void) {
    if (len_symbol || get_symbol) printf("%s %s\n", len_symbol ? len_symbol : "-", get_symbol ? get_symbol : "-");
}
