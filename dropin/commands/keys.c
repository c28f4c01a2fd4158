/* ---- Keys and arguments */

/* Values that pass through the stack at once. Their text is shorter than the host's reply blocks,
 * so output buffer limits count the same blocks as they would without this file. */
enum { BATCH = 256 };

typedef enum outcome { DECLINED, HANDLED } outcome;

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
static void runAgainWith(client *c, robj **argv, int argc) {
    robj **given = c->argv;
    int given_count = c->argc;
    c->argv = argv, c->argc = argc;
    c->cmd->proc(c);
    c->argv = given, c->argc = given_count;
}
