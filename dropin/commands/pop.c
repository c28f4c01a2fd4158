/* ---- SPOP with a count
 *
 * The host pops members one at a time, and each pop moves half of the intset on average. This file
 * removes all the members in one pass. */

/* The host replicates an SPOP as SREMs, each with up to this many members. */
enum { MEMBERS_PER_SREM = 1024 };

static void replicateAsRemoval(client *c, const int64_t *values, size_t n) {
    robj *argv[2 + MEMBERS_PER_SREM];
    argv[0] = shared.srem, argv[1] = c->argv[1];
    for (size_t at = 0; at < n; at += MEMBERS_PER_SREM) {
        size_t batch = atMost(n - at, MEMBERS_PER_SREM);
        for (size_t i = 0; i < batch; i++) argv[2 + i] = createStringObjectFromLongLong(values[at + i]);
        hostPropagate(c, argv, 2 + batch);
        for (size_t i = 0; i < batch; i++) decrRefCount(argv[2 + i]);
    }
    preventCommandPropagation(c);
}

/* Moves up to `n` random integers from the set to `values`, and returns how many. */
static size_t popIntegers(robj *set, size_t n, int64_t *values) {
    intset *is = isIntset(set) ? hostValue(set) : integersOf(set, SKIP_STRINGS);
    serverAssert(intsetPop(&is, n, &seed, values, &n) == INTSET_OK);
    if (isIntset(set)) {
        /* When this few members remain, the host copies them to a new set, which has the narrowest width
         * that holds them. Narrow this set to match. */
        if (5 * (uint64_t)intsetLen(is) <= n) serverAssert(intsetCompact(&is) == INTSET_OK);
        hostSetValue(set, is);
    } else {
        for (size_t i = 0; i < n; i++) setTypeRemoveAux(set, NULL, 0, values[i], 0);
        zfree(is);
    }
    return n;
}

/* SPOP key count. Declines to pop only a few members, or all of them, because the host is fast enough at
 * that. Also declines if the set is over the intset limit, because the host may convert such a set. That
 * happens after the limit has been lowered. */
static outcome popMembers(client *c) {
    long long wanted;
    if (c->argc != 3 || !readLong(c->argv[2], MANY, LONG_MAX, &wanted)) return DECLINED;
    robj *key = c->argv[1];
    const intset *is = peekIntset(c, key);
    if (!is || wanted >= (long long)intsetLen(is) || intsetLen(is) > intsetLimit() || isDamaged(is)) return DECLINED;
    lookupKeyWrite(c->db, key);

    /* The host sends this event before it pops. A module that receives the event may change the key in
     * any way, so the set may then be gone, be smaller, or have another encoding. */
    notifyKeyspaceEvent(NOTIFY_SET, "spop", key, c->db->id);
    robj *set = hostPeek(c, key);
    int64_t stack[BATCH], *values = newArray(stack, (size_t)wanted);
    size_t n = 0;
    if (set && set->type == OBJ_SET) {
        hostSize before = hostMeasure(set);
        n = popIntegers(set, wanted, values);
        hostAccount(c, key, set, before);
    }
    addReplySetLen(c, n);
    replyValues(c, values, n);
    replicateAsRemoval(c, values, n);
    releaseArray(values, stack);
    server.dirty += n;
    if (n) {
        int emptied = !setTypeSize(set);
        if (emptied) dbDelete(c->db, key);
        hostSignal(c, key, emptied ? NULL : set);
        if (emptied) notifyKeyspaceEvent(NOTIFY_GENERIC, "del", key, c->db->id);
    }
    return HANDLED;
}
