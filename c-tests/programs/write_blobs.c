/* Writes the blobs and the draws from a fixed script of calls. Every CPU must write the same. */
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include "../support.h"

void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    exit(1);
}

static void emit(intset *is) {
    CHECK(fwrite(is, intsetBlobLen(is), 1, stdout) == 1);
}

int main(int argc, char **argv) {
#ifdef _WIN32
    _setmode(_fileno(stdout), _O_BINARY);
#endif
    CHECK(argc == 2 && strcmp(intsetBackend(), argv[1]) == 0);
    Algebra *const algebra[] = EACH_ALGEBRA;
    static int64_t values[1500];
    uint64_t seed = 1;
    intset *before = intsetNew();
    for (int round = 0; round < 200; round++) {
        size_t n = (size_t)(next_random(&seed) % COUNT(values)), written;
        for (size_t i = 0; i < n; i++) {
            int shift = i % 4 ? 54 : 64 - (16 << round % 3);
            values[i] = (int64_t)next_random(&seed) >> shift;
        }
        intset *is = intsetNew(), *out;
        for (size_t i = 0; i < n / 3; i++) is = intsetAdd(is, values[n - 1 - i], NULL);
        emit(is);
        CHECK(intsetAddMany(&is, values, n, NULL) == INTSET_OK);
        CHECK(intsetPop(&is, n / 4, &seed, values, &written) == INTSET_OK);
        CHECK(intsetFromArray(values, written, &out) == INTSET_OK);
        emit(is), emit(out), intsetFree(out);
        for (size_t i = 0; i < COUNT(algebra); i++) {
            CHECK(algebra[i](SETS(is, before), &out) == INTSET_OK);
            emit(out), intsetFree(out);
        }
        CHECK(intsetRemoveRange(&before, INT64_MIN, -600, NULL) == INTSET_OK);
        CHECK(intsetRemoveRange(&before, 600, INT64_MAX, NULL) == INTSET_OK);
        CHECK(intsetCompact(&before) == INTSET_OK);
        emit(before), intsetFree(before);
        before = is;
    }
    return fflush(stdout);
}
