/* ---- Keys and arguments */

/* Values that pass through the stack at once. Their text is shorter than the host's reply blocks,
 * so output buffer limits count the same blocks as they would without this file. */
enum { BATCH = 256 };

/* The hosts' set-max-intset-entries, as they come. */
enum { DEFAULT_INTSET_LIMIT = 512 };

/* A command that has RUN_AGAIN was declined or handled in that second run. */
typedef enum outcome { DECLINED, HANDLED, RUN_AGAIN, OUTCOMES } outcome;

/* What a missing key holds. */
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

/* The key's intset, MISSING, or NULL if it holds something else. */
static const intset *peekIntset(client *c, robj *key) {
    robj *o = hostPeek(c, key);
    if (!o) return MISSING;
    return o->type == OBJ_SET && isIntset(o) ? hostValue(o) : NULL;
}

/* A look-up that can be repeated if it finds the key, so the command may still decline; a miss is
 * final. It spares short commands a second look-up: noting the time of an access twice does no
 * harm, so countHits finds the keys again only under LFU, or for a host that samples look-ups. */
static robj *lookUpOperand(client *c, robj *key) {
    int flags = LOOKUP_NOSTATS | (server.maxmemory_policy & MAXMEMORY_FLAG_LFU ? LOOKUP_NOTOUCH : 0);
    robj *o = lookupKeyReadWithFlags(c->db, key, flags | HOST_UNSAMPLED);
    if (!o && HOST_UNSAMPLED != 0) lookupKeyReadWithFlags(c->db, key, LOOKUP_NOEFFECTS & ~HOST_UNSAMPLED);
    server.stat_keyspace_misses += !o;
    return o;
}

static void countHits(client *c, robj **keys, size_t n) {
    server.stat_keyspace_hits += n;
    int put_off = HOST_UNSAMPLED | (server.maxmemory_policy & MAXMEMORY_FLAG_LFU ? LOOKUP_NOTOUCH : 0);
    for (size_t i = 0; i < n && put_off; i++) lookupKeyReadWithFlags(c->db, keys[i], LOOKUP_NOEFFECTS & ~put_off);
}

/* The most members that the host keeps in an intset. */
static size_t intsetLimit(void) {
    return atMost(server.set_max_intset_entries, 1 << 30);
}

static void convertToTable(robj *set, size_t room) {
    setTypeConvertAndExpand(set, HOST_HASH_TABLE, room, 1);
}

/* RESTORE can bring in a set whose members are unsorted or repeated. */
static int isSound(const intset *is) {
    return !intsetLen(is) || intsetValidateIntegrity((const void *)is, intsetBlobLen((intset *)is), 1);
}

/* An array of `n` items: `stack` if it has that many, else one to pass to releaseArray. */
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

/* Runs the client's command from the start, on other arguments. */
static outcome runAgainWith(client *c, robj **argv, int argc) {
    robj **given = c->argv;
    int given_count = c->argc;
    c->argv = argv, c->argc = argc;
    c->cmd->proc(c);
    c->argv = given, c->argc = given_count;
    return RUN_AGAIN;
}
