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

/* Runs the library on `first`, unless it is NULL, and the operands that are intsets. */
static int combineIntsets(const request *r, const operands *in, const intset *first, answer *out) {
    const intset *stack[16], **sets = newArray(stack, in->n + 1);
    size_t n = 0;
    if (first) sets[n++] = first;
    for (size_t i = 0; i < in->n; i++)
        if (isIntset(in->sets[i])) sets[n++] = hostValue(in->sets[i]);
    intsetStatus status = r->result == TO_COUNT && in->intsets == in->n
                              ? OPERATIONS[r->op].count(sets, n, r->limit, &out->size)
                              : OPERATIONS[r->op].make(sets, n, &out->integers);
    releaseArray(sets, stack);
    return status == INTSET_OK;
}

static int unite(const request *r, const operands *in, answer *out) {
    for (size_t i = 0; i < in->n; i++)
        if (!isIntset(in->sets[i])) gather(&out->rest, in->sets[i], KEEP_STRINGS);
    /* Storing them drops the repeats too. */
    if (in->n - in->intsets > 1 && r->result != TO_STORE) dropRepeatedStrings(&out->rest);
    intset *read = takeIntegers(&out->rest);
    int made = combineIntsets(r, in, read, out);
    zfree(read);
    return made;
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

/* When the other sets are small, the host makes a difference by emptying a copy of the first. */
static int hostCopiesFirst(const operands *in) {
    return (uint64_t)setTypeSize(in->sets[0]) * in->n / 2 > membersInAll(in);
}

static intset *widenToHold(intset *is, int64_t value) {
    uint8_t added;
    is = intsetAdd(is, value, &added);
    return added ? intsetRemove(is, value, NULL) : is;
}

/* That copy keeps the encoding and the width that all of the first set needs. `first` has the
 * integers of that set, which has `size` members. Returns 0 if the copy may be a listpack. */
static int encodeAsCopy(intset *first, size_t size, answer *out) {
    int has_strings = intsetLen(first) < size;
    out->is_table = size > (has_strings ? server.set_max_listpack_entries : intsetLimit());
    if (out->is_table || has_strings) return out->is_table;
    out->integers = widenToHold(widenToHold(out->integers, intsetMin(first)), intsetMax(first));
    return 1;
}

static int filter(const request *r, operands *in, answer *out) {
    robj *source = in->sets[0];
    intset *read = NULL;
    if (!isIntset(source)) {
        /* No string is in an intersection with an intset. */
        onString rule = r->op == INTERSECTION && in->intsets ? SKIP_STRINGS : KEEP_FEW_STRINGS;
        if (!gather(&out->rest, source, rule) || areTooManyStrings(r, in, out->rest.string_count)) return 0;
        read = takeIntegers(&out->rest);
    }
    int made = combineIntsets(r, in, read, out);
    if (made && in->intsets < in->n) filterByOthers(r->op, in, out);
    if (made && r->op == DIFFERENCE && r->result == TO_STORE && hostCopiesFirst(in))
        made = encodeAsCopy(read ? read : hostValue(source), setTypeSize(source), out);
    zfree(read);
    return made;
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
    int made = r->op != UNION       ? filter(r, in, out)
               : how == BY_LIBRARY ? combineIntsets(r, in, NULL, out)
                                   : unite(r, in, out);
    if (!made || !out->integers) return made;
    out->size = intsetLen(out->integers) + out->rest.string_count;
    return r->result == TO_COUNT || isSound(out->integers);
}
