/* Copied as the stand-in's own intset.h, which knows nothing of libintset. */
#ifndef __INTSET_H
#define __INTSET_H
#include <stddef.h>
#include <stdint.h>

typedef struct intset {
    uint32_t encoding, length;
    int8_t contents[];
} intset;

#ifdef __cplusplus
extern "C" {
#endif
intset *intsetNew(void), *intsetAdd(intset *, int64_t, uint8_t *), *intsetRemove(intset *, int64_t, int *);
uint8_t intsetFind(intset *, int64_t), intsetGet(intset *, uint32_t, int64_t *);
uint32_t intsetLen(const intset *);
int64_t intsetMin(intset *);
size_t intsetBlobLen(intset *);
int intsetValidateIntegrity(const unsigned char *, size_t, int), intsetTest(int, char *[], int);
#ifdef __cplusplus
}
#endif
#endif
