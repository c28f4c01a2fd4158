/* ---- Reading the integers out of a hash table or a listpack */

/* A member that is not an integer. `text` points into the set's own memory. */
typedef struct stray {
    char *text;
    size_t length;
} stray;

/* What to do with the members that are not integers. */
typedef enum onString {
    SKIP_STRINGS,
    KEEP_STRINGS,
    KEEP_FEW_STRINGS,  /* Keep them, but give up if over 1 in FEW members is a string. */
    KEEP_MANY_STRINGS, /* Keep them, but give up if under 1 in FEW members is an integer. */
    REFUSE_STRINGS     /* Give up at the first string. */
} onString;

enum { FEW = 8 };

/* The members that have been read so far: `n` integers in `values`, and the others in `strings`. */
typedef struct gathered {
    int64_t *values, stack[BATCH];
    size_t n, room;
    stray *strings;
    size_t string_count, string_room;
} gathered;

static void beginGathering(gathered *g) {
    g->values = g->stack, g->n = 0, g->room = BATCH;
    g->strings = NULL, g->string_count = g->string_room = 0;
}

static void endGathering(gathered *g) {
    releaseArray(g->values, g->stack);
    zfree(g->strings);
}

static void makeRoom(gathered *g, size_t more) {
    if (g->n + more <= g->room) return;
    g->room = 2 * g->n + more;
    int64_t *values = memcpy(zmalloc(g->room * sizeof *values), g->values, g->n * sizeof *values);
    releaseArray(g->values, g->stack);
    g->values = values;
}

/* Returns a new intset of the integers gathered so far, and removes them from `g`. */
static intset *takeIntegers(gathered *g) {
    intset *is;
    serverAssert(intsetFromArray(g->values, g->n, &is) == INTSET_OK);
    g->n = 0;
    return is;
}

/* Parses `n` members and adds them to `g`, which must have room for `n` more integers. Returns 0 if
 * `rule` says to give up. */
static int gatherTexts(gathered *g, const char **texts, const size_t *lengths, size_t n, onString rule) {
    for (size_t at = 0; at < n; at++) {
        size_t integers = intsetParseMany(texts + at, lengths + at, n - at, g->values + g->n);
        g->n += integers, at += integers;
        if (at == n || rule == SKIP_STRINGS) continue;
        if (rule == REFUSE_STRINGS) return 0;
        size_t most_integers = g->n + n - at; /* The rest of this batch may all be integers. */
        if (rule == KEEP_FEW_STRINGS && g->string_count > most_integers / FEW) return 0;
        if (rule == KEEP_MANY_STRINGS && g->string_count / FEW > most_integers) return 0;
        if (g->string_count == g->string_room) {
            g->string_room = 2 * g->string_room + 8;
            g->strings = zrealloc(g->strings, g->string_room * sizeof *g->strings);
        }
        g->strings[g->string_count++] = (stray){(char *)texts[at], lengths[at]};
    }
    return 1;
}

static int gatherTable(gathered *g, robj *set, onString rule) {
    hostIterator iterator;
    hostBegin(&iterator, hostValue(set));
    int going = 1;
    for (size_t n = BATCH; going && n == BATCH;) {
        const char *texts[BATCH];
        size_t lengths[BATCH];
        /* The members are scattered over the heap, so prefetch a whole batch before reading any. */
        for (n = 0; n < BATCH && (texts[n] = hostNext(&iterator)); n++) __builtin_prefetch(texts[n]);
        for (size_t i = 0; i < n; i++) lengths[i] = sdslen((sds)texts[i]);
        going = gatherTexts(g, texts, lengths, n, rule);
    }
    hostEnd(&iterator);
    return going;
}

static int gatherListpack(gathered *g, robj *set, onString rule) {
    unsigned char *pack = hostValue(set);
    for (unsigned char *entry = lpFirst(pack); entry; entry = lpNext(pack, entry)) {
        unsigned int length = 0;
        long long value = 0;
        const char *text = (const char *)lpGetValue(entry, &length, &value);
        makeRoom(g, 1); /* A damaged listpack may have more members than its header says. */
        if (!text) g->values[g->n++] = value;
        else if (!gatherTexts(g, &text, &(size_t){length}, 1, rule)) return 0;
    }
    return 1;
}

/* Adds the members of a hash table or a listpack to `g`. Returns 0 if `rule` says to give up. */
static int gather(gathered *g, robj *set, onString rule) {
    makeRoom(g, setTypeSize(set));
    return set->encoding == HOST_HASH_TABLE ? gatherTable(g, set, rule) : gatherListpack(g, set, rule);
}

/* Copies the integers of a hash table or a listpack into a new intset. Returns NULL if `rule` says to
 * give up. */
static intset *integersOf(robj *set, onString rule) {
    gathered g;
    beginGathering(&g);
    intset *is = gather(&g, set, rule) ? takeIntegers(&g) : NULL;
    endGathering(&g);
    return is;
}

static int startsWithString(robj *set) {
    if (isIntset(set)) return 0;
    long long value;
    if (set->encoding == HOST_HASH_TABLE) {
        hostIterator iterator;
        hostBegin(&iterator, hostValue(set));
        sds first = hostNext(&iterator);
        hostEnd(&iterator);
        return !first || !string2ll(first, sdslen(first), &value);
    }
    unsigned char *first = lpFirst(hostValue(set));
    return !first || lpGetValue(first, &(unsigned int){0}, &value);
}

/* ---- Looking members up in a hash table or a listpack, instead of reading all of it */

static void findEach(robj *set, sds *members, size_t n, uint8_t *found) {
    if (set->encoding == HOST_HASH_TABLE) hostFindEach(hostValue(set), members, n, found);
    else for (size_t i = 0; i < n; i++) found[i] = setTypeIsMember(set, members[i]);
}

/* Adds to `g` the members of `wanted` that are also in `set`. */
static void gatherAmong(gathered *g, robj *set, const intset *wanted) {
    /* The look-ups need sds strings. Build them on the stack, with room for a header before each. */
    enum { HEADER = sizeof(struct sdshdr64) };
    char texts[HOST_FINDS_AT_ONCE][HEADER + LONG_STR_SIZE];
    sds members[HOST_FINDS_AT_ONCE];
    int64_t values[HOST_FINDS_AT_ONCE];
    uint8_t found[HOST_FINDS_AT_ONCE];
    makeRoom(g, intsetLen(wanted));
    for (uint32_t at = 0, n; (n = intsetGetMany(wanted, at, HOST_FINDS_AT_ONCE, values)); at += n) {
        for (size_t i = 0; i < n; i++) {
            size_t length = ll2string(members[i] = texts[i] + HEADER, LONG_STR_SIZE, values[i]);
            members[i][-1] = SDS_TYPE_8;
            sdssetlen(members[i], length);
        }
        findEach(set, members, n, found);
        for (size_t i = 0; i < n; i++) g->values[g->n] = values[i], g->n += found[i];
    }
}

/* Filters the strings in `g`. If `keeps_found` is 1, keeps those that are in `set`. If it is 0, keeps
 * those that are not. */
static void filterStrings(gathered *g, robj *set, int keeps_found) {
    size_t kept = 0;
    for (size_t i = 0; i < g->string_count; i++) {
        sds member = sdsnewlen(g->strings[i].text, g->strings[i].length);
        uint8_t found;
        findEach(set, &member, 1, &found);
        sdsfree(member);
        if (found == keeps_found) g->strings[kept++] = g->strings[i];
    }
    g->string_count = kept;
}

static void dropRepeatedStrings(gathered *g) {
    if (g->string_count < 2) return;
    robj *seen = createSetObject();
    size_t kept = 0;
    for (size_t i = 0; i < g->string_count; i++)
        if (setTypeAddAux(seen, g->strings[i].text, g->strings[i].length, 0, 0)) g->strings[kept++] = g->strings[i];
    g->string_count = kept;
    decrRefCount(seen);
}
