/* ---- Who does a command's algebra, and how
 *
 * The thresholds for that choice are here, with their reasons. In each table the first row that fits
 * decides. Others are beside their code: when to give up over strings in gather.c, when to subtract
 * in algebra.c, and which calls on one set are taken in one_set.c. */

typedef enum operation { INTERSECTION, UNION, DIFFERENCE } operation;

typedef struct request {
    operation op;
    enum { TO_REPLY, TO_STORE, TO_COUNT } result;
    int first_key, keys; /* Where the operands are among the arguments. */
    uint64_t limit;      /* Of a count; 0 is none. */
} request;

/* An intersection or a difference filters its source, which comes first, by the other sets. The
 * source of an intersection is its smallest set. */
typedef struct operands {
    robj **sets;
    size_t n, intsets;
} operands;

static uint64_t membersInAll(const operands *in) {
    uint64_t members = 0;
    for (size_t i = 0; i < in->n; i++) members += setTypeSize(in->sets[i]);
    return members;
}

/* The most members that a command reads out of hash tables and listpacks. Its scratch space is up
 * to 32 bytes for each integer, or 64 MiB, which is less than the hash tables themselves take. A
 * union copies its strings once, as the host's does. */
enum { MOST_GATHERED = 1 << 21 };

/* Whether to read all of `set`, or else to look up in it each of the members that are `left`. */
static int isWorthReading(robj *set, size_t left) {
    /* A look-up passes over a listpack too, but up to eight times as fast. */
    if (set->encoding != HOST_HASH_TABLE) return left >= 8;
    /* Reading and sorting a member costs about two thirds of a look-up. A table that has lost most
     * of its members may still have their buckets. */
    size_t most = left + left / 2;
    return setTypeSize(set) < most && hostBuckets(hostValue(set)) / HOST_BUCKETS_PER_MEMBER < most;
}

/* Each string of a difference's source is looked up in every other set, where the host may read
 * each set just once. */
static int areTooManyStrings(const request *r, const operands *in, size_t strings) {
    return r->op == DIFFERENCE && (uint64_t)strings * (in->n - in->intsets - 1) > membersInAll(in);
}

/* When the other sets are small, the host makes a difference by emptying a copy of the first. */
static int hostCopiesFirst(const request *r, const operands *in) {
    return r->op == DIFFERENCE && (uint64_t)setTypeSize(in->sets[0]) * in->n / 2 > membersInAll(in);
}

/* A set's hash table moves to its new size only as the host looks members up in it. The host does
 * that in every set but the source, unless it copies the source. */
static int hostAdvancesRehash(const request *r, const operands *in) {
    for (size_t i = 1; i < in->n; i++) {
        robj *set = in->sets[i];
        if (set != in->sets[0] && set->encoding == HOST_HASH_TABLE && hostIsRehashing(hostValue(set)))
            return !hostCopiesFirst(r, in);
    }
    return 0;
}

/* The host adds a result's members to an intset one at a time, and each that comes out of order moves
 * half of that intset. Up to this many members, that is no slower than filling a hash table. */
enum { LONGEST_QUICK_FILL = 2048 };

/* Whether the host could stall, if it had to put this many integers in the result out of order. */
static int hostMayStall(const request *r, uint64_t integers) {
    int builds_intset = r->result == TO_STORE || (r->op != INTERSECTION && !HOST_HAS(TABLES_FOR_REPLIES));
    return builds_intset && integers > LONGEST_QUICK_FILL && intsetLimit() > LONGEST_QUICK_FILL;
}

typedef enum method { BY_HOST, BY_LIBRARY, BY_GATHERING } method;

static method methodForUnion(const request *r, const operands *in) {
    uint64_t read = 0, strings = 0, before_strings = 0;
    for (size_t i = 0; i < in->n; i++) {
        size_t size = setTypeSize(in->sets[i]);
        if (!isIntset(in->sets[i])) read += size;
        if (startsWithString(in->sets[i])) strings += size;
        if (!strings) before_strings += size;
    }
    /* A string costs us a little more than it costs the host, so integers must repay that. */
    if (4 * strings > 3 * membersInAll(in) && !hostMayStall(r, before_strings)) return BY_HOST;
    /* The host stops reading at the limit. */
    if (r->limit && r->limit < read) return BY_HOST;
    return read > MOST_GATHERED ? BY_HOST : BY_GATHERING;
}

static method methodForFilter(const request *r, const operands *in) {
    robj *source = in->sets[0];
    uint64_t size = setTypeSize(source), read = 0;
    /* The host stops reading at the limit. */
    if (r->limit && r->limit < size) return BY_HOST;
    /* The host reads an intset in order, and then only appends to the result. */
    int host_may_stall = !isIntset(source) && hostMayStall(r, size);
    /* Until its rehash ends, a table holds its old buckets too, and is slow to read. */
    if (hostAdvancesRehash(r, in) && !host_may_stall) return BY_HOST;
    for (size_t i = 1; i < in->n; i++)
        if (!isIntset(in->sets[i]) && in->sets[i] != source && isWorthReading(in->sets[i], size))
            read += setTypeSize(in->sets[i]);
    if (read + (isIntset(source) ? 0 : size) > MOST_GATHERED) return BY_HOST;
    if (isIntset(source) || host_may_stall) return BY_GATHERING;
    /* The host has the source's members as text, ready to look up. With nothing else to do, it is
     * slow only where it has to build a set of the result. */
    int host_builds_set = r->result == TO_STORE || (r->result == TO_REPLY && r->op == DIFFERENCE);
    if (!read && !in->intsets && !host_builds_set) return BY_HOST;
    return startsWithString(source) ? BY_HOST : BY_GATHERING;
}

static method methodFor(const request *r, const operands *in) {
    if (in->intsets == in->n) return BY_LIBRARY;
    /* Under such limits, the encoding of a result depends on the order of the host's work. */
    if (r->result == TO_STORE && intsetLimit() < server.set_max_listpack_entries) return BY_HOST;
    return r->op == UNION ? methodForUnion(r, in) : methodForFilter(r, in);
}
