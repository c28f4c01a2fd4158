/* ---- Choosing whether the host or the library computes an intersection, a union or a difference
 *
 * The thresholds for that choice are here, with their reasons. In each methodFor function, the first
 * test that matches decides. Other thresholds are beside their code: gather.c decides when a set has too
 * many strings, algebra.c when to subtract, and one_set.c which calls on one set to handle. */

typedef enum operation { INTERSECTION, UNION, DIFFERENCE } operation;

typedef struct request {
    operation op;
    enum { TO_REPLY, TO_STORE, TO_COUNT } result;
    int first_key, keys; /* The index in argv of the first operand, and the number of operands. */
    uint64_t limit;      /* The LIMIT of a counting command, or 0 for no limit. */
} request;

/* The sets that a command reads, of which `intsets` are intsets. In an intersection or a difference,
 * sets[0] is called the source, and the other sets filter its members. The source of an intersection is
 * its smallest set. */
typedef struct operands {
    robj **sets;
    size_t n, intsets;
} operands;

static uint64_t membersInAll(const operands *in) {
    uint64_t members = 0;
    for (size_t i = 0; i < in->n; i++) members += setTypeSize(in->sets[i]);
    return members;
}

/* The most members that a command reads out of hash tables and listpacks. The command needs up to 32
 * bytes of scratch space for each integer, so 64 MiB at most, which is less than the hash tables
 * themselves take. A union copies its strings once, as the host's union does. */
enum { MOST_GATHERED = 1 << 21 };

/* Returns whether reading all of `set` is faster than looking up `left` members in it. */
static int isWorthReading(robj *set, size_t left) {
    /* Each look-up scans the listpack too, but up to eight times as fast as reading it does. */
    if (set->encoding != HOST_HASH_TABLE) return left >= 8;
    /* Reading and sorting one member costs about two thirds as much as one look-up. Check the number of
     * buckets too: a table that has lost most of its members may not have shrunk. */
    size_t most = left + left / 2;
    return setTypeSize(set) < most && hostBuckets(hostValue(set)) / HOST_BUCKETS_PER_MEMBER < most;
}

/* Returns whether the source of a difference has so many strings that the host would be faster. This
 * file looks each string up in every other hash table and listpack, whereas the host may read each set
 * just once. */
static int areTooManyStrings(const request *r, const operands *in, size_t strings) {
    return r->op == DIFFERENCE && (uint64_t)strings * (in->n - in->intsets - 1) > membersInAll(in);
}

/* Returns whether the host would compute this difference by copying the first set, and removing the
 * other sets' members from the copy. It does that when the other sets are small. */
static int hostCopiesFirst(const request *r, const operands *in) {
    return r->op == DIFFERENCE && (uint64_t)setTypeSize(in->sets[0]) * in->n / 2 > membersInAll(in);
}

/* Returns whether the host's own function would advance a rehash in one of the sets. A set's hash table
 * is rehashed only as the host looks members up in it. The host does look-ups in every set but the
 * source, and does none in those sets if it copies the source. */
static int hostAdvancesRehash(const request *r, const operands *in) {
    for (size_t i = 1; i < in->n; i++) {
        robj *set = in->sets[i];
        if (set != in->sets[0] && set->encoding == HOST_HASH_TABLE && hostIsRehashing(hostValue(set)))
            return !hostCopiesFirst(r, in);
    }
    return 0;
}

/* The host adds a result's members to an intset one at a time, and each member that arrives out of order
 * moves half of that intset on average. Up to this many members, that is no slower than filling a hash
 * table. */
enum { LONGEST_QUICK_FILL = 2048 };

/* Returns whether the host could stall by inserting this many integers, out of order, into an intset
 * that holds the result. */
static int hostMayStall(const request *r, uint64_t integers) {
    int builds_intset = r->result == TO_STORE || (r->op != INTERSECTION && !HOST_HAS(TABLES_FOR_REPLIES));
    return builds_intset && integers > LONGEST_QUICK_FILL && intsetLimit() > LONGEST_QUICK_FILL;
}

/* A sample costs up to a sixteenth of the look-ups in a source of this size, and less in a larger one. */
enum { WORTH_A_SAMPLE = 16 * HOST_FINDS_AT_ONCE };

/* Returns whether the largest of the other sets seems to remove at least three quarters of the source of a
 * difference. The first members of a hash table are a random sample of it. */
static int isMostlyRemoved(const request *r, const operands *in) {
    robj *source = in->sets[0], *largest = NULL;
    if (r->op != DIFFERENCE || source->encoding != HOST_HASH_TABLE || setTypeSize(source) < WORTH_A_SAMPLE) return 0;
    for (size_t i = 1; i < in->n; i++)
        if (!largest || setTypeSize(in->sets[i]) > setTypeSize(largest)) largest = in->sets[i];
    if (!largest) return 0;
    sds sample[HOST_FINDS_AT_ONCE];
    uint8_t found[HOST_FINDS_AT_ONCE];
    hostIterator iterator;
    hostBegin(&iterator, hostValue(source));
    for (size_t i = 0; i < HOST_FINDS_AT_ONCE; i++) sample[i] = hostNext(&iterator);
    hostEnd(&iterator);
    findEach(largest, sample, HOST_FINDS_AT_ONCE, found);
    size_t removed = 0;
    for (size_t i = 0; i < HOST_FINDS_AT_ONCE; i++) removed += found[i];
    return 4 * removed >= 3 * HOST_FINDS_AT_ONCE;
}

/* BY_HOST declines the command. BY_LIBRARY passes the operands, which are all intsets, straight to the
 * library. BY_GATHERING also reads hash tables and listpacks, or looks members up in them. */
typedef enum method { BY_HOST, BY_LIBRARY, BY_GATHERING } method;

static method methodForUnion(const request *r, const operands *in) {
    uint64_t read = 0, strings = 0, before_strings = 0;
    for (size_t i = 0; i < in->n; i++) {
        size_t size = setTypeSize(in->sets[i]);
        if (!isIntset(in->sets[i])) read += size;
        if (startsWithString(in->sets[i])) strings += size;
        if (!strings) before_strings += size;
    }
    /* A string costs this file a little more than it costs the host, so there must be enough integers to
     * make up for that. */
    if (4 * strings > 3 * membersInAll(in) && !hostMayStall(r, before_strings)) return BY_HOST;
    /* With a LIMIT the host can stop early, whereas this file would read the sets in full. */
    if (r->limit && r->limit < read) return BY_HOST;
    return read > MOST_GATHERED ? BY_HOST : BY_GATHERING;
}

static method methodForFilter(const request *r, const operands *in) {
    robj *source = in->sets[0];
    uint64_t size = setTypeSize(source), read = 0;
    /* With a LIMIT the host can stop early, whereas this file would filter the whole source. */
    if (r->limit && r->limit < size) return BY_HOST;
    /* If the source is an intset, the host reads it in order and only appends to the result, so it
     * cannot stall. */
    int host_may_stall = !isIntset(source) && hostMayStall(r, size);
    /* Let the host advance the rehash. Until a rehash ends, the table keeps its old buckets too, and is
     * slow to read. */
    if (hostAdvancesRehash(r, in) && !host_may_stall) return BY_HOST;
    for (size_t i = 1; i < in->n; i++)
        if (!isIntset(in->sets[i]) && in->sets[i] != source && isWorthReading(in->sets[i], size))
            read += setTypeSize(in->sets[i]);
    if (read + (isIntset(source) ? 0 : size) > MOST_GATHERED) return BY_HOST;
    if (isIntset(source) || host_may_stall) return BY_GATHERING;
    /* The source is a hash table or a listpack, so the host already has its members as text, ready to
     * look up. If no other set is an intset or is worth reading in full, the host is slow only when it
     * has to build a set from a large part of the source. */
    int host_builds_set = r->result == TO_STORE || (r->result == TO_REPLY && r->op == DIFFERENCE);
    int only_looks_up = !read && !in->intsets;
    if ((only_looks_up && !host_builds_set) || startsWithString(source)) return BY_HOST;
    return only_looks_up && isMostlyRemoved(r, in) ? BY_HOST : BY_GATHERING;
}

static method methodFor(const request *r, const operands *in) {
    if (in->intsets == in->n) return BY_LIBRARY;
    /* When the intset limit is below the listpack limit, the encoding of a stored result depends on the
     * order in which the host adds and removes its members. */
    if (r->result == TO_STORE && intsetLimit() < server.set_max_listpack_entries) return BY_HOST;
    return r->op == UNION ? methodForUnion(r, in) : methodForFilter(r, in);
}
