/* ---- The commands on one intset
 *
 * A command that only reads peeks at its key, and does the real look-up once it will not decline. If the
 * peek found the key, the real look-up runs no module code. If not, the command treats the key as missing,
 * as the host does, even if a module creates the key during the real look-up. */

/* Whether the host implements SMEMBERS with its SINTER function, as most hosts do. */
static int smembers_is_sinter;

static outcome listMembers(client *c) {
    const intset *is = peekIntset(c, c->argv[1]);
    if (!is) return DECLINED;
    lookupKeyRead(c->db, c->argv[1]);
    replyLength length = beginReply(c, AS_SET, intsetLen(is), smembers_is_sinter && is != MISSING);
    replyMembers(c, is);
    endReply(c, length);
    return HANDLED;
}

static uint64_t seed;

/* SRANDMEMBER key count */
static outcome draw(client *c) {
    long long wanted;
    if (c->argc != 3 || !readLong(c->argv[2], -LONG_MAX, LONG_MAX, &wanted)) return DECLINED;
    const intset *is = peekIntset(c, c->argv[1]);
    if (!is) return DECLINED;
    lookupKeyRead(c->db, c->argv[1]);

    int64_t stack[BATCH];
    size_t n = llabs(wanted), len = intsetLen(is);
    if (!len || wanted >= (long long)len) {
        addReplyArrayLen(c, len);
        replyMembers(c, is);
    } else if (wanted > 0) {
        int64_t *values = newArray(stack, n);
        serverAssert(intsetSample(is, n, &seed, values, &n) == INTSET_OK);
        addReplyArrayLen(c, n);
        replyValues(c, values, n);
        releaseArray(values, stack);
    } else {
        /* The count can be huge. This loop then ends only when the client reaches its output limit. */
        addReplyArrayLen(c, n);
        for (size_t batch; n && !hostIsClosing(c); n -= batch) {
            batch = atMost(n, BATCH);
            serverAssert(intsetChoose(is, batch, &seed, stack) == INTSET_OK);
            replyValues(c, stack, batch);
        }
    }
    return HANDLED;
}

static void findValues(client *c, const int64_t *values, size_t n) {
    robj *set = lookupKeyRead(c->db, c->argv[1]);
    addReplyArrayLen(c, n);
    for (size_t at = 0; at < n; at += BATCH) {
        size_t batch = atMost(n - at, BATCH);
        uint8_t found[BATCH];
        char text[BATCH][4];
        intsetFindMany(set ? hostValue(set) : MISSING, values + at, batch, found);
        for (size_t i = 0; i < batch; i++) {
            memcpy(text[i], ":0\r\n", 4);
            text[i][1] += found[i];
        }
        addReplyProto(c, (char *)text, 4 * batch);
    }
}

/* Moves the values that are in `is` to the front if `members` is 1, or the others if it is 0, and returns
 * their number. A bulk edit sorts its values and merges them with the set, which costs more than a few
 * searches, even if nothing changes. Above MOST_SIFTED values that cost is spread thinly, so all stay. */
static size_t siftValues(intset *is, int64_t *values, size_t n, int members) {
    enum { MOST_SIFTED = 16 };
    if (n > MOST_SIFTED) return n;
    size_t kept = 0;
    for (size_t i = 0; i < n; i++) {
        values[kept] = values[i];
        kept += intsetFind(is, values[i]) == members;
    }
    return kept;
}

/* Adds the command's members to `set`, and returns how many were new. The first `n` members are
 * integers, and have been parsed into `values`. */
static size_t addToSet(client *c, robj *set, int64_t *values, size_t n) {
    size_t given = c->argc - 2, added = 0;
    int has_string = n < given;
    /* A string makes the intset become a listpack or a hash table, depending on its size. Twice the
     * listpack limit is likely to be enough integers to decide which, so add no more than that to the
     * intset. The loop below adds the rest. */
    if (has_string) n = atMost(n, 2 * atMost(server.set_max_listpack_entries, n));
    if (isIntset(set)) {
        intset *is = hostValue(set);
        size_t fresh = siftValues(is, values, n, 0);
        if (fresh) serverAssert(intsetAddMany(&is, values, fresh, &added) == INTSET_OK);
        hostSetValue(set, is);
        size_t len = intsetLen(is);
        if ((added && len > intsetLimit()) || (has_string && len >= server.set_max_listpack_entries))
            convertToTable(set, has_string && given > len ? given : len);
    } else {
        n = 0; /* A module has changed the encoding of the newly created set. */
    }
    for (size_t i = n; i < given; i++) added += setTypeAdd(set, hostValue(c->argv[2 + i]));
    return added;
}

static void addValues(client *c, robj *set, int64_t *values, size_t n) {
    robj *key = c->argv[1], *created = NULL;
    if (!set) {
        created = setTypeCreate(hostValue(c->argv[2]), c->argc - 2);
        hostAdd(c, key, created);
        set = hostRefind(c, key, created);
    }
    size_t added = 0;
    if (set) {
        hostSize before = hostMeasure(set);
        added = addToSet(c, set, values, n);
        hostAccount(c, key, set, before);
    }
    if (added) hostSignal(c, key, set);
    if (created) hostRelease(created);
    if (added) notifyKeyspaceEvent(NOTIFY_SET, "sadd", key, c->db->id);
    server.dirty += added;
    addReplyLongLong(c, added);
}

static void removeValues(client *c, robj *set, int64_t *values, size_t n) {
    robj *key = c->argv[1];
    size_t removed = 0;
    if (set && (n = siftValues(hostValue(set), values, n, 1))) {
        hostSize before = hostMeasure(set);
        intset *is = hostValue(set);
        serverAssert(intsetRemoveMany(&is, values, n, &removed) == INTSET_OK);
        hostSetValue(set, is);
        hostAccount(c, key, set, before);
    }
    if (removed) {
        int emptied = !intsetLen(hostValue(set));
        if (emptied) dbDelete(c->db, key);
        hostSignal(c, key, emptied ? NULL : set);
        notifyKeyspaceEvent(NOTIFY_SET, "srem", key, c->db->id);
        if (emptied) notifyKeyspaceEvent(NOTIFY_GENERIC, "del", key, c->db->id);
        server.dirty += removed;
    }
    addReplyLongLong(c, removed);
}

static int64_t valueNotIn(intset *is) {
    uint64_t value = intsetLen(is) ? (uint64_t)intsetMax(is) + 1 : 0;
    while (intsetFind(is, (int64_t)value)) value++;
    return (int64_t)value;
}

/* Parses `n` arguments into `values`, and returns how many it parsed. If `searched` is NULL, it stops at
 * the first argument that is not an integer. Otherwise it replaces each such argument with an integer
 * that is not in `searched`, so that looking it up still finds nothing. */
static size_t parseArguments(robj **arguments, size_t n, int64_t *values, const intset *searched) {
    int64_t *absent = NULL;
    for (size_t at = 0; at < n; at += BATCH) {
        size_t batch = atMost(n - at, BATCH), lengths[BATCH];
        const char *texts[BATCH];
        for (size_t i = 0; i < batch; i++) {
            sds text = hostValue(arguments[at + i]);
            texts[i] = text, lengths[i] = sdslen(text);
        }
        for (size_t i = 0; (i += intsetParseMany(texts + i, lengths + i, batch - i, values + at + i)) < batch; i++) {
            if (!searched) return at + i;
            values[at + i] = absent ? *absent : valueNotIn((intset *)searched);
            absent = &values[at + i];
        }
    }
    return n;
}

/* The rest of this part handles commands of the form COMMAND key member... */

/* With fewer members than this, the host's SADD, SREM and SMISMEMBER are as fast as this file's. */
enum { MANY = 4 };

/* Returns the fewest members for which SADD and SREM run here. Moving the set only once pays for MANY
 * members if the set may be large. Under the default limit a move is cheap, so it takes twice as many. */
static size_t fewestToWrite(void) {
    return intsetLimit() > DEFAULT_INTSET_LIMIT ? MANY : 2 * MANY;
}

/* If SREM or SMISMEMBER has fewer members than this, and the first is not an integer, decline without
 * looking the key up. */
enum { WORTH_A_LOOK_UP = 32 };

/* Returns whether the command's members make it worth looking the key up. There must be `fewest` of them,
 * and with fewer than `fewest_with_string` the first must be an integer. */
static int suitsTheLibrary(client *c, size_t fewest, size_t fewest_with_string) {
    size_t n = c->argc - 2;
    if (n < fewest) return 0;
    sds first = hostValue(c->argv[2]);
    return n >= fewest_with_string || string2ll(first, sdslen(first), &(long long){0});
}

/* A set is seldom in the cache. This prefetches its first lines, so that they load while the arguments are
 * parsed. */
static void prefetchSet(const intset *is) {
    for (uintptr_t line = 0; line < 4; line++) __builtin_prefetch((void *)((uintptr_t)is + 64 * line));
}

typedef struct parsed {
    int64_t *values, stack[BATCH];
    size_t n;
} parsed;

/* Parses the command's first `n` members, as parseArguments does. Call endParsing afterwards. */
static void parseMembers(parsed *p, client *c, size_t n, const intset *searched) {
    p->values = newArray(p->stack, n);
    p->n = parseArguments(c->argv + 2, n, p->values, searched);
}

static outcome endParsing(parsed *p) {
    releaseArray(p->values, p->stack);
    return HANDLED;
}

static outcome findMembers(client *c) {
    const intset *is = suitsTheLibrary(c, MANY, WORTH_A_LOOK_UP) ? peekIntset(c, c->argv[1]) : NULL;
    if (!is || isDamaged(is)) return DECLINED;
    prefetchSet(is);
    parsed p;
    parseMembers(&p, c, c->argc - 2, is);
    findValues(c, p.values, p.n);
    return endParsing(&p);
}

static outcome removeMembers(client *c) {
    robj *set;
    if (!suitsTheLibrary(c, fewestToWrite(), WORTH_A_LOOK_UP)) return DECLINED;
    if (!lookUpIntsetToWrite(c, c->argv[1], &set)) return DECLINED;
    const intset *is = set ? hostValue(set) : MISSING;
    prefetchSet(is);
    parsed p;
    parseMembers(&p, c, set ? c->argc - 2 : 0, is);
    removeValues(c, set, p.values, p.n);
    return endParsing(&p);
}

/* SADD. Declines if there are more arguments than an intset may hold, because the host then picks
 * another encoding without checking how many of them are distinct. */
static outcome addMembers(client *c) {
    robj *set;
    if ((size_t)c->argc - 2 > intsetLimit() || !suitsTheLibrary(c, fewestToWrite(), SIZE_MAX)) return DECLINED;
    if (!lookUpIntsetToWrite(c, c->argv[1], &set)) return DECLINED;
    if (set) prefetchSet(hostValue(set));
    parsed p;
    parseMembers(&p, c, c->argc - 2, NULL);
    addValues(c, set, p.values, p.n);
    return endParsing(&p);
}
