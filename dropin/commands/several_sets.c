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

/* Stores `set` under the destination key, and replies with its size. As in the host, the size is read
 * after modules have had the chance to change the set. */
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

/* The next two functions continue a command after a key turns out to be missing. `found` is the number
 * of keys before the missing key, all of which hold sets. */

/* Finishes a command whose result is empty because of the missing key, whatever a module does to the
 * other keys. Those keys are still looked up, and their types are checked. */
static void runAsEmpty(client *c, const request *r, int found) {
    robj **keys = c->argv + r->first_key;
    countHits(c, keys, found);
    for (int i = found + 1; i < r->keys; i++)
        if (checkType(c, lookupKeyRead(c->db, keys[i]), OBJ_SET)) return;
    deliverNothing(c, r);
}

/* Finishes a command for which a missing key makes no difference to the result.
 *
 * A look-up that misses or expires a key can run module code. So this function first looks up all the
 * remaining keys, in the host's order, and then runs the command again with only the keys that were
 * found. The second run sees any changes that modules have made. If it declines, the host does not
 * repeat the misses. */
static outcome runWithoutMissingKeys(client *c, const request *r, int found) {
    robj *stack[32], **argv = newArray(stack, (size_t)c->argc);
    int argc = r->first_key + found, end = r->first_key + r->keys;
    memcpy(argv, c->argv, argc * sizeof *argv);
    for (int i = argc + 1; i < end; i++) {
        robj *o = lookUpOperand(c, c->argv[i]);
        if (o) argv[argc++] = c->argv[i];
        if (o && o->type != OBJ_SET) break; /* The host stops at the first key of the wrong type. */
    }
    outcome how = HANDLED;
    if (argc == r->first_key) {
        deliverNothing(c, r);
    } else {
        if (r->result == TO_COUNT) argv[1] = createStringObjectFromLongLong(argc - r->first_key);
        for (int i = end; i < c->argc; i++) argv[argc++] = c->argv[i];
        how = runAgainWith(c, argv, argc);
        if (r->result == TO_COUNT) decrRefCount(argv[1]);
    }
    releaseArray(argv, stack);
    return how;
}

static outcome runOnOperands(client *c, const request *r, operands *in) {
    robj **keys = c->argv + r->first_key;
    for (; in->n < (size_t)r->keys; in->n++) {
        robj *set = in->sets[in->n] = lookUpOperand(c, keys[in->n]);
        if (!set) {
            if (r->op == UNION || (r->op == DIFFERENCE && in->n > 0)) return runWithoutMissingKeys(c, r, in->n);
            runAsEmpty(c, r, in->n);
            return HANDLED;
        }
        if (set->type != OBJ_SET || (isIntset(set) && isDamaged(hostValue(set)))) return DECLINED;
        in->intsets += isIntset(set);
    }
    answer out;
    beginAnswer(&out);
    int computed = compute(r, in, &out);
    if (computed) {
        countHits(c, keys, in->n);
        deliver(c, r, &out);
    }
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
