/* A small tag engine. It writes each tag's documents as a set to one file, maps the file, and
 * queries the sets where they lie. Usage: tags FILE */
#define INTSET_CONST
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <intset.h>

/* Documents are numbered in order of age. Here, a document has each tag that divides its number,
 * and tag 0 has no documents. */
enum { TAGS = 50, DOCUMENTS = 100000, PAGE = 5, PAGES_SHOWN = 2 };

static void check(intsetStatus status, const char *what) {
    if (status == INTSET_OK) return;
    fprintf(stderr, "%s: %s\n", what, intsetStrerror(status));
    exit(1);
}

static void check_system(int succeeded, const char *path) {
    if (succeeded) return;
    perror(path);
    exit(1);
}

/* The file is just the sets, one after another. */
static void write_tags(FILE *file, const char *path) {
    static int64_t documents[DOCUMENTS];
    for (int tag = 0; tag < TAGS; tag++) {
        size_t n = 0;
        for (int64_t document = tag; tag && document <= DOCUMENTS; document += tag) documents[n++] = document;
        intset *is;
        check(intsetFromArray(documents, n, &is), "making a set");
        check_system(fwrite(is, intsetBlobLen(is), 1, file) == 1, path);
        intsetFree(is);
    }
    check_system(fclose(file) == 0, path);
}

/* Points `tags` into the file. Nothing may write to the file from then on: to update it, write a
 * new one and rename that. */
static void map_tags(const char *path, const intset *tags[TAGS]) {
    struct stat status;
    int file = open(path, O_RDONLY);
    check_system(file >= 0 && fstat(file, &status) == 0, path);
    size_t size = (size_t)status.st_size;
    const char *bytes = size ? mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0) : NULL;
    check_system(bytes != MAP_FAILED && close(file) == 0, path);

    for (int tag = 0; tag < TAGS; tag++) {
        check(intsetView(bytes, size, 1, &tags[tag]), path);
        bytes += intsetBlobLen(tags[tag]);
        size -= intsetBlobLen(tags[tag]);
    }
}

/* Prints the first pages of the result, newest first, and then its size. A document must also have
 * some tag of each group. */
static void show_pages(const intsetQuery *query, const intsetGroup *groups, size_t n_groups) {
    int64_t page[PAGE], newest = INT64_MAX;
    size_t n;
    for (int number = 1; number <= PAGES_SHOWN; number++) {
        check(intsetSelectAny(query, groups, n_groups, INT64_MIN, newest, PAGE, page, &n), "the query");
        printf("page %d:", number);
        for (size_t i = 0; i < n; i++) printf(" %" PRId64, page[i]);
        putchar('\n');
        /* The next page starts just below this one, if there is any such number. */
        if (n < PAGE || page[n - 1] == INT64_MIN) break;
        newest = page[n - 1] - 1;
    }
    check(intsetSelectAny(query, groups, n_groups, INT64_MIN, INT64_MAX, SIZE_MAX, NULL, &n), "the count");
    printf("%zu documents in all\n", n);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: %s FILE\nIt writes FILE, unless that exists, and then queries it.\n", argv[0]);
        return 2;
    }
    const char *path = argv[1];
    if (access(path, F_OK) != 0) {
        FILE *file = fopen(path, "wb");
        check_system(file != NULL, path);
        write_tags(file, path);
    }

    const intset *tags[TAGS];
    map_tags(path, tags);

    puts("tags 6 and 10, but not 4");
    const intset *all[] = {tags[6], tags[10]}, *none[] = {tags[4]};
    show_pages(&(intsetQuery){.all = all, .n_all = 2, .none = none, .n_none = 1, .descending = 1}, NULL, 0);

    puts("tag 7 or 11, and tag 6, but not 4");
    const intset *either[] = {tags[7], tags[11]};
    const intsetGroup group = {.sets = either, .n = 2};
    show_pages(&(intsetQuery){.all = all, .n_all = 1, .none = none, .n_none = 1, .descending = 1}, &group, 1);
    return 0;
}
