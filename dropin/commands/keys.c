/* ---- Keys and arguments */

/* The number of values that are processed at a time, in an array on the stack. The text of one batch is
 * shorter than one of the host's reply blocks, so output buffer limits count the same blocks as they
 * would without this file. */
enum { BATCH = 256 };

/* The default value of set-max-intset-entries. */
enum { DEFAULT_INTSET_LIMIT = 512 };

/* What a command did with a call. RUN_AGAIN means that it ran itself again with other arguments, and
 * that second run has already been counted as DECLINED or HANDLED. */
typedef enum outcome { DECLINED, HANDLED, RUN_AGAIN, OUTCOMES } outcome;

/* MISSING is an empty intset that stands for a key that does not exist. */
static const union {
    unsigned char bytes[8];
    uint32_t alignment;
} no_members = {{2}};
#define MISSING ((const intset *)&no_members)

static size_t atMost(size_t n, size_t most) {
    return n < most ? n : most;
}

static int isIntset(const robj *set) {
    return set->encoding == OBJ_ENCODING_INTSET;
}

/* Returns the key's intset, MISSING if the key does not exist, or NULL if it holds anything else. */
static const intset *peekIntset(client *c, robj *key) {
    robj *o = hostPeek(c, key);
    if (!o) return MISSING;
    return o->type == OBJ_SET && isIntset(o) ? hostValue(o) : NULL;
}

/* Returns the flags that turn off the effects which a second look-up of a key must not repeat. Recording
 * an access time twice is harmless, but LFU counts look-ups, and some hosts sample them. */
static int onlyOnce(void) {
    return HOST_UNSAMPLED | (server.maxmemory_policy & MAXMEMORY_FLAG_LFU ? LOOKUP_NOTOUCH : 0);
}

/* Looks up a key for reading. If the key is found, the command may still decline, because the host can
 * safely repeat the look-up. If the key is missing, the miss is counted, and the host must not look that
 * key up again.
 *
 * A command that does not decline then calls countHits, which applies the effects that must happen only
 * once. Usually there are none, and this saves short commands a second look-up. */
static robj *lookUpOperand(client *c, robj *key) {
    robj *o = lookupKeyReadWithFlags(c->db, key, LOOKUP_NOSTATS | onlyOnce());
    if (!o && HOST_UNSAMPLED != 0) lookupKeyReadWithFlags(c->db, key, LOOKUP_NOEFFECTS & ~HOST_UNSAMPLED);
    server.stat_keyspace_misses += !o;
    return o;
}

static void countHits(client *c, robj **keys, size_t n) {
    server.stat_keyspace_hits += n;
    int put_off = onlyOnce();
    for (size_t i = 0; i < n && put_off; i++) lookupKeyReadWithFlags(c->db, keys[i], LOOKUP_NOEFFECTS & ~put_off);
}

/* Returns the most members that the host keeps in an intset. */
static size_t intsetLimit(void) {
    return atMost(server.set_max_intset_entries, 1 << 30);
}

static void convertToTable(robj *set, size_t room) {
    setTypeConvertAndExpand(set, HOST_HASH_TABLE, room, 1);
}

/* Returns whether the members are unsorted or repeated, as they can be after RESTORE. A command that
 * searches, merges or changes such a set must decline: only the host's function has the result that a
 * replica's will have. */
static int isDamaged(const intset *is) {
    return intsetHostMayHoldDamage && intsetLen(is) &&
           !intsetValidateIntegrity((const void *)is, intsetBlobLen((intset *)is), 1);
}

/* Looks up a key for writing, and sets `*set` to its value, or to NULL if the key is missing. Returns 0 if
 * the value is anything but an intset in good order. The command must then decline, and the host can
 * safely repeat the look-up. */
static int lookUpIntsetToWrite(client *c, robj *key, robj **set) {
    if (onlyOnce()) {
        const intset *is = peekIntset(c, key);
        if (!is || isDamaged(is)) return 0;
    }
    robj *o = *set = lookupKeyWrite(c->db, key);
    return !o || (o->type == OBJ_SET && isIntset(o) && !isDamaged(hostValue(o)));
}

/* Returns an array of `n` items: `stack` if it is large enough, or else a heap allocation. Pass the
 * result to releaseArray. */
#define newArray(stack, n) ((n) <= sizeof(stack) / sizeof *(stack) ? (stack) : zmalloc((n) * sizeof *(stack)))

static void releaseArray(void *array, void *stack) {
    if (array != stack) zfree(array);
}

static int readLong(robj *argument, long long least, long long most, long long *value) {
    return getLongLongFromObject(argument, value) == C_OK && *value >= least && *value <= most;
}

static int isWord(robj *argument, const char *word) {
    return strcasecmp(hostValue(argument), word) == 0;
}

/* Runs the client's command again from the start, with `argv` in place of its arguments. */
static outcome runAgainWith(client *c, robj **argv, int argc) {
    robj **given = c->argv;
    int given_count = c->argc;
    c->argv = argv, c->argc = argc;
    c->cmd->proc(c);
    c->argv = given, c->argc = given_count;
    return RUN_AGAIN;
}
