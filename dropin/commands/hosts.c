/* ---- One interface that hides the differences between the hosts */

/* A C compiler only warns about most mismatched arguments, so these macros check the signatures of the
 * host's functions at compile time. */
#define HAS_TYPE(name, result, ...) _Generic(&name, result(*)(__VA_ARGS__): 1, default: 0)
#define UNKNOWN(name) "libintset: intset_commands.c does not know this host's " #name
#define SIGNATURE(name, ...) _Static_assert(HAS_TYPE(name, __VA_ARGS__), UNKNOWN(name))

/* LACKS(name) stops the build if the host declares `name`. If the host has a function that its row in
 * versions.c does not list, the host expects some work that this file would not do.
 *
 * C cannot test whether a name is declared, but a conflicting declaration is an error. The compiler then
 * quotes the LACKS line, so the comment on that line serves as the error message. */
#define LACKS(name) extern char name

#if HOST_HAS(VALKEY_NAMES)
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

SIGNATURE(lookupKeyRead, robj *, hostDb *, robj *);
SIGNATURE(lookupKeyWrite, robj *, hostDb *, robj *);
SIGNATURE(lookupKeyReadWithFlags, robj *, hostDb *, robj *, int);
SIGNATURE(dbDelete, int, hostDb *, robj *);
SIGNATURE(checkType, int, client *, robj *, int);
SIGNATURE(createObject, robj *, int, void *);
SIGNATURE(setTypeCreate, robj *, sds, size_t);
SIGNATURE(setTypeAdd, int, robj *, sds);
SIGNATURE(setTypeAddAux, int, robj *, char *, size_t, int64_t, int);
SIGNATURE(setTypeRemoveAux, int, robj *, char *, size_t, int64_t, int);
SIGNATURE(setTypeIsMember, int, robj *, sds);
SIGNATURE(setTypeConvertAndExpand, int, robj *, int, unsigned long, int);
SIGNATURE(lpGetValue, unsigned char *, unsigned char *, unsigned int *, long long *);
SIGNATURE(getLongLongFromObject, int, robj *, long long *);
SIGNATURE(stringmatchlen, int, const char *, int, const char *, int, int);
SIGNATURE(preventCommandPropagation, void, client *);
SIGNATURE(addReplyProto, void, client *, const char *, size_t);
SIGNATURE(addReplyVerbatim, void, client *, const char *, size_t, const char *);

/* No host in versions.c has set members that expire, and this file would return such members after they
 * had expired. setTypeHasExpireSupport is Redis's name for the feature, and setTypeHasVolatileMembers is
 * Valkey's. */
#ifdef setTypeHasExpireSupport
#error "libintset: intset_commands.c does not know this host's setTypeHasExpireSupport"
#endif
#ifdef setTypeHasVolatileMembers
#error "libintset: intset_commands.c does not know this host's setTypeHasVolatileMembers"
#endif
LACKS(setTypeHasExpireSupport);   /* libintset: intset_commands.c does not know this host */
LACKS(setTypeHasVolatileMembers); /* libintset: intset_commands.c does not know this host */

#if HOST_HAS(VALUE_ACCESSORS)
SIGNATURE(objectGetVal, void *, const robj *);
SIGNATURE(objectSetVal, void, robj *, void *);
#define hostValue objectGetVal
#define hostSetValue objectSetVal
#else
LACKS(objectGetVal); /* libintset: intset_commands.c does not know this host */
#define hostValue(o) ((o)->ptr)
#define hostSetValue(o, value) ((o)->ptr = (value))
#endif

#if HOST_HAS(HASHTABLE_ENCODING)
#define HOST_HASH_TABLE OBJ_ENCODING_HASHTABLE
#elif defined(OBJ_ENCODING_HASHTABLE)
#error "libintset: intset_commands.c does not know this host's OBJ_ENCODING_HASHTABLE"
#else
#define HOST_HASH_TABLE OBJ_ENCODING_HT
#endif

/* Some hosts sample look-ups to find their hot keys, unless a look-up has this flag. */
#ifdef LOOKUP_NOHOTKEYS
#define HOST_UNSAMPLED LOOKUP_NOHOTKEYS
#else
#define HOST_UNSAMPLED 0
#endif

/* Peeks at a key: returns its value or NULL, with no side effect that a client can see. */
static robj *hostPeek(client *c, robj *key) {
    return lookupKeyReadWithFlags(c->db, key, LOOKUP_NOEFFECTS | HOST_UNSAMPLED);
}

/* hostStore and hostAdd store `set` under a key, which can run module code. Afterwards, call hostRefind
 * to get the set in its current state, or NULL if it is gone. Call hostRelease when the set is no longer
 * needed. */
#if HOST_HAS(EMBEDDED_KEYS)
SIGNATURE(setKey, void, client *, hostDb *, robj *, robj **, int);
SIGNATURE(dbAdd, __typeof__(dbAdd(NULL, NULL, NULL)), hostDb *, robj *, robj **);
#define hostStore(c, key, set) setKey(c, (c)->db, key, &(set), 0)
#define hostAdd(c, key, set) dbAdd((c)->db, key, &(set))
#define hostRelease(set) ((void)0)

/* Looks the key up again. Holding a reference would not be enough on these hosts, because setting an
 * expiry time on the key moves the object. */
static robj *hostRefind(client *c, robj *key, robj *set) {
    set = hostPeek(c, key);
    return set && set->type == OBJ_SET ? set : NULL;
}
#else
SIGNATURE(setKey, void, client *, hostDb *, robj *, robj *, int);
SIGNATURE(dbAdd, __typeof__(dbAdd(NULL, NULL, NULL)), hostDb *, robj *, robj *);
#define hostStore(c, key, set) setKey(c, (c)->db, key, set, 0)
#define hostAdd(c, key, set) (incrRefCount(set), dbAdd((c)->db, key, set))
#define hostRelease(set) decrRefCount(set)
#define hostRefind(c, key, set) (set)
#endif

/* hostSignal tells the host that a key was modified. Pass NULL as `set` if the key was deleted. */
#if HOST_HAS(KEY_MODIFIED)
SIGNATURE(keyModified, void, client *, hostDb *, robj *, robj *, int);
#define hostSignal(c, key, set) keyModified(c, (c)->db, key, set, 1)
#else
LACKS(keyModified); /* libintset: intset_commands.c does not know this host */
SIGNATURE(signalModifiedKey, void, client *, hostDb *, robj *);
#define hostSignal(c, key, set) signalModifiedKey(c, (c)->db, key)
#endif

/* hostPropagate sends a command to the replicas and the AOF. From Valkey 9.0, alsoPropagate also takes
 * the command's cluster slot. */
typedef void propagator(int, robj **, int, int), slotPropagator(int, robj **, int, int, int);
_Static_assert(_Generic(&alsoPropagate, propagator *: 1, slotPropagator *: 1, default: 0), UNKNOWN(alsoPropagate));

static void hostPropagate(client *c, robj **argv, int argc) {
    propagator *plain = _Generic(&alsoPropagate, propagator *: alsoPropagate, default: NULL);
    slotPropagator *with_slot = _Generic(&alsoPropagate, slotPropagator *: alsoPropagate, default: NULL);
    if (plain) plain(c->db->id, argv, argc, PROPAGATE_AOF | PROPAGATE_REPL);
    else with_slot(c->db->id, argv, argc, PROPAGATE_AOF | PROPAGATE_REPL, c->slot);
}

/* hostCountMembers updates the host's histogram of set sizes. It is not used to record a deleted key,
 * because hosts pass different sizes to mean "deleted". dbDelete records that case. */
#define hostSlot(key) getKeySlot(hostValue(key))
#if HOST_HAS(HISTOGRAM)
SIGNATURE(updateKeysizesHist, void, hostDb *, uint32_t, int64_t, int64_t);
#define hostCountMembers(c, key, before, after) updateKeysizesHist((c)->db, OBJ_SET, before, after)
#elif HOST_HAS(SLOT_HISTOGRAM)
_Static_assert(HAS_TYPE(updateKeysizesHist, void, hostDb *, int, uint32_t, int64_t, int64_t) ||
                   HAS_TYPE(updateKeysizesHist, void, hostDb *, int, uint32_t, uint64_t, uint64_t),
               UNKNOWN(updateKeysizesHist));
#define hostCountMembers(c, key, before, after) updateKeysizesHist((c)->db, hostSlot(key), OBJ_SET, before, after)
#else
LACKS(updateKeysizesHist); /* libintset: intset_commands.c does not know this host */
#define hostCountMembers(c, key, before, after) ((void)(c), (void)(key))
#endif

#if HOST_HAS(KEY_MEMORY)
SIGNATURE(updateSlotAllocSize, void, hostDb *, int, robj *, int64_t, int64_t);
#define hostBytes(set) (server.memory_tracking_enabled ? kvobjAllocSize(set) : 0)
#define hostCountBytes(c, key, set, before, after) updateSlotAllocSize((c)->db, hostSlot(key), set, before, after)
#elif HOST_HAS(SLOT_MEMORY)
SIGNATURE(updateSlotAllocSize, void, hostDb *, int, size_t, size_t);
#define hostBytes(set) (server.memory_tracking_per_slot ? setTypeAllocSize(set) : 0)
#define hostCountBytes(c, key, set, before, after) updateSlotAllocSize((c)->db, hostSlot(key), before, after)
#else
LACKS(updateSlotAllocSize); /* libintset: intset_commands.c does not know this host */
#define hostBytes(set) 0
#define hostCountBytes(c, key, set, before, after) ((void)0)
#endif

/* Call hostMeasure before changing a set in place, and hostAccount afterwards. Together they update the
 * host's histograms and its memory count for each slot. No module code may run between the two calls. */
typedef struct hostSize {
    size_t members, bytes;
} hostSize;

static hostSize hostMeasure(robj *set) {
    return (hostSize){setTypeSize(set), hostBytes(set)};
}

static void hostAccount(client *c, robj *key, robj *set, hostSize before) {
    hostSize after = hostMeasure(set);
    if (after.members != before.members) hostCountMembers(c, key, before.members, after.members);
    if (after.bytes != before.bytes) hostCountBytes(c, key, set, before.bytes, after.bytes);
}

/* Reading a set's hash table. The host's headers show which kind it has: `hashtable` or `dict`.
 *
 * These look-ups do not advance a rehash, so neither the table's size nor the slot's memory count
 * changes. If the host's own look-ups would advance a rehash, methodForFilter leaves the command to the
 * host, unless the host could stall on it. */
enum { HOST_FINDS_AT_ONCE = 16 };
#ifdef HASHTABLE_BUCKET_SIZE
typedef hashtableIterator *hostIterator;
#define hostBegin(iterator, table) (*(iterator) = hashtableCreateIterator(table, 0))
#define hostEnd(iterator) hashtableReleaseIterator(*(iterator))
#define hostIsRehashing hashtableIsRehashing
#define hostBuckets hashtableBuckets
#define hostHash setHashtableType.hashFunction

/* Skipping this many empty buckets takes as long as reading one member. */
enum { HOST_BUCKETS_PER_MEMBER = 2 };

static sds hostNext(hostIterator *iterator) {
    void *member;
    return hashtableNext(*iterator, &member) ? member : NULL;
}

/* Sets found[i] to whether members[i] is in the table. The look-ups are interleaved, a step of each in
 * turn, so that their cache misses overlap. */
static void hostFindEach(hashtable *table, sds *members, size_t n, uint8_t *found) {
    hashtableIncrementalFindState states[HOST_FINDS_AT_ONCE];
    for (size_t i = 0; i < n; i++) hashtableIncrementalFindInit(&states[i], table, members[i]);
    for (int busy = 1; busy;) {
        busy = 0;
        for (size_t i = 0; i < n; i++) busy |= hashtableIncrementalFindStep(&states[i]);
    }
    for (size_t i = 0; i < n; i++) found[i] = hashtableIncrementalFindGetResult(&states[i], NULL);
}
#else
typedef dictIterator hostIterator;
#define hostBegin dictInitIterator
#define hostEnd dictResetIterator
#define hostIsRehashing(table) dictIsRehashing((dict *)(table))
#define hostHash setDictType.hashFunction

enum { HOST_BUCKETS_PER_MEMBER = 32 };

static size_t hostBuckets(dict *table) {
    return DICTHT_SIZE(table->ht_size_exp[0]) + DICTHT_SIZE(table->ht_size_exp[1]);
}

static sds hostNext(hostIterator *iterator) {
    dictEntry *entry = dictNext(iterator);
    return entry ? dictGetKey(entry) : NULL;
}

static void hostFindEach(dict *table, sds *members, size_t n, uint8_t *found) {
    dictPauseRehashing(table);
    for (size_t i = 0; i < n; i++) found[i] = dictFind(table, members[i]) != NULL;
    dictResumeRehashing(table);
}
#endif
