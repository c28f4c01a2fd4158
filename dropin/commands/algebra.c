/* ---- The algebra, on sets of any encoding. Nothing here has an effect, or runs a module. */

static const struct {
    intsetStatus (*make)(const intset *const *sets, size_t n, intset **out);
    intsetStatus (*count)(const intset *const *sets, size_t n, uint64_t limit, uint64_t *out);
    char *event;
} OPERATIONS[] = {
    [INTERSECTION] = {intsetInter, intsetInterCard, "sinterstore"},
    [UNION] = {intsetUnion, intsetUnionCard, "sunionstore"},
    [DIFFERENCE] = {intsetDiff, intsetDiffCard, "sdiffstore"},
};

/* A result's members are `integers` and the strings in `rest`. A count of intsets has neither. */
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

/* Runs the library on the operands that are intsets, after `first` unless it is NULL. It takes
 * `first` over. */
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
    /* Storing them drops the repeats too. */
    if (in->n - in->intsets > 1 && r->result != TO_STORE) dropRepeatedStrings(&out->rest);
    return combineIntsets(r, in, how, takeIntegers(&out->rest), out);
}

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

/* Filters the answer by the other operands that are no intsets. */
static void filterByOthers(operation op, operands *in, answer *out) {
    /* Those that are likely to remove the most come first, so that less is left to look up. */
    qsort(in->sets + 1, in->n - 1, sizeof *in->sets, op == INTERSECTION ? smallerFirst : largerFirst);
    for (size_t i = 1; i < in->n; i++) {
        robj *set = in->sets[i];
        if (isIntset(set) || set == in->sets[0]) continue;
        size_t left = intsetLen(out->integers);
        if (isWorthReading(set, left)) gather(&out->rest, set, SKIP_STRINGS);
        else gatherAmong(&out->rest, set, out->integers);
        filterStrings(&out->rest, set, op == INTERSECTION);
        /* Small sets are subtracted together, since each time costs a pass over what is left. */
        if (op == INTERSECTION || out->rest.n > left / 8) filterByGathered(op, out);
    }
    if (out->rest.n) filterByGathered(op, out);
}

/* What the encoding of a set depends on. */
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

/* The host's copy of a difference's source keeps the encoding and the width that all of the source
 * needs. Returns 0 if the copy may be a listpack. */
static int encodeAsCopy(extent source, answer *out) {
    int has_strings = source.integers < source.members;
    out->is_table = source.members > (has_strings ? server.set_max_listpack_entries : intsetLimit());
    if (out->is_table || has_strings) return out->is_table;
    out->integers = widenToHold(widenToHold(out->integers, source.least), source.greatest);
    return 1;
}

static int filter(const request *r, operands *in, method how, answer *out) {
    robj *source = in->sets[0];
    intset *read = NULL;
    if (!isIntset(source)) {
        onString rule = hostMayStall(r, setTypeSize(source)) ? KEEP_MANY_STRINGS : KEEP_FEW_STRINGS;
        /* No string is in an intersection with an intset. */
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

/* Returns 0 if the command is better left to the host. It may reorder the operands. */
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
    if (!made || !out->integers) return made;
    out->size = intsetLen(out->integers) + out->rest.string_count;
    return r->result == TO_COUNT || isSound(out->integers);
}
