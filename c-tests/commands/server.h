/* What dropin/intset_commands.c uses of a host, in the form that each family of hosts gives it.
 * -DVALKEY and -DNEW pick the family. */
#ifndef STAND_IN_H
#define STAND_IN_H
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#ifndef VERSION
#if defined(NEW)
#define VERSION 0xffffff
#elif defined(VALKEY)
#define VERSION 0x080001
#else
#define VERSION 0x070401
#endif
#endif

typedef struct robj {
    int type, encoding, references;
    void *ptr;
} robj;

typedef struct db {
    int id;
} db;

typedef struct client {
    db *db;
    int argc, flags;
    robj **argv;
    struct {
        int close_asap;
    } flag;
} client;

#ifdef VALKEY
#define VALKEY_VERSION_NUM VERSION
#define command_entry serverCommand
#define command_table serverCommandTable
typedef db serverDb;
#else
#define REDIS_VERSION_NUM VERSION
#define command_entry redisCommand
#define command_table redisCommandTable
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
    size_t set_max_intset_entries, maxmemory_clients;
    long long dirty;
    int memory_tracking_enabled;
    clientBufferLimitsConfig client_obuf_limits[1];
} server;

enum { C_OK, C_ERR, CLIENT_TYPE_NORMAL = 0, CLIENT_TYPE_OBUF_COUNT, CLIENT_CLOSE_ASAP = 4 };
enum { OBJ_STRING, OBJ_SET, OBJ_ENCODING_INTSET, OBJ_ENCODING_HT, OBJ_ENCODING_HASHTABLE = OBJ_ENCODING_HT };
enum { NOTIFY_GENERIC = 1, NOTIFY_SET = 2, NOTIFY_KEY_MISS = 4, NOTIFY_EXPIRED = 8 };
enum { LOOKUP_NOEFFECTS = 31, LL_NOTICE };

typedef char *sds;
#define sdslen strlen
#define serverAssert(condition) ((condition) ? (void)0 : abort())
#define getClientType(c) ((void)(c), CLIENT_TYPE_NORMAL)
#define getRandomBytes(bytes, n) memset(bytes, 1, n)
#define serverLog(level, ...) snprintf(log_line, sizeof log_line, __VA_ARGS__)
extern char log_line[100];
extern int listening_modules;

#ifdef NEW
#define NEW_VALUE robj **
#else
#define NEW_VALUE robj *
#endif
#ifndef DELETE_RESULT
#define DELETE_RESULT int
#endif

void *zmalloc(size_t), zfree(void *), decrRefCount(robj *), setTypeConvert(robj *, int);
robj *createObject(int, void *), *createIntsetObject(void);
robj *lookupKeyRead(db *, robj *), *lookupKeyWrite(db *, robj *), *lookupKeyReadWithFlags(db *, robj *, int);
void setKey(client *, db *, robj *, NEW_VALUE, int), dbAdd(db *, robj *, NEW_VALUE);
DELETE_RESULT dbDelete(db *, robj *);
int getLongLongFromObject(robj *, long long *);
void notifyKeyspaceEvent(int, char *, robj *, int);
void addReplyProto(client *, const char *, size_t), addReplyLongLong(client *, long long);
void addReplyArrayLen(client *, long), addReplySetLen(client *, long);
void *addReplyDeferredLen(client *), setDeferredSetLen(client *, void *, long);

#if defined(NEW) && !defined(VALKEY)
#define KEEPS_ACCOUNTS
#define MAXMEMORY_FLAG_LRM
#define LOOKUP_ACCESS_TRIMMED
#define moduleHasSubscribersForKeyspaceEvent(events) listening_modules
#define getKeySlot(key) ((void)(key), 0)
size_t setTypeSize(robj *), kvobjAllocSize(robj *);
void keyModified(client *, db *, robj *, robj *, int);
void updateKeysizesHist(db *, uint32_t, int64_t, int64_t), updateSlotAllocSize(db *, int, robj *, int64_t, int64_t);
#else
void signalModifiedKey(client *, db *, robj *);
#endif

#if defined(NEW) && defined(VALKEY)
#define OBJ_REFCOUNT_BITS
#define moduleNotifyKeyspaceSubscribersCnt() listening_modules
void *objectGetVal(const robj *), objectSetVal(robj *, void *);
#elif !defined(NEW)
#define moduleCount() listening_modules
#endif

#include "intset.h"
#ifndef LIBINTSET_H
int64_t intsetMax(intset *);
#endif

/* ---- For the cases. */

/* Runs a command line, and returns its effects and its reply in the order that they came. */
const char *run(const char *line);
robj **key_slot(const char *name);
extern char accounts[100];
#endif
