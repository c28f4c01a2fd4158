/* ---- Declarations from libintset's header, repeated so that the host needs no extra include path */

#ifndef LIBINTSET_H
typedef enum intsetStatus { INTSET_OK = 0 } intsetStatus;
const char *intsetVersion(void);
const char *intsetBackend(void);
intsetStatus intsetFromArray(const int64_t *values, size_t n, intset **out);
intsetStatus intsetAddMany(intset **is, const int64_t *values, size_t n, size_t *added);
intsetStatus intsetRemoveMany(intset **is, const int64_t *values, size_t n, size_t *removed);
intsetStatus intsetCompact(intset **is);
size_t intsetFindMany(const intset *is, const int64_t *values, size_t n, uint8_t *found);
size_t intsetGetMany(const intset *is, uint32_t pos, size_t n, int64_t *values);
size_t intsetScan(const intset *is, uint32_t salt, uint32_t *cursor, size_t n, int64_t *values);
intsetStatus intsetInter(const intset *const *sets, size_t n, intset **out);
intsetStatus intsetUnion(const intset *const *sets, size_t n, intset **out);
intsetStatus intsetDiff(const intset *const *sets, size_t n, intset **out);
intsetStatus intsetInterCard(const intset *const *sets, size_t n, uint64_t limit, uint64_t *out);
intsetStatus intsetUnionCard(const intset *const *sets, size_t n, uint64_t limit, uint64_t *out);
intsetStatus intsetDiffCard(const intset *const *sets, size_t n, uint64_t limit, uint64_t *out);
intsetStatus intsetSample(const intset *is, size_t n, uint64_t *seed, int64_t *values, size_t *written);
intsetStatus intsetChoose(const intset *is, size_t n, uint64_t *seed, int64_t *values);
intsetStatus intsetPop(intset **is, size_t n, uint64_t *seed, int64_t *values, size_t *written);
size_t intsetParseMany(const char *const *texts, const size_t *lengths, size_t n, int64_t *values);
intsetStatus intsetWriteResp(const int64_t *values, size_t n, char *text, size_t size, size_t *written);
#endif

/* The replacement intset.c sets this once the host has loaded a set with unsorted or repeated members. */
extern int intsetHostMayHoldDamage;
