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

extern int intsetHostMayHoldDamage;

/* Returns a set of 16-bit members, or NULL if the check of a loading server refuses it. */
static intset *load(const char *digits, int deep) {
    size_t n = strlen(digits);
    intset *is = intsetNew();
    for (size_t i = 0; i < n; i++) is = intsetAdd(is, (int64_t)i, NULL);
    unsigned char *bytes = (unsigned char *)is;
    for (size_t i = 0; i < n; i++) bytes[8 + 2 * i] = (unsigned char)(digits[i] - '0');
    if (intsetValidateIntegrity(bytes, 8 + 2 * n, deep)) return is;
    zfree(is);
    return NULL;
}

/* Returns the members as text, and frees the set. */
static const char *take_text(intset *is) {
    static char text[100];
    int64_t value;
    text[0] = '\0';
    for (uint32_t i = 0; intsetGet(is, i, &value); i++) sprintf(strchr(text, 0), "%lld", (long long)value);
    zfree(is);
    return text;
}

/* A set, a value, and what the original intset.c leaves after an add and after a removal of that value. */
static const struct {
    const char *members;
    int64_t value;
    const char *added, *removed;
} DAMAGED[] = {
    {"312", 3, "3123", "312"},
    {"312", 1, "1312", "312"},
    {"1223", 2, "1223", "123"},
    {"1529", 5, "1529", "129"},
    {"1529", 2, "12529", "1529"},
    {"17349", 7, "173479", "17349"},
    {"17349", 4, "17349", "1739"},
    {"17349", 2, "127349", "17349"},
    {"312", -1, "-1312", "312"},
    {"312", -70000, "-70000312", "312"},
    {"312", 70000, "31270000", "312"},
};

static int edits_damaged_sets_as_the_original(void) {
    zfree(load("123", 0));
    if (load("312", 1) || intsetHostMayHoldDamage) return 0;
    for (size_t i = 0; i < sizeof DAMAGED / sizeof *DAMAGED; i++) {
        const char *members = DAMAGED[i].members;
        int64_t value = DAMAGED[i].value;
        intset *is = load(members, 0);
        int found = strcmp(members, DAMAGED[i].added) == 0, removed;
        uint8_t added;
        if (!is || intsetFind(is, value) != found) return 0;
        if (strcmp(take_text(intsetAdd(is, value, &added)), DAMAGED[i].added) != 0 || added == found) return 0;
        is = intsetRemove(load(members, 0), value, &removed);
        if (strcmp(take_text(is), DAMAGED[i].removed) != 0 || removed != found) return 0;
    }
    return 1;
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
    if (!edits_damaged_sets_as_the_original()) return 7;
#ifdef REDIS_TEST
    if (intsetTest(0, NULL, 0) != 0) return 4;
#endif
    intsetMin(intsetNew()); /* Ends in _serverAssert. */
    return 5;
}
