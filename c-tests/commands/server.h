/* What dropin/intset_commands.c uses of a host, in the form that each host gives it. -DVALKEY and
 * -DVERSION pick the host, and -DCLAIMED makes it tell another version. */
#ifndef STAND_IN_H
#define STAND_IN_H
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#ifndef CLAIMED
#define CLAIMED VERSION
#endif

typedef struct robj {
    int type, encoding, references, expired;
    void *ptr;
} robj;

typedef struct db {
    int id;
} db;

typedef struct client {
    db *db;
    struct command_entry *cmd;
    int argc, flags, slot;
    robj **argv;
    struct {
        int close_asap;
    } flag;
} client;

#ifdef VALKEY
#define VALKEY_VERSION_NUM CLAIMED
#define REDIS_VERSION_NUM 0x070204
#define VALKEY_FROM(version) (VERSION >= version)
#define REDIS_FROM(version) 0
#else
#define REDIS_VERSION_NUM CLAIMED
#define VALKEY_FROM(version) 0
#define REDIS_FROM(version) (VERSION >= version)
#endif

#if VALKEY_FROM(0x080000)
#define serverCommand command_entry
#define serverCommandTable command_table
typedef db serverDb;
#else
#define redisCommand command_entry
#define redisCommandTable command_table
typedef db redisDb;
#endif

struct command_entry {
    const char *declared_name;
    void (*proc)(client *);
};

typedef struct clientBufferLimitsConfig {
    size_t hard_limit_bytes, soft_limit_bytes;
} clientBufferLimitsConfig;

extern struct settings {
    size_t set_max_intset_entries, set_max_listpack_entries, maxmemory_clients;
    long long dirty, stat_keyspace_hits, stat_keyspace_misses;
    int sentinel_mode, maxmemory_policy, memory_tracking_enabled, memory_tracking_per_slot;
    clientBufferLimitsConfig client_obuf_limits[1];
} server;

extern struct shared_objects {
    robj *srem;
} shared;

enum { C_OK, C_ERR, CLIENT_TYPE_NORMAL = 0, CLIENT_TYPE_OBUF_COUNT, CLIENT_CLOSE_ASAP = 4 };
enum { OBJ_STRING, OBJ_SET, OBJ_ENCODING_INTSET, OBJ_ENCODING_LISTPACK, TABLE_ENCODING };
enum { NOTIFY_GENERIC = 1, NOTIFY_SET = 2, LL_NOTICE, LONG_STR_SIZE = 21, SDS_TYPE_8 = 1 };
enum { LOOKUP_NOTOUCH = 1, LOOKUP_NOSTATS = 2, LOOKUP_NOEXPIRE = 12, LOOKUP_NOEFFECTS = 15 };
enum { MAXMEMORY_FLAG_LFU = 2, PROPAGATE_AOF = 1, PROPAGATE_REPL = 2 };
#if VALKEY_FROM(0xffffff)
#define LOOKUP_NOHOTKEYS 16
#endif

typedef char *sds;
struct sdshdr64 {
    char bytes[17];
};
size_t sdslen(const char *);
#define sdssetlen(s, length) ((s)[length] = '\0')
#define sdsfree zfree
#define serverAssert(condition) ((condition) ? (void)0 : abort())
#define getClientType(c) ((void)(c), CLIENT_TYPE_NORMAL)
#define getRandomBytes(bytes, n) memset(bytes, 1, n)
#define getKeySlot(key) ((void)(key), 7)
#define serverLog(level, ...) snprintf(log_line, sizeof log_line, __VA_ARGS__)
extern char log_line[100];

#if VALKEY_FROM(0x080100) || REDIS_FROM(0x080200)
#define MOVES_VALUES
#define NEW_VALUE robj **
#else
#define NEW_VALUE robj *
#endif
#ifndef DELETE_RESULT
#define DELETE_RESULT int
#endif

void *zmalloc(size_t), *zrealloc(void *, size_t), zfree(void *);
sds sdsnewlen(const void *, size_t);
int ll2string(char *, size_t, long long), string2ll(const char *, size_t, long long *);
int stringmatchlen(const char *, int, const char *, int, int);

void incrRefCount(robj *), decrRefCount(robj *);
robj *createObject(int, void *), *createStringObject(const char *, size_t), *createStringObjectFromLongLong(long long);
int getLongLongFromObject(robj *, long long *), checkType(client *, robj *, int);

robj *createSetObject(void), *setTypeCreate(sds, size_t);
size_t setTypeSize(robj *);
int setTypeAdd(robj *, sds), setTypeAddAux(robj *, char *, size_t, int64_t, int), setTypeIsMember(robj *, sds);
int setTypeRemoveAux(robj *, char *, size_t, int64_t, int), setTypeConvertAndExpand(robj *, int, unsigned long, int);
unsigned char *lpFirst(unsigned char *), *lpNext(unsigned char *, unsigned char *);
unsigned char *lpGetValue(unsigned char *, unsigned int *, long long *);

robj *lookupKeyRead(db *, robj *), *lookupKeyWrite(db *, robj *), *lookupKeyReadWithFlags(db *, robj *, int);
void setKey(client *, db *, robj *, NEW_VALUE, int), dbAdd(db *, robj *, NEW_VALUE);
DELETE_RESULT dbDelete(db *, robj *);
void notifyKeyspaceEvent(int, char *, robj *, int);
void preventCommandPropagation(client *);
#if VALKEY_FROM(0x090000)
void alsoPropagate(int, robj **, int, int, int);
#else
void alsoPropagate(int, robj **, int, int);
#endif

void addReplyProto(client *, const char *, size_t), addReplyLongLong(client *, long long);
void addReplyBulkCBuffer(client *, const void *, size_t), addReplyBulkLongLong(client *, long long);
void addReplyVerbatim(client *, const char *, size_t, const char *);
void addReplyArrayLen(client *, long), addReplySetLen(client *, long);
void *addReplyDeferredLen(client *), setDeferredSetLen(client *, void *, long), setDeferredArrayLen(client *, void *, long);

/* A hash table and a listpack are both a list of texts. */
typedef struct texts {
    size_t n;
    int paused, rehashing, ht_size_exp[2];
    char at[][24];
} texts;

typedef struct position {
    texts *list;
    size_t next;
} position;

int texts_hold(texts *, const char *);
char *next_text(position *);

extern const struct table_type {
    uint64_t (*hashFunction)(const void *);
} set_table_type;

#if VALKEY_FROM(0x080100)
#define OBJ_ENCODING_HASHTABLE TABLE_ENCODING
#define HASHTABLE_BUCKET_SIZE 64
#define setHashtableType set_table_type
typedef texts hashtable;
typedef position hashtableIterator;
typedef struct {
    int steps, found;
} hashtableIncrementalFindState;
#define hashtableCreateIterator(table, flags) memcpy(zmalloc(sizeof(position)), &(position){table, 0}, sizeof(position))
#define hashtableBuckets(table) ((size_t)1 << ((texts *)(table))->ht_size_exp[0])
#define hashtableIsRehashing(table) (((texts *)(table))->rehashing)
#define hashtableReleaseIterator zfree
#define hashtableNext(iterator, member) (*(member) = next_text(iterator))
#define hashtableIncrementalFindInit(state, table, text) \
    (*(state) = (hashtableIncrementalFindState){(int)strlen(text), texts_hold(table, text)})
#define hashtableIncrementalFindStep(state) ((state)->steps && --(state)->steps)
#define hashtableIncrementalFindGetResult(state, entry) (serverAssert(!(state)->steps), (state)->found)
#else
#define OBJ_ENCODING_HT TABLE_ENCODING
#define setDictType set_table_type
typedef texts dict;
typedef position dictIterator;
typedef char dictEntry;
#define dictInitIterator(iterator, table) (*(iterator) = (position){table, 0})
#define dictResetIterator(iterator) ((void)0)
#define DICTHT_SIZE(exponent) ((size_t)1 << (exponent))
#define dictIsRehashing(table) ((table)->rehashing)
#define dictNext next_text
#define dictGetKey(entry) (entry)
#define dictPauseRehashing(table) ((table)->paused++)
#define dictResumeRehashing(table) ((table)->paused--)
#define dictFind(table, text) (serverAssert((table)->paused == 1), texts_hold(table, text) ? text : NULL)
#endif

#if VALKEY_FROM(0x090000)
#define OBJ_REFCOUNT_BITS
#endif
#if VALKEY_FROM(0x090100)
void *objectGetVal(const robj *), objectSetVal(robj *, void *);
#endif

#if REDIS_FROM(0x080800)
void updateKeysizesHist(db *, uint32_t, int64_t, int64_t);
#elif REDIS_FROM(0x080000)
void updateKeysizesHist(db *, int, uint32_t, int64_t, int64_t);
#endif

#if REDIS_FROM(0x080600)
#define MAXMEMORY_FLAG_LRM
#define LOOKUP_ACCESS_TRIMMED
size_t kvobjAllocSize(robj *);
void keyModified(client *, db *, robj *, robj *, int), updateSlotAllocSize(db *, int, robj *, int64_t, int64_t);
#else
void signalModifiedKey(client *, db *, robj *);
#if REDIS_FROM(0x080400)
void updateSlotAllocSize(db *, int, size_t, size_t);
#endif
#endif
size_t setTypeAllocSize(robj *);

#ifdef MEMBERS_EXPIRE
int MEMBERS_EXPIRE(const robj *);
#endif

#include "intset.h"
#ifndef LIBINTSET_H
int64_t intsetMax(intset *);
uint8_t intsetFind(intset *, int64_t);
#endif
#endif
