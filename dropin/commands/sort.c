/* ---- SORT and SORT_RO, on a set of integers
 *
 * Only the command's main function is replaced. The host's own code still works out which arguments are
 * keys, including the destination of STORE. */

typedef struct sortRequest {
    int descends;
    long long offset, count; /* A negative offset means 0, and a negative count means no limit. */
} sortRequest;

/* SORT key [ASC | DESC | LIMIT offset count]... */
static int readSort(client *c, sortRequest *r) {
    *r = (sortRequest){0, 0, -1};
    for (int i = 2; i < c->argc; i++) {
        if (isWord(c->argv[i], "asc")) r->descends = 0;
        else if (isWord(c->argv[i], "desc")) r->descends = 1;
        else if (!isWord(c->argv[i], "limit") || i + 2 >= c->argc) return 0;
        else if (!readLong(c->argv[++i], LONG_MIN, LONG_MAX, &r->offset)) return 0;
        else if (!readLong(c->argv[++i], LONG_MIN, LONG_MAX, &r->count)) return 0;
    }
    return 1;
}

/* A double holds every integer up to this magnitude exactly. Two larger integers that round to the same
 * double are at most WIDEST_TIE apart. */
#define EXACT_IN_A_DOUBLE (1LL << 53)
enum { WIDEST_TIE = 1024 };

/* Returns whether the host might sort `higher` before `lower`. The host compares members as doubles, and
 * breaks a tie by comparing their text. The order of the text agrees with numeric order, unless the
 * numbers are negative or `higher` has more digits. */
static int hostMaySwap(int64_t lower, int64_t higher) {
    if ((uint64_t)higher - (uint64_t)lower > WIDEST_TIE) return 0;
    for (int64_t power = 1000000000000000000; power > EXACT_IN_A_DOUBLE; power /= 10)
        if (lower < power && power <= higher) return 1;
    return lower < -EXACT_IN_A_DOUBLE;
}

static int isInHostsOrder(intset *is) {
    if (isDamaged(is)) return 0;
    if (!intsetLen(is) || (intsetMin(is) >= -EXACT_IN_A_DOUBLE && intsetMax(is) <= EXACT_IN_A_DOUBLE)) return 1;
    int64_t values[BATCH];
    /* The batches overlap by one member, so that every pair of neighbours is compared. */
    for (size_t at = 0, n; (n = intsetGetMany(is, at, BATCH, values)) > 1; at += n - 1)
        for (size_t i = 1; i < n; i++)
            if (hostMaySwap(values[i - 1], values[i])) return 0;
    return 1;
}

static void reverse(int64_t *values, size_t n) {
    for (size_t i = 0; i < n / 2; i++) {
        int64_t first = values[i];
        values[i] = values[n - 1 - i], values[n - 1 - i] = first;
    }
}

static outcome replySorted(client *c, const sortRequest *r, intset *is) {
    if (!isInHostsOrder(is)) return DECLINED;
    size_t len = intsetLen(is), at = r->offset < 0 ? 0 : atMost(r->offset, len);
    size_t end = r->count < 0 ? len : at + atMost(r->count, len - at);
    lookupKeyRead(c->db, c->argv[1]);
    addReplyArrayLen(c, end - at);
    int64_t values[BATCH];
    for (size_t n; (n = atMost(end - at, BATCH)); at += n) {
        intsetGetMany(is, r->descends ? len - at - n : at, n, values);
        if (r->descends) reverse(values, n);
        replyValues(c, values, n);
    }
    return HANDLED;
}

static outcome sortSet(client *c) {
    sortRequest r;
    if (!readSort(c, &r)) return DECLINED;
    robj *set = hostPeek(c, c->argv[1]);
    if (!set) return replySorted(c, &r, (intset *)MISSING);
    if (set->type != OBJ_SET) return DECLINED;
    if (isIntset(set)) return replySorted(c, &r, hostValue(set));
    if (setTypeSize(set) > MOST_GATHERED || startsWithString(set)) return DECLINED;
    /* Decline if any member is not an integer. Whatever the LIMIT, one such member can change the reply:
     * the host sorts "1.5" as a number, and returns an error for "x". */
    intset *is = integersOf(set, REFUSE_STRINGS);
    outcome how = is ? replySorted(c, &r, is) : DECLINED;
    zfree(is);
    return how;
}
