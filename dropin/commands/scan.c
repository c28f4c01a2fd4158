/* ---- SSCAN
 *
 * The cursor of a paged scan is a tag, FIRST_PASS or LAST_PASS, plus the next place to read divided by
 * PLACE_STEP. It stays below 2^31, for clients that keep it in an int. The host's cursors are bucket
 * indices, so they are below both tags unless the hash table is huge.
 *
 * The host scans a hash table in an order that is unrelated to the order of places, so a scan restarts
 * when its set changes encoding. A scan starts on an intset with FIRST_PASS. If the set becomes a hash
 * table, the host scans it from the start. If it then becomes an intset again, this file scans it from
 * the start with LAST_PASS. That pass continues in any encoding, so that the scan ends however often the
 * set changes. The exception is a set of more than MOST_GATHERED members that is not an intset: its scan
 * goes back to the host once more. */

enum { STEPS_PER_PASS = UINT32_MAX / PLACE_STEP + 1 };
enum { FIRST_PASS = 2 * STEPS_PER_PASS, LAST_PASS = 3 * STEPS_PER_PASS };

/* Every page costs a pass over the whole set, so scanning a large set in small pages is slow. With no
 * COUNT, the pages are made large enough that a scan takes at most about MOST_PAGES. A hash table costs
 * far more to read, so its limit, MOST_PAGES_OF_A_TABLE, applies even with a COUNT. */
enum { MOST_PAGES = 256, MOST_PAGES_OF_A_TABLE = 512 };

/* -DINTSET_SSCAN=paged changes the default. */
#ifndef INTSET_SSCAN
#define INTSET_SSCAN whole
#endif
#define SSCAN_MODE_NAMED(name) INTSET_SSCAN_IS_##name
#define SSCAN_MODE(name) SSCAN_MODE_NAMED(name)
static enum { SSCAN_MODE(whole), SSCAN_MODE(paged) } sscan_mode = SSCAN_MODE(INTSET_SSCAN);

typedef struct scanRequest {
    long long cursor, count;
    sds pattern; /* NULL matches every member. */
} scanRequest;

/* Parses SSCAN key cursor [COUNT count | MATCH pattern]... into `r`, or returns 0 if the arguments are
 * invalid. `members` is the size of the set, which sets the default COUNT. */
static int readScan(client *c, size_t members, scanRequest *r) {
    *r = (scanRequest){0, members / MOST_PAGES > 10 ? members / MOST_PAGES : 10, NULL};
    if (c->argc % 2 == 0 || !readLong(c->argv[2], 0, LLONG_MAX, &r->cursor)) return 0;
    for (int i = 3; i < c->argc; i += 2) {
        if (isWord(c->argv[i], "match")) r->pattern = hostValue(c->argv[i + 1]);
        else if (!isWord(c->argv[i], "count") || !readLong(c->argv[i + 1], 1, LONG_MAX, &r->count)) return 0;
    }
    if (r->pattern && sdslen(r->pattern) == 1 && *r->pattern == '*') r->pattern = NULL;
    return 1;
}

/* Moves the values that match `pattern` to the front, and returns their number. */
static size_t keepMatches(sds pattern, int64_t *values, size_t n) {
    size_t kept = 0;
    batchText text;
    for (size_t at = 0; at < n;) {
        /* Each value is written as "$", a length of one or two digits, CRLF, the decimal and CRLF. */
        const char *next = text, *end = text + writeBatch(values + at, atMost(n - at, BATCH), text);
        for (int length; next < end; next += length + 2) {
            length = next[2] == '\r' ? next[1] - '0' : 10 * (next[1] - '0') + next[2] - '0';
            next += length < 10 ? 4 : 5;
            values[kept] = values[at++];
            kept += stringmatchlen(pattern, sdslen(pattern), next, length, 0) != 0;
        }
    }
    return kept;
}

static replyLength beginPage(client *c, long long cursor, size_t members, int host_defers_length) {
    addReplyArrayLen(c, 2);
    addReplyBulkLongLong(c, cursor);
    return beginReply(c, AS_ARRAY, members, host_defers_length);
}

static void replyMatches(client *c, const scanRequest *r, long long cursor, int64_t *values, size_t n) {
    if (r->pattern) n = keepMatches(r->pattern, values, n);
    replyLength length = beginPage(c, cursor, n, r->pattern && HOST_HAS(DEFERS_MATCHES));
    replyValues(c, values, n);
    endReply(c, length);
}

static void replyWhole(client *c, const scanRequest *r, const intset *is) {
    size_t len = intsetLen(is);
    if (r->pattern && len) {
        int64_t stack[BATCH], *values = newArray(stack, len);
        replyMatches(c, r, 0, values, intsetGetMany(is, 0, len, values));
        releaseArray(values, stack);
    } else {
        beginPage(c, 0, len, 0);
        replyMembers(c, is);
    }
}

static long long passOf(const scanRequest *r) {
    return r->cursor - r->cursor % STEPS_PER_PASS;
}

/* Replies with the page at the request's cursor, which must have the tag FIRST_PASS or LAST_PASS. */
static void replyPage(client *c, const scanRequest *r, const intset *is) {
    uint32_t place = r->cursor % STEPS_PER_PASS * PLACE_STEP;
    gathered page;
    beginGathering(&page);
    size_t n = readPage(is, &place, 2 * atMost(r->count, (size_t)intsetLen(is) + 1), &page);
    replyMatches(c, r, place ? passOf(r) + place / PLACE_STEP : 0, page.values, n);
    endGathering(&page);
}

static void replyFirstPage(client *c, scanRequest *r, const intset *is) {
    r->cursor = r->cursor ? LAST_PASS : FIRST_PASS;
    replyPage(c, r, is);
}

/* Continues the last pass on a set that is no longer an intset. Strings can be skipped: they were added
 * after the pass began, so SSCAN need not return them. */
static void replyPageOfTable(client *c, scanRequest *r, robj *set) {
    intset *is = integersOf(set, SKIP_STRINGS);
    long long least = setTypeSize(set) / MOST_PAGES_OF_A_TABLE;
    if (r->count < least) r->count = least;
    replyPage(c, r, is);
    zfree(is);
}

static outcome scanFromTheStart(client *c) {
    robj *stack[8], **argv = newArray(stack, (size_t)c->argc);
    memcpy(argv, c->argv, c->argc * sizeof *argv);
    argv[2] = createStringObject("0", 1);
    outcome how = runAgainWith(c, argv, c->argc);
    decrRefCount(argv[2]);
    releaseArray(argv, stack);
    return how;
}

static int hasOurCursor(const scanRequest *r, robj *set) {
    if (passOf(r) != FIRST_PASS && passOf(r) != LAST_PASS) return 0;
    return !set || set->encoding != HOST_HASH_TABLE || hostBuckets(hostValue(set)) <= FIRST_PASS;
}

static outcome scanSet(client *c) {
    int pages = sscan_mode == SSCAN_MODE(paged);
    robj *set = hostPeek(c, c->argv[1]);
    int is_intset = !set || isIntset(set);
    scanRequest r;
    if ((set && set->type != OBJ_SET) || !(is_intset || pages)) return DECLINED;
    if (!readScan(c, set ? setTypeSize(set) : 0, &r)) return DECLINED;
    int is_ours = pages && hasOurCursor(&r, set);
    if (!is_intset && !is_ours) return DECLINED;
    if (!is_intset && (passOf(&r) == FIRST_PASS || setTypeSize(set) > MOST_GATHERED)) return scanFromTheStart(c);
    lookupKeyRead(c->db, c->argv[1]);
    if (!set) replyWhole(c, &r, MISSING);
    else if (!is_intset) replyPageOfTable(c, &r, set);
    else if (is_ours) replyPage(c, &r, hostValue(set));
    else if (!pages || setTypeSize(set) <= DEFAULT_INTSET_LIMIT) replyWhole(c, &r, hostValue(set));
    else replyFirstPage(c, &r, hostValue(set));
    return HANDLED;
}
