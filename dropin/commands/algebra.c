/* ---- Intersection, union and difference, on sets of any encoding
 *
 * Nothing in this part changes the server's state or runs module code. */

static const struct {
    intsetStatus (*make)(const intset *const *sets, size_t n, intset **out);
    intsetStatus (*count)(const intset *const *sets, size_t n, uint64_t limit, uint64_t *out);
    char *event;
} OPERATIONS[] = {
    [INTERSECTION] = {intsetInter, intsetInterCard, "sinterstore"},
    [UNION] = {intsetUnion, intsetUnionCard, "sunionstore"},
    [DIFFERENCE] = {intsetDiff, intsetDiffCard, "sdiffstore"},
};

/* The result of an operation. Its members are `integers`, plus the strings in `rest`. When the command
 * only counts and all the operands are intsets, only `size` is filled in. */
typedef struct answer {
    intset *integers;
    gathered rest;
    uint64_t size;
    int is_table; /* Whether the host would store it as a hash table, however small it is. */
} answer;

static void beginAnswer(answer *out) {
    out->integers = NULL, out->size = 0, out->is_table = 0;
    beginGathering(&out->rest);
}

static void endAnswer(answer *out) {
    zfree(out->integers);
    endGathering(&out->rest);
}

/* Runs the library's operation on `first`, unless that is NULL, followed by the operands that are
 * intsets. Takes ownership of `first`. Returns 0 if the library reports an error. */
static int combineIntsets(const request *r, const operands *in, method how, intset *first, answer *out) {
    if (!in->intsets) {
        out->integers = first;
        return 1;
    }
    const intset *stack[16], **sets = newArray(stack, in->n + 1);
    size_t n = 0;
    if (first) sets[n++] = first;
    for (size_t i = 0; i < in->n; i++)
        if (isIntset(in->sets[i])) sets[n++] = hostValue(in->sets[i]);
    intsetStatus status = r->result == TO_COUNT && how == BY_LIBRARY
                              ? OPERATIONS[r->op].count(sets, n, r->limit, &out->size)
                              : OPERATIONS[r->op].make(sets, n, &out->integers);
    releaseArray(sets, stack);
    zfree(first);
    return status == INTSET_OK;
}

static int unite(const request *r, const operands *in, method how, answer *out) {
    if (how == BY_LIBRARY) return combineIntsets(r, in, how, NULL, out);
    for (size_t i = 0; i < in->n; i++)
        if (!isIntset(in->sets[i])) gather(&out->rest, in->sets[i], KEEP_STRINGS);
    /* If the result is stored, adding the strings to the new set removes the duplicates anyway. */
    if (in->n - in->intsets > 1 && r->result != TO_STORE) dropRepeatedStrings(&out->rest);
    return combineIntsets(r, in, how, takeIntegers(&out->rest), out);
}

/* Intersects `out->integers` with the integers gathered in `out->rest`, or subtracts those from it. */
static void filterByGathered(operation op, answer *out) {
    intset *left = out->integers, *read = takeIntegers(&out->rest);
    serverAssert(OPERATIONS[op].make((const intset *[]){left, read}, 2, &out->integers) == INTSET_OK);
    zfree(left), zfree(read);
}

static int smallerFirst(const void *a, const void *b) {
    size_t left = setTypeSize(*(robj *const *)a), right = setTypeSize(*(robj *const *)b);
    return (left > right) - (left < right);
}

static int largerFirst(const void *a, const void *b) {
    return smallerFirst(b, a);
}

/* Filters the answer by each hash table and listpack among the operands, other than the source. */
static void filterByOthers(operation op, operands *in, answer *out) {
    /* Start with the sets that are likely to remove the most members, so that fewer are left to look up
     * in the other sets. */
    qsort(in->sets + 1, in->n - 1, sizeof *in->sets, op == INTERSECTION ? smallerFirst : largerFirst);
    for (size_t i = 1; i < in->n; i++) {
        robj *set = in->sets[i];
        if (isIntset(set) || set == in->sets[0]) continue;
        size_t left = intsetLen(out->integers);
        if (isWorthReading(set, left)) gather(&out->rest, set, SKIP_STRINGS);
        else gatherAmong(&out->rest, set, out->integers);
        filterStrings(&out->rest, set, op == INTERSECTION);
        /* Each subtraction costs a pass over the remaining members. So a difference collects the
         * integers of several small sets, and subtracts them together. */
        if (op == INTERSECTION || out->rest.n > left / 8) filterByGathered(op, out);
    }
    if (out->rest.n) filterByGathered(op, out);
}

/* The properties of a set that decide its encoding and its width. */
typedef struct extent {
    size_t members, integers;
    int64_t least, greatest;
} extent;

static extent extentOf(robj *set, intset *integers) {
    size_t n = intsetLen(integers);
    return (extent){setTypeSize(set), n, n ? intsetMin(integers) : 0, n ? intsetMax(integers) : 0};
}

static intset *widenToHold(intset *is, int64_t value) {
    uint8_t added;
    is = intsetAdd(is, value, &added);
    return added ? intsetRemove(is, value, NULL) : is;
}

/* For a difference that the host would compute by copying the source and removing members from the copy.
 * That copy keeps the encoding and the width that the whole source needs, so this function gives them to
 * `out` too. Returns 0 if the copy may be a listpack, a case that is left to the host. */
static int encodeAsCopy(extent source, answer *out) {
    int has_strings = source.integers < source.members;
    out->is_table = source.members > (has_strings ? server.set_max_listpack_entries : intsetLimit());
    if (out->is_table || has_strings) return out->is_table;
    out->integers = widenToHold(widenToHold(out->integers, source.least), source.greatest);
    return 1;
}

/* Computes an intersection or a difference. Returns 0 to leave the command to the host. */
static int filter(const request *r, operands *in, method how, answer *out) {
    robj *source = in->sets[0];
    intset *read = NULL;
    if (!isIntset(source)) {
        onString rule = hostMayStall(r, setTypeSize(source)) ? KEEP_MANY_STRINGS : KEEP_FEW_STRINGS;
        /* If one operand of an intersection is an intset, the result cannot contain a string. */
        if (r->op == INTERSECTION && in->intsets) rule = SKIP_STRINGS;
        if (!gather(&out->rest, source, rule) || areTooManyStrings(r, in, out->rest.string_count)) return 0;
        read = takeIntegers(&out->rest);
    }
    int is_copy = r->result == TO_STORE && hostCopiesFirst(r, in);
    extent copied = is_copy ? extentOf(source, read ? read : hostValue(source)) : (extent){0};
    if (!combineIntsets(r, in, how, read, out)) return 0;
    if (how == BY_GATHERING) filterByOthers(r->op, in, out);
    return !is_copy || encodeAsCopy(copied, out);
}

/* Computes the result into `out`, and may reorder the operands. Returns 0 if the command is better left
 * to the host. */
static int compute(const request *r, operands *in, answer *out) {
    for (size_t i = 1; i < in->n && r->op == DIFFERENCE; i++)
        if (in->sets[i] == in->sets[0]) return 1;
    for (size_t i = 1; i < in->n && r->op == INTERSECTION && in->intsets < in->n; i++) {
        robj *other = in->sets[i];
        if (setTypeSize(other) < setTypeSize(in->sets[0])) in->sets[i] = in->sets[0], in->sets[0] = other;
    }
    method how = methodFor(r, in);
    if (how == BY_HOST) return 0;
    int made = r->op == UNION ? unite(r, in, how, out) : filter(r, in, how, out);
    if (made && out->integers) out->size = intsetLen(out->integers) + out->rest.string_count;
    return made;
}
