/* Users' tags as sets of tag numbers. Run it with `make demo`. */
#include <inttypes.h>
#include <stdio.h>

#include <intset.h>

static void show(const char *label, intset *tags) {
    printf("%-18s %2zu bytes, %zu a member:", label, intsetBlobLen(tags),
           (intsetBlobLen(tags) - sizeof *tags) / intsetLen(tags));
    int64_t tag;
    for (uint32_t i = 0; intsetGet(tags, i, &tag); i++) printf(" %" PRId64, tag);
    putchar('\n');
}

static int failed(intsetStatus status) {
    if (status != INTSET_OK) fprintf(stderr, "demo: %s\n", intsetStrerror(status));
    return status != INTSET_OK;
}

int main(void) {
    printf("libintset %s, back end %s\n\n", intsetVersion(), intsetBackend());

    /* An add may move the set, so keep what it returns. */
    intset *ada = intsetNew();
    ada = intsetAdd(ada, 10, NULL);
    ada = intsetAdd(ada, 5, NULL);
    ada = intsetAdd(ada, 12, NULL);
    show("ada", ada);

    /* The set widens when a tag needs it. */
    ada = intsetAdd(ada, 70000, NULL);
    show("ada + 70000", ada);
    ada = intsetAdd(ada, 4294967295, NULL);
    show("ada + 4294967295", ada);
    printf("ada has tag 12: %s\n\n", intsetFind(ada, 12) ? "yes" : "no");

    /* Many values in one call, and the tags that two users have in common. */
    const int64_t tags[] = {70000, 12, 3, 5, 12};
    intset *bob, *common;
    if (failed(intsetFromArray(tags, 5, &bob))) return 1;
    show("bob", bob);
    const intset *both[] = {ada, bob};
    if (failed(intsetInter(both, 2, &common))) return 1;
    show("in common", common);

    intsetFree(common);
    intsetFree(bob);
    intsetFree(ada);
    return 0;
}
