/* ---- The commands on several sets */

static robj *takeAsSet(answer *out) {
    robj *set = createObject(OBJ_SET, out->integers);
    set->encoding = OBJ_ENCODING_INTSET;
    size_t integers = intsetLen(out->integers);
    out->integers = NULL;
    if (out->is_table || integers > intsetLimit()) convertToTable(set, integers);
    for (size_t i = 0; i < out->rest.string_count; i++)
        setTypeAddAux(set, out->rest.strings[i].text, out->rest.strings[i].length, 0, 0);
    return set;
}

/* The reply is the set's size after modules have had their turn, as in the host. */
static void store(client *c, robj *set, char *event) {
    robj *key = c->argv[1];
    size_t size = setTypeSize(set);
    hostStore(c, key, set);
    if (HOST_HAS(COUNTS_AFTER_EVENT)) notifyKeyspaceEvent(NOTIFY_SET, event, key, c->db->id);
    robj *stored = hostRefind(c, key, set);
    if (stored) size = setTypeSize(stored);
    if (!HOST_HAS(COUNTS_AFTER_EVENT)) notifyKeyspaceEvent(NOTIFY_SET, event, key, c->db->id);
    hostRelease(set);
    server.dirty++;
    addReplyLongLong(c, size);
}

static void deliverNothing(client *c, const request *r) {
    if (r->result == TO_STORE && dbDelete(c->db, c->argv[1])) {
        hostSignal(c, c->argv[1], NULL);
        notifyKeyspaceEvent(NOTIFY_GENERIC, "del", c->argv[1], c->db->id);
        server.dirty++;
    }
    if (r->result == TO_REPLY) addReplySetLen(c, 0);
    else addReplyLongLong(c, 0);
}

static void deliver(client *c, const request *r, answer *out) {
    if (r->result == TO_COUNT) {
        addReplyLongLong(c, r->limit && r->limit < out->size ? r->limit : out->size);
    } else if (!out->size) {
        deliverNothing(c, r);
    } else if (r->result == TO_STORE) {
        store(c, takeAsSet(out), OPERATIONS[r->op].event);
    } else {
        replyLength length = beginReply(c, AS_SET, out->size, r->op == INTERSECTION);
        replyMembers(c, out->integers);
        for (size_t i = 0; i < out->rest.string_count; i++)
            addReplyBulkCBuffer(c, out->rest.strings[i].text, out->rest.strings[i].length);
        endReply(c, length);
    }
}

/* A missing key has made the result empty, whatever a module does to the others. */
static void runAsEmpty(client *c, const request *r) {
    for (int i = r->first_key; i < r->first_key + r->keys; i++)
        if (checkType(c, lookupKeyRead(c->db, c->argv[i]), OBJ_SET)) return;
    deliverNothing(c, r);
}

/* Misses and expiries can run modules. So they all happen now, in the host's order, and the command
 * then starts again with the keys that were found. That run reads what the modules have left, and
 * has no miss to repeat if it declines. The `found` keys before the first missing one are sets. */
static void runWithoutMissingKeys(client *c, const request *r, int found) {
    robj *stack[32], **argv = newArray(stack, (size_t)c->argc);
    int argc = r->first_key + found, end = r->first_key + r->keys;
    memcpy(argv, c->argv, argc * sizeof *argv);
    for (int i = argc; i < end; i++) {
        robj *o = lookupKeyReadWithFlags(c->db, c->argv[i], LOOKUP_NOTOUCH | LOOKUP_NOSTATS);
        if (o) argv[argc++] = c->argv[i];
        else server.stat_keyspace_misses++;
        if (o && o->type != OBJ_SET) break; /* The host looks no further. */
    }
    if (argc == r->first_key) {
        deliverNothing(c, r);
    } else {
        if (r->result == TO_COUNT) argv[1] = createStringObjectFromLongLong(argc - r->first_key);
        for (int i = end; i < c->argc; i++) argv[argc++] = c->argv[i];
        runAgainWith(c, argv, argc);
        if (r->result == TO_COUNT) decrRefCount(argv[1]);
    }
    releaseArray(argv, stack);
}

static outcome runOnOperands(client *c, const request *r, operands *in) {
    robj **keys = c->argv + r->first_key;
    for (; in->n < (size_t)r->keys; in->n++) {
        robj *set = in->sets[in->n] = hostPeek(c, keys[in->n]);
        if (!set) {
            if (r->op == INTERSECTION || (r->op == DIFFERENCE && in->n == 0)) runAsEmpty(c, r);
            else runWithoutMissingKeys(c, r, in->n);
            return HANDLED;
        }
        /* A first set of strings spares the others their peek. */
        if (set->type != OBJ_SET || (in->n == 0 && startsWithString(set))) return DECLINED;
        in->intsets += isIntset(set);
    }
    answer out;
    beginAnswer(&out);
    int computed = compute(r, in, &out);
    /* For the effects alone: LRU and hits. It comes after the work, which could still decline. */
    for (int i = 0; computed && i < r->keys; i++) lookupKeyRead(c->db, keys[i]);
    if (computed) deliver(c, r, &out);
    endAnswer(&out);
    return computed ? HANDLED : DECLINED;
}

static outcome runRequest(client *c, request r) {
    robj *stack[16];
    operands in = {newArray(stack, (size_t)r.keys), 0, 0};
    outcome how = runOnOperands(c, &r, &in);
    releaseArray(in.sets, stack);
    return how;
}

/* COMMAND key... */
static outcome combine(client *c, operation op) {
    return runRequest(c, (request){op, TO_REPLY, 1, c->argc - 1, 0});
}

/* COMMAND destination key... */
static outcome combineAndStore(client *c, operation op) {
    return runRequest(c, (request){op, TO_STORE, 2, c->argc - 2, 0});
}

/* COMMAND numkeys key... [LIMIT limit]... */
static outcome combineAndCount(client *c, operation op) {
    long long keys, limit = 0;
    if (!readLong(c->argv[1], 1, c->argc - 2, &keys)) return DECLINED;
    for (int i = 2 + keys; i < c->argc; i += 2) {
        if (i + 1 == c->argc || !isWord(c->argv[i], "limit")) return DECLINED;
        if (!readLong(c->argv[i + 1], 0, LONG_MAX, &limit)) return DECLINED;
    }
    return runRequest(c, (request){op, TO_COUNT, 2, keys, limit});
}
