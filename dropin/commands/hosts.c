/* ---- The hosts: one interface over all that differs between them */

/* C lets most mismatched arguments through with a warning, so each signature is checked. */
#define HAS_TYPE(name, result, ...) _Generic(&name, result(*)(__VA_ARGS__): 1, default: 0)
#define UNKNOWN(name) "libintset: intset_commands.c does not know this host's " #name
#define SIGNATURE(name, ...) _Static_assert(HAS_TYPE(name, __VA_ARGS__), UNKNOWN(name))

/* A function that the host's row does not list stands for a duty that this file would neglect.
 * C cannot ask whether a name is declared, but a second declaration of it is an error. The compiler
 * then quotes the line, with its comment. */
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

/* No row has sets whose members expire. This file would read such a member after its time. The
 * first name is Redis's, and the second is Valkey's. */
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

/* The key's value or NULL, with no effect that a client can see. */
static robj *hostPeek(client *c, robj *key) {
    return lookupKeyReadWithFlags(c->db, key, LOOKUP_NOEFFECTS | HOST_UNSAMPLED);
}

/* hostStore and hostAdd give `set` to a key, and so run modules. After them hostRefind returns that
 * set as it is now, or NULL if it is gone, until hostRelease. */
#if HOST_HAS(EMBEDDED_KEYS)
SIGNATURE(setKey, void, client *, hostDb *, robj *, robj **, int);
SIGNATURE(dbAdd, __typeof__(dbAdd(NULL, NULL, NULL)), hostDb *, robj *, robj **);
#define hostStore(c, key, set) setKey(c, (c)->db, key, &(set), 0)
#define hostAdd(c, key, set) dbAdd((c)->db, key, &(set))
#define hostRelease(set) ((void)0)

/* A reference would not keep the object: giving it an expiry time moves it. */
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

/* `set` is NULL if it was deleted. */
#if HOST_HAS(KEY_MODIFIED)
SIGNATURE(keyModified, void, client *, hostDb *, robj *, robj *, int);
#define hostSignal(c, key, set) keyModified(c, (c)->db, key, set, 1)
#else
LACKS(keyModified); /* libintset: intset_commands.c does not know this host */
SIGNATURE(signalModifiedKey, void, client *, hostDb *, robj *);
#define hostSignal(c, key, set) signalModifiedKey(c, (c)->db, key)
#endif

/* Sends a command to the replicas and the AOF. From 9.0, Valkey asks for the command's slot too. */
typedef void propagator(int, robj **, int, int), slotPropagator(int, robj **, int, int, int);
_Static_assert(_Generic(&alsoPropagate, propagator *: 1, slotPropagator *: 1, default: 0), UNKNOWN(alsoPropagate));

static void hostPropagate(client *c, robj **argv, int argc) {
    propagator *plain = _Generic(&alsoPropagate, propagator *: alsoPropagate, default: NULL);
    slotPropagator *with_slot = _Generic(&alsoPropagate, slotPropagator *: alsoPropagate, default: NULL);
    if (plain) plain(c->db->id, argv, argc, PROPAGATE_AOF | PROPAGATE_REPL);
    else with_slot(c->db->id, argv, argc, PROPAGATE_AOF | PROPAGATE_REPL, c->slot);
}

/* Hosts differ in the size that stands for a deleted key. That case is left to dbDelete. */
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

/* hostMeasure before a set changes in place, and hostAccount after, keep the host's histograms
 * and its memory count for each slot. No module may run between them. */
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

/* Reading a set's hash table. These look-ups do not advance a rehash, so the table's size and the
 * slot's account stay as they are. A command whose look-ups would advance one is left to the host.
 * Which kind of table a host has shows in its headers. */
enum { HOST_FINDS_AT_ONCE = 16 };
#ifdef HASHTABLE_BUCKET_SIZE
typedef hashtableIterator *hostIterator;
#define hostBegin(iterator, table) (*(iterator) = hashtableCreateIterator(table, 0))
#define hostEnd(iterator) hashtableReleaseIterator(*(iterator))
#define hostIsRehashing hashtableIsRehashing
#define hostBuckets hashtableBuckets
#define hostHash setHashtableType.hashFunction

/* How many buckets can be passed over in the time that reading one member takes. */
enum { HOST_BUCKETS_PER_MEMBER = 2 };

static sds hostNext(hostIterator *iterator) {
    void *member;
    return hashtableNext(*iterator, &member) ? member : NULL;
}

/* The look-ups take turns, so their cache misses overlap. */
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
