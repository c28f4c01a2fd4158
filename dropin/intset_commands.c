/* Runs the set commands of a Redis or Valkey fork on libintset, when their keys are intsets or
 * missing. Compile it beside the replacement intset.c. SPDX-License-Identifier: BSD-3-Clause
 *
 * Each command first peeks at its keys, which has no effect that a client can see. Until it has
 * looked one up in earnest it may decline, and the host's own function then runs as if this file
 * were not there. Every error is left to the host in that way.
 *
 * INTSET_COMMANDS=off in the environment leaves all commands to the host, and =show lists on
 * standard error the ones that are taken over. */
#include "server.h"

#include "intset.h" /* The host's own, or libintset's. */

/* ---- The hosts: all that differs between them is in this section. */

#define REDIS_7 1     /* 7.2 and 7.4 */
#define REDIS_2026 2  /* The development branch of June 2026 */
#define VALKEY_8_0 3  /* 8.0 */
#define VALKEY_2026 4 /* The development branch of April 2026 */

/* A fork with version numbers of its own can name its ancestor: -DINTSET_HOST=REDIS_7. A
 * development branch has no number, and is known by macros that came in with its interface. */
#if defined(INTSET_HOST)
#elif defined(VALKEY_VERSION_NUM)
#if VALKEY_VERSION_NUM >> 8 == 0x0800
#define INTSET_HOST VALKEY_8_0
#elif VALKEY_VERSION_NUM == 0xffffff && defined(OBJ_REFCOUNT_BITS)
#define INTSET_HOST VALKEY_2026
#endif
#elif defined(REDIS_VERSION_NUM)
#if REDIS_VERSION_NUM >> 8 == 0x0702 || REDIS_VERSION_NUM >> 8 == 0x0704
#define INTSET_HOST REDIS_7
#elif REDIS_VERSION_NUM == 0xffffff && defined(MAXMEMORY_FLAG_LRM) && defined(LOOKUP_ACCESS_TRIMMED)
#define INTSET_HOST REDIS_2026
#endif
#endif

#if !defined(INTSET_HOST) || INTSET_HOST < REDIS_7 || INTSET_HOST > VALKEY_2026
#error "libintset: intset_commands.c does not know this host; see docs/servers.md. intset.c works without it."
#else

/* C lets most mismatched arguments through with a warning, so each signature is checked. */
#define SIGNATURE(name, result, ...)                                       \
    _Static_assert(_Generic(&name, result(*)(__VA_ARGS__): 1, default: 0), \
                   "libintset: intset_commands.c does not know this host's " #name)

#if INTSET_HOST == VALKEY_8_0 || INTSET_HOST == VALKEY_2026
typedef serverDb hostDb;
typedef struct serverCommand hostCommand;
#define hostCommandTable serverCommandTable
#define hostIsClosing(c) ((c)->flag.close_asap)
#else
typedef redisDb hostDb;
typedef struct redisCommand hostCommand;
#define hostCommandTable redisCommandTable
#define hostIsClosing(c) ((c)->flags & CLIENT_CLOSE_ASAP)
#endif
extern hostCommand hostCommandTable[];

#if INTSET_HOST == VALKEY_2026
#include "module.h"
SIGNATURE(objectGetVal, void *, const robj *);
SIGNATURE(objectSetVal, void, robj *, void *);
#define hostValue objectGetVal
#define hostSetValue objectSetVal
#define HOST_HASH_TABLE OBJ_ENCODING_HASHTABLE
#define hostModulesListen() (moduleNotifyKeyspaceSubscribersCnt() > 0)
#else
#define hostValue(o) ((o)->ptr)
#define hostSetValue(o, value) ((o)->ptr = (value))
#define HOST_HASH_TABLE OBJ_ENCODING_HT
#if INTSET_HOST == REDIS_2026
#define hostModulesListen() moduleHasSubscribersForKeyspaceEvent(NOTIFY_KEY_MISS | NOTIFY_EXPIRED)
#else
#define hostModulesListen() (moduleCount() > 0)
#endif
#endif

/* Both take the caller's reference to `set`. hostAdd returns the object that the key holds. */
#if INTSET_HOST == REDIS_2026 || INTSET_HOST == VALKEY_2026
SIGNATURE(setKey, void, client *, hostDb *, robj *, robj **, int);
static void hostStore(client *c, robj *key, robj *set) {
    setKey(c, c->db, key, &set, 0);
}
static robj *hostAdd(client *c, robj *key, robj *set) {
    dbAdd(c->db, key, &set);
    return set;
}
#define HOST_NEW_VALUE robj **
#else
SIGNATURE(setKey, void, client *, hostDb *, robj *, robj *, int);
static void hostStore(client *c, robj *key, robj *set) {
    setKey(c, c->db, key, set, 0);
    decrRefCount(set);
}
static robj *hostAdd(client *c, robj *key, robj *set) {
    dbAdd(c->db, key, set);
    return set;
}
#define HOST_NEW_VALUE robj *
#endif
/* Its result differs between hosts, and is not used. */
SIGNATURE(dbAdd, __typeof__(dbAdd(NULL, NULL, NULL)), hostDb *, robj *, HOST_NEW_VALUE);

/* hostMeasure before a set changes in place, and hostAccount after, keep the host's histograms
 * and its memory count for each slot. hostSignal takes NULL for a set that was deleted. */
typedef struct hostSize {
    size_t members, bytes;
} hostSize;
#if INTSET_HOST == REDIS_2026
SIGNATURE(keyModified, void, client *, hostDb *, robj *, robj *, int);
SIGNATURE(updateKeysizesHist, void, hostDb *, uint32_t, int64_t, int64_t);
SIGNATURE(updateSlotAllocSize, void, hostDb *, int, robj *, int64_t, int64_t);
static hostSize hostMeasure(robj *set) {
    return (hostSize){setTypeSize(set), server.memory_tracking_enabled ? kvobjAllocSize(set) : 0};
}
static void hostAccount(client *c, robj *key, robj *set, hostSize before) {
    hostSize after = hostMeasure(set);
    updateKeysizesHist(c->db, OBJ_SET, before.members, after.members);
    if (server.memory_tracking_enabled)
        updateSlotAllocSize(c->db, getKeySlot(hostValue(key)), set, before.bytes, after.bytes);
}
#define hostSignal(c, key, set) keyModified(c, (c)->db, key, set, 1)
#else
SIGNATURE(signalModifiedKey, void, client *, hostDb *, robj *);
#define hostMeasure(set) ((hostSize){0, 0})
#define hostAccount(c, key, set, before) ((void)(before))
#define hostSignal(c, key, set) signalModifiedKey(c, (c)->db, key)
#endif

SIGNATURE(lookupKeyRead, robj *, hostDb *, robj *);
SIGNATURE(lookupKeyWrite, robj *, hostDb *, robj *);
SIGNATURE(lookupKeyReadWithFlags, robj *, hostDb *, robj *, int);
SIGNATURE(dbDelete, int, hostDb *, robj *);
SIGNATURE(createObject, robj *, int, void *);
SIGNATURE(setTypeConvert, void, robj *, int);
SIGNATURE(getLongLongFromObject, int, robj *, long long *);
SIGNATURE(addReplyProto, void, client *, const char *, size_t);

/* ---- What this file needs of libintset's header, so that the host needs no include path. */

#ifndef LIBINTSET_H
typedef enum intsetStatus { INTSET_OK = 0 } intsetStatus;
const char *intsetVersion(void);
const char *intsetBackend(void);
intsetStatus intsetFromArray(const int64_t *values, size_t n, intset **out);
intsetStatus intsetAddMany(intset **is, const int64_t *values, size_t n, size_t *added);
intsetStatus intsetRemoveMany(intset **is, const int64_t *values, size_t n, size_t *removed);
size_t intsetFindMany(const intset *is, const int64_t *values, size_t n, uint8_t *found);
size_t intsetGetMany(const intset *is, uint32_t pos, size_t n, int64_t *values);
intsetStatus intsetInter(const intset *const *sets, size_t n, intset **out);
intsetStatus intsetUnion(const intset *const *sets, size_t n, intset **out);
intsetStatus intsetDiff(const intset *const *sets, size_t n, intset **out);
intsetStatus intsetInterCard(const intset *const *sets, size_t n, uint64_t limit, uint64_t *out);
intsetStatus intsetUnionCard(const intset *const *sets, size_t n, uint64_t limit, uint64_t *out);
intsetStatus intsetDiffCard(const intset *const *sets, size_t n, uint64_t limit, uint64_t *out);
intsetStatus intsetSample(const intset *is, size_t n, uint64_t *seed, int64_t *values, size_t *written);
intsetStatus intsetChoose(const intset *is, size_t n, uint64_t *seed, int64_t *values);
size_t intsetParseMany(const char *const *texts, const size_t *lengths, size_t n, int64_t *values);
intsetStatus intsetWriteResp(const int64_t *values, size_t n, char *text, size_t size, size_t *written);
#endif

/* ---- Keys */

/* Values that pass through the stack at once. Their text is shorter than the host's reply blocks,
 * so output buffer limits count the same blocks as they would without this file. */
enum { BATCH = 256 };

/* With fewer members than this, the host's SADD, SREM and SMISMEMBER are as fast. */
enum { MANY = 4 };

typedef enum outcome { DECLINED, HANDLED } outcome;

/* What a missing key holds. */
static const union {
    unsigned char bytes[8];
    uint32_t alignment;
} no_members = {{2}};
#define MISSING ((const intset *)&no_members)

/* The key's intset, MISSING, or NULL if the command must be declined. A look-up that misses can
 * run a module, which could change any key, so that case is the host's too. */
static const intset *peek(client *c, robj *key) {
    robj *o = lookupKeyReadWithFlags(c->db, key, LOOKUP_NOEFFECTS);
    if (!o) return hostModulesListen() ? NULL : MISSING;
    return o->type == OBJ_SET && o->encoding == OBJ_ENCODING_INTSET ? hostValue(o) : NULL;
}

/* The most members that the host keeps in an intset. */
static size_t intsetLimit(void) {
    return server.set_max_intset_entries < 1 << 30 ? server.set_max_intset_entries : 1 << 30;
}

/* RESTORE can bring in a set whose members are unsorted or repeated. */
static int isSound(const intset *is) {
    return !intsetLen(is) || intsetValidateIntegrity((const void *)is, intsetBlobLen((intset *)is), 1);
}

/* An array of `n` items: `stack` if it has that many, else one to pass to releaseArray. */
#define newArray(stack, n) ((n) <= sizeof(stack) / sizeof *(stack) ? (stack) : zmalloc((n) * sizeof *(stack)))

static void releaseArray(void *array, void *stack) {
    if (array != stack) zfree(array);
}

/* ---- Replies */

static void replyValues(client *c, const int64_t *values, size_t n) {
    char text[32 * BATCH];
    for (size_t at = 0, size; at < n; at += BATCH) {
        size_t batch = n - at < BATCH ? n - at : BATCH;
        serverAssert(intsetWriteResp(values + at, batch, text, sizeof text, &size) == INTSET_OK);
        addReplyProto(c, text, size);
    }
}

static void replyMembers(client *c, const intset *is) {
    int64_t values[BATCH];
    for (uint32_t at = 0, len = intsetLen(is), n; at < len; at += n) {
        n = intsetGetMany(is, at, BATCH, values);
        replyValues(c, values, n);
    }
}

static int hasOutputLimit(client *c) {
    int type = getClientType(c);
    clientBufferLimitsConfig *limits =
        &server.client_obuf_limits[type < CLIENT_TYPE_OBUF_COUNT ? type : CLIENT_TYPE_NORMAL];
    return limits->hard_limit_bytes || limits->soft_limit_bytes || server.maxmemory_clients;
}

/* Where the host fills in the length last, its members bypass the client's first buffer, and so
 * reach a limit sooner. That costs an allocation, so it is imitated only under a limit. */
static void replySet(client *c, const intset *is, int host_defers_length) {
    if (host_defers_length && hasOutputLimit(c)) {
        void *length = addReplyDeferredLen(c);
        replyMembers(c, is);
        setDeferredSetLen(c, length, intsetLen(is));
    } else {
        addReplySetLen(c, intsetLen(is));
        replyMembers(c, is);
    }
}

/* ---- Several sets */

typedef struct algebra {
    intsetStatus (*make)(const intset *const *sets, size_t n, intset **out);
    intsetStatus (*count)(const intset *const *sets, size_t n, uint64_t limit, uint64_t *out);
    char *event;
} algebra;

static const algebra INTERSECTION = {intsetInter, intsetInterCard, "sinterstore"};
static const algebra UNION = {intsetUnion, intsetUnionCard, "sunionstore"};
static const algebra DIFFERENCE = {intsetDiff, intsetDiffCard, "sdiffstore"};

typedef struct operands {
    robj **keys;
    size_t n, missing;
    const intset **sets, *stack[16];
} operands;

/* The caller releases `in->sets`, whatever the answer. */
static int peekAll(client *c, robj **keys, size_t n, operands *in) {
    in->keys = keys, in->n = n, in->missing = 0;
    in->sets = newArray(in->stack, n);
    for (size_t i = 0; i < n; i++) {
        if (!(in->sets[i] = peek(c, keys[i]))) return 0;
        in->missing += in->sets[i] == MISSING;
    }
    return 1;
}

/* For the effects alone: expiry, LRU, hits and misses. It comes after the work, which can then
 * still decline. */
static void lookUpAll(client *c, const operands *in) {
    for (size_t i = 0; i < in->n; i++) lookupKeyRead(c->db, in->keys[i]);
}

/* When the other sets are small, the host makes a difference by emptying a copy of the first. */
static int hostCopiesFirst(const operands *in) {
    uint64_t first = intsetLen(in->sets[0]), total = 0;
    for (size_t i = 0; i < in->n; i++) total += intsetLen(in->sets[i]);
    return first * (in->n - in->missing) / 2 > total;
}

static intset *widenToHold(intset *is, int64_t value) {
    uint8_t added;
    is = intsetAdd(is, value, &added);
    return added ? intsetRemove(is, value, NULL) : is;
}

/* The result, or NULL if the command must be declined. */
static intset *compute(const algebra *op, const operands *in, int is_stored) {
    /* That copy has the width that the first set's members need, or is a hash table, for good. */
    intset *first = (intset *)in->sets[0], *result;
    int as_copy = is_stored && op == &DIFFERENCE && hostCopiesFirst(in);
    if (as_copy && intsetLen(first) > intsetLimit()) return NULL;
    if (op->make(in->sets, in->n, &result) != INTSET_OK) return NULL;
    if (!isSound(result)) {
        zfree(result);
        return NULL;
    }
    return as_copy ? widenToHold(widenToHold(result, intsetMin(first)), intsetMax(first)) : result;
}

static void store(client *c, robj *key, intset *result, char *event) {
    size_t len = intsetLen(result);
    if (len) {
        robj *set = createObject(OBJ_SET, result);
        set->encoding = OBJ_ENCODING_INTSET;
        if (len > intsetLimit()) setTypeConvert(set, HOST_HASH_TABLE);
        hostStore(c, key, set);
        notifyKeyspaceEvent(NOTIFY_SET, event, key, c->db->id);
        server.dirty++;
    } else {
        zfree(result);
        if (dbDelete(c->db, key)) {
            hostSignal(c, key, NULL);
            notifyKeyspaceEvent(NOTIFY_GENERIC, "del", key, c->db->id);
            server.dirty++;
        }
    }
    addReplyLongLong(c, len);
}

/* COMMAND [destination] key... */
static outcome combine(client *c, const algebra *op, int is_stored) {
    operands in;
    int peeked = peekAll(c, c->argv + 1 + is_stored, c->argc - 1 - is_stored, &in);
    intset *result = peeked ? compute(op, &in, is_stored) : NULL;
    releaseArray(in.sets, in.stack);
    if (!result) return DECLINED;
    lookUpAll(c, &in);
    if (is_stored) {
        store(c, c->argv[1], result, op->event);
    } else {
        replySet(c, result, op == &INTERSECTION && !in.missing);
        zfree(result);
    }
    return HANDLED;
}

static int readLong(robj *argument, long least, long most, long long *value) {
    return getLongLongFromObject(argument, value) == C_OK && *value >= least && *value <= most;
}

/* COMMAND numkeys key... [LIMIT limit]... */
static outcome count(client *c, const algebra *op) {
    long long keys, limit = 0;
    if (!readLong(c->argv[1], 1, c->argc - 2, &keys)) return DECLINED;
    for (int i = 2 + keys; i < c->argc; i += 2) {
        if (i + 1 == c->argc || strcasecmp(hostValue(c->argv[i]), "limit") != 0) return DECLINED;
        if (!readLong(c->argv[i + 1], 0, LONG_MAX, &limit)) return DECLINED;
    }
    operands in;
    uint64_t size;
    int counted = peekAll(c, c->argv + 2, keys, &in) && op->count(in.sets, in.n, limit, &size) == INTSET_OK;
    releaseArray(in.sets, in.stack);
    if (!counted) return DECLINED;
    lookUpAll(c, &in);
    addReplyLongLong(c, size);
    return HANDLED;
}

/* ---- One set */

/* Most hosts run SMEMBERS as SINTER. */
static int smembers_is_sinter;

static outcome members(client *c) {
    const intset *is = peek(c, c->argv[1]);
    if (!is) return DECLINED;
    lookupKeyRead(c->db, c->argv[1]);
    replySet(c, is, smembers_is_sinter && is != MISSING);
    return HANDLED;
}

static uint64_t seed;

/* SRANDMEMBER key count */
static outcome draw(client *c) {
    long long wanted;
    if (c->argc != 3 || !readLong(c->argv[2], -LONG_MAX, LONG_MAX, &wanted)) return DECLINED;
    const intset *is = peek(c, c->argv[1]);
    if (!is) return DECLINED;
    lookupKeyRead(c->db, c->argv[1]);

    int64_t stack[BATCH];
    size_t n = llabs(wanted), len = intsetLen(is);
    if (!len || wanted >= (long long)len) {
        addReplyArrayLen(c, len);
        replyMembers(c, is);
    } else if (wanted > 0) {
        int64_t *values = newArray(stack, n);
        serverAssert(intsetSample(is, n, &seed, values, &n) == INTSET_OK);
        addReplyArrayLen(c, n);
        replyValues(c, values, n);
        releaseArray(values, stack);
    } else {
        /* Only the client's output limit ends a huge count. */
        addReplyArrayLen(c, n);
        for (size_t batch; n && !hostIsClosing(c); n -= batch) {
            batch = n < BATCH ? n : BATCH;
            serverAssert(intsetChoose(is, batch, &seed, stack) == INTSET_OK);
            replyValues(c, stack, batch);
        }
    }
    return HANDLED;
}

static void findValues(client *c, const int64_t *values, size_t n) {
    robj *set = lookupKeyRead(c->db, c->argv[1]);
    addReplyArrayLen(c, n);
    for (size_t at = 0; at < n; at += BATCH) {
        size_t batch = n - at < BATCH ? n - at : BATCH;
        uint8_t found[BATCH];
        char text[BATCH][4];
        intsetFindMany(set ? hostValue(set) : MISSING, values + at, batch, found);
        for (size_t i = 0; i < batch; i++) memcpy(text[i], ":0\r\n:1\r\n" + 4 * found[i], 4);
        addReplyProto(c, (char *)text, 4 * batch);
    }
}

/* A merge into unsorted members could repeat some, which the host's conversions do not survive. */
static intset *mended(intset *is) {
    if (isSound(is)) return is;
    size_t len = intsetLen(is);
    int64_t *values = zmalloc(len * sizeof *values);
    intsetGetMany(is, 0, len, values);
    zfree(is);
    serverAssert(intsetFromArray(values, len, &is) == INTSET_OK);
    zfree(values);
    return is;
}

static void addValues(client *c, const int64_t *values, size_t n) {
    robj *key = c->argv[1], *set = lookupKeyWrite(c->db, key);
    if (!set) set = hostAdd(c, key, createIntsetObject());
    hostSize before = hostMeasure(set);
    intset *is = mended(hostValue(set));
    size_t added;
    serverAssert(intsetAddMany(&is, values, n, &added) == INTSET_OK);
    hostSetValue(set, is);
    if (added && intsetLen(is) > intsetLimit()) setTypeConvert(set, HOST_HASH_TABLE);
    hostAccount(c, key, set, before);
    if (added) {
        hostSignal(c, key, set);
        notifyKeyspaceEvent(NOTIFY_SET, "sadd", key, c->db->id);
        server.dirty += added;
    }
    addReplyLongLong(c, added);
}

static void removeValues(client *c, const int64_t *values, size_t n) {
    robj *key = c->argv[1], *set = lookupKeyWrite(c->db, key);
    size_t removed = 0;
    if (set) {
        hostSize before = hostMeasure(set);
        intset *is = hostValue(set);
        serverAssert(intsetRemoveMany(&is, values, n, &removed) == INTSET_OK);
        hostSetValue(set, is);
        hostAccount(c, key, set, before);
    }
    if (removed) {
        int emptied = !intsetLen(hostValue(set));
        if (emptied) dbDelete(c->db, key);
        hostSignal(c, key, emptied ? NULL : set);
        notifyKeyspaceEvent(NOTIFY_SET, "srem", key, c->db->id);
        if (emptied) notifyKeyspaceEvent(NOTIFY_GENERIC, "del", key, c->db->id);
        server.dirty += removed;
    }
    addReplyLongLong(c, removed);
}

static int parseArguments(robj **arguments, size_t n, int64_t *values) {
    for (size_t at = 0; at < n; at += BATCH) {
        size_t batch = n - at < BATCH ? n - at : BATCH, lengths[BATCH];
        const char *texts[BATCH];
        for (size_t i = 0; i < batch; i++) {
            sds text = hostValue(arguments[at + i]);
            texts[i] = text, lengths[i] = sdslen(text);
        }
        if (intsetParseMany(texts, lengths, batch, values + at) < batch) return 0;
    }
    return 1;
}

/* COMMAND key member..., if there are many and all are integers. */
static outcome withValues(client *c, void (*run)(client *, const int64_t *, size_t)) {
    size_t n = c->argc - 2;
    int64_t stack[BATCH];
    /* The first member spares most sets of strings the peek. */
    if (n < MANY || !parseArguments(c->argv + 2, 1, stack)) return DECLINED;
    const intset *is = peek(c, c->argv[1]);
    if (!is) return DECLINED;
    /* The set is seldom in the cache, and its start can arrive during the parsing. */
    for (uintptr_t line = 0; line < 4; line++) __builtin_prefetch((void *)((uintptr_t)is + 64 * line));
    int64_t *values = newArray(stack, n);
    int parsed = parseArguments(c->argv + 2, n, values);
    if (parsed) run(c, values, n);
    releaseArray(values, stack);
    return parsed ? HANDLED : DECLINED;
}

/* Given more members than an intset may hold, the host picks another encoding before it counts
 * the distinct ones. */
static outcome add(client *c) {
    return (size_t)c->argc - 2 > intsetLimit() ? DECLINED : withValues(c, addValues);
}

/* ---- Taking over */

#define ROUTES(X)                                 \
    X(sinter, combine(c, &INTERSECTION, 0))       \
    X(sunion, combine(c, &UNION, 0))              \
    X(sdiff, combine(c, &DIFFERENCE, 0))          \
    X(sinterstore, combine(c, &INTERSECTION, 1))  \
    X(sunionstore, combine(c, &UNION, 1))         \
    X(sdiffstore, combine(c, &DIFFERENCE, 1))     \
    X(sintercard, count(c, &INTERSECTION))        \
    X(sunioncard, count(c, &UNION))               \
    X(sdiffcard, count(c, &DIFFERENCE))           \
    X(smembers, members(c))                       \
    X(srandmember, draw(c))                       \
    X(smismember, withValues(c, findValues))      \
    X(sadd, add(c))                               \
    X(srem, withValues(c, removeValues))

static int started;

/* The host's log and its random bytes are not ready before main(). */
static void start(void) {
    started = 1;
    getRandomBytes((unsigned char *)&seed, sizeof seed);
    serverLog(LL_NOTICE, "libintset %s (%s) runs the set commands", intsetVersion(), intsetBackend());
}

#define DEFINE_PROC(name, attempt)                 \
    static void (*host_##name)(client *);          \
    static void intset_##name(client *c) {         \
        if (!started) start();                     \
        if ((attempt) == DECLINED) host_##name(c); \
    }
ROUTES(DEFINE_PROC)

static void takeOver(const char *name, void (*ours)(client *), void (**hosts)(client *), int show) {
    for (hostCommand *command = hostCommandTable; command->declared_name; command++) {
        if (strcmp(command->declared_name, name) != 0) continue;
        *hosts = command->proc;
        command->proc = ours;
        if (show) fprintf(stderr, "libintset runs %s\n", name);
    }
}

/* Runs before main() reads the table, so renamed commands, scripts and modules all follow. */
__attribute__((constructor)) static void intsetTakeOverCommands(void) {
    const char *setting = getenv("INTSET_COMMANDS");
    if (!setting || !*setting) setting = "on";
    if (!strcasecmp(setting, "off") || !strcmp(setting, "0")) return;
    int show = !strcasecmp(setting, "show");
    if (!show && strcasecmp(setting, "on") && strcmp(setting, "1")) {
        fprintf(stderr, "libintset: INTSET_COMMANDS is '%s', and must be on, off or show\n", setting);
        exit(1);
    }
#define TAKE_OVER(name, attempt) takeOver(#name, intset_##name, &host_##name, show);
    ROUTES(TAKE_OVER)
    smembers_is_sinter = host_smembers == host_sinter;
}

#endif /* A known host */
