/* A stand-in for a server. Keys are single letters. It writes down each effect and each reply, and
 * its own commands do nothing but write "host", and their arguments if those were changed. */
#include "cases.h"

#include <stdarg.h>

#include "heap.h"

struct settings server = {.set_max_intset_entries = 600,
                          .set_max_listpack_entries = 16,
                          .maxmemory_policy = MAXMEMORY_FLAG_LFU,
                          .memory_tracking_enabled = REDIS_FROM(0x080600),
                          .memory_tracking_per_slot = !REDIS_FROM(0x080600)};
char log_line[100], accounts[100];
void (*module)(const char *event, const char *key);
size_t samples;
uint64_t set_seed;

static uint64_t hash_member(const void *text) {
    return set_seed + (uint64_t)strchr(text, 0)[-1];
}

const struct table_type set_table_type = {hash_member};

static robj *keys[128], *given[4000];
static char trace[1 << 16];
static size_t traced;

__attribute__((format(printf, 1, 2))) static void note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    traced += (size_t)vsnprintf(trace + traced, sizeof trace - traced, format, arguments);
    va_end(arguments);
    CHECK(traced < sizeof trace);
}

static void run_module(const char *event, robj *key) {
    if (module) module(event, key->ptr);
}

/* ---- Keys */

robj **key_slot(const char *name) {
    return &keys[*name & 127];
}

static robj **touch(const char *effect, db *in, robj *key) {
    CHECK(in->id == 9);
    note("%s:%s ", effect, (char *)key->ptr);
    return key_slot(key->ptr);
}

static robj *unless_expired(robj *key) {
    robj *o = *key_slot(key->ptr);
    if (!o || !o->expired) return o;
    put_object(key->ptr, NULL);
    run_module("expired", key);
    return NULL;
}

robj *lookupKeyReadWithFlags(db *in, robj *key, int flags) {
    robj *o = *key_slot(key->ptr);
#ifdef LOOKUP_NOHOTKEYS
    samples += !(flags & LOOKUP_NOHOTKEYS);
#endif
    if (flags & LOOKUP_NOEXPIRE && (!o || o->expired)) return NULL;
    if ((o = unless_expired(key))) {
        if (!(flags & LOOKUP_NOTOUCH)) touch("read", in, key);
        server.stat_keyspace_hits += !(flags & LOOKUP_NOSTATS);
        return o;
    }
    touch("miss", in, key);
    run_module("miss", key);
    server.stat_keyspace_misses += !(flags & LOOKUP_NOSTATS);
    return NULL;
}

robj *lookupKeyRead(db *in, robj *key) {
    return lookupKeyReadWithFlags(in, key, 0);
}

robj *lookupKeyWrite(db *in, robj *key) {
    touch("write", in, key);
    return unless_expired(key);
}

int checkType(client *c, robj *o, int type) {
    if (o && o->type != type) addReplyProto(c, "-WRONGTYPE\r\n", 12);
    return o && o->type != type;
}

/* New hosts may move the object, and so take its address. */
static robj *adopt(NEW_VALUE value) {
#ifdef MOVES_VALUES
    robj *old = *value;
    *value = memcpy(zmalloc(sizeof *old), old, sizeof *old);
    zfree(memset(old, 0, sizeof *old));
    return *value;
#else
    return value;
#endif
}

void dbAdd(db *in, robj *key, NEW_VALUE value) {
    *touch("add", in, key) = adopt(value);
    run_module("new", key);
}

void setKey(client *c, db *in, robj *key, NEW_VALUE value, int flags) {
    CHECK(c && !flags);
    const char *event = *touch("set", in, key) ? "overwritten" : "new";
    put_object(key->ptr, adopt(value));
#ifndef MOVES_VALUES
    incrRefCount(value);
#endif
    run_module(event, key);
}

int dbDelete(db *in, robj *key) {
    if (!*touch("delete", in, key)) return 0;
    run_module("unlink", key);
    put_object(key->ptr, NULL);
    return 1;
}

void signalModifiedKey(client *c, db *in, robj *key) {
    CHECK(c && touch("signal", in, key));
}

void keyModified(client *c, db *in, robj *key, robj *value, int signal) {
    CHECK(signal && value == *key_slot(key->ptr));
    signalModifiedKey(c, in, key);
}

void notifyKeyspaceEvent(int class, char *event, robj *key, int id) {
    CHECK(id == 9 && class == (strcmp(event, "del") ? NOTIFY_SET : NOTIFY_GENERIC));
    note("event:%s:%s ", event, (char *)key->ptr);
    run_module(event, key);
}

#if REDIS_FROM(0x080800)
void updateKeysizesHist(db *in, uint32_t type, int64_t before, int64_t after) {
#else
void updateKeysizesHist(db *in, int slot, uint32_t type, int64_t before, int64_t after) {
    CHECK(slot == 7);
#endif
    CHECK(in && type == OBJ_SET);
    sprintf(strchr(accounts, 0), "members:%d>%d ", (int)before, (int)after);
}

#if REDIS_FROM(0x080600)
void updateSlotAllocSize(db *in, int slot, robj *set, int64_t before, int64_t after) {
    CHECK(set);
    before -= 100, after -= 100;
#else
void updateSlotAllocSize(db *in, int slot, size_t before, size_t after) {
#endif
    CHECK(in && slot == 7);
    sprintf(strchr(accounts, 0), "bytes:%d>%d ", (int)before, (int)after);
}

/* ---- Replication */

struct shared_objects shared = {&(robj){OBJ_STRING, 0, 1, 0, "SREM"}};

#if VALKEY_FROM(0x090000)
void alsoPropagate(int id, robj **argv, int argc, int target, int slot) {
    CHECK(slot == 7);
#else
void alsoPropagate(int id, robj **argv, int argc, int target) {
#endif
    CHECK(id == 9 && target == (PROPAGATE_AOF | PROPAGATE_REPL));
    for (int i = 0; i < argc; i++) note("%s ", (char *)argv[i]->ptr);
}

void preventCommandPropagation(client *c) {
    CHECK(c);
    note("not-itself ");
}

/* ---- Replies. Line ends become spaces, and a client is closed once it is past its hard limit. */

void addReplyProto(client *c, const char *text, size_t size) {
    for (size_t i = 0; i < size; i++) {
        CHECK((text[i] == '\n') == (i > 0 && text[i - 1] == '\r'));
        if (text[i] != '\r') note("%c", text[i] == '\n' ? ' ' : text[i]);
    }
    size_t limit = server.client_obuf_limits[0].hard_limit_bytes;
    if (VALKEY_FROM(0x080000)) c->flag.close_asap = limit && traced > limit;
    else c->flags = limit && traced > limit ? CLIENT_CLOSE_ASAP : 0;
}

static void reply_number(client *c, char type, long long number) {
    char text[32];
    addReplyProto(c, text, (size_t)sprintf(text, "%c%lld\r\n", type, number));
}

void addReplyLongLong(client *c, long long number) {
    reply_number(c, ':', number);
}

void addReplyArrayLen(client *c, long length) {
    reply_number(c, '*', length);
}

void addReplySetLen(client *c, long length) {
    reply_number(c, '~', length);
}

void addReplyBulkCBuffer(client *c, const void *text, size_t length) {
    reply_number(c, '$', (long long)length);
    note("%.*s ", (int)length, (const char *)text);
}

void addReplyVerbatim(client *c, const char *text, size_t size, const char *format) {
    note("%s:", format);
    addReplyProto(c, text, size);
}

void addReplyBulkLongLong(client *c, long long number) {
    char text[LONG_STR_SIZE];
    addReplyBulkCBuffer(c, text, (size_t)ll2string(text, sizeof text, number));
}

void *addReplyDeferredLen(client *c) {
    note("defer ");
    return c;
}

void setDeferredSetLen(client *c, void *node, long length) {
    CHECK(node == c);
    addReplySetLen(c, length);
}

void setDeferredArrayLen(client *c, void *node, long length) {
    CHECK(node == c);
    addReplyArrayLen(c, length);
}

/* ---- Commands */

static void own(client *c) {
    note("host ");
    for (int i = 1; i < c->argc && c->argv != given; i++) note("%s ", (char *)c->argv[i]->ptr);
}

struct command_entry command_table[] = {
    {"sinter", own},      {"sunion", own},      {"sdiff", own},      {"sinterstore", own},
    {"sunionstore", own}, {"sdiffstore", own},  {"sintercard", own}, {"smembers", own},
    {"srandmember", own}, {"smismember", own},  {"sadd", own},       {"srem", own},
#if REDIS_FROM(0x080a00)
    {"sunioncard", own},  {"sdiffcard", own},
#endif
    {"sscan", own},       {"scard", own},       {"sort", own},       {"sort_ro", own},
    {"spop", own},        {"info", own},        {NULL, NULL},
};

/* The one argument that has a zero byte in it. */
static struct {
    const char *text;
    size_t length;
} binary;

size_t sdslen(const char *text) {
    return text == binary.text ? binary.length : strlen(text);
}

const char *run(const char *line) {
    static robj words[COUNT(given)];
    char *copy = strdup(line);
    client c = {.db = &(db){9}, .cmd = command_table, .argv = given, .slot = 7};
    for (char *word = strtok(copy, " "); word; word = strtok(NULL, " "), c.argc++) {
        words[c.argc] = (robj){OBJ_STRING, 0, 1, 0, word};
        given[c.argc] = &words[c.argc];
        if (strchr(word, '~')) binary.text = word, binary.length = strlen(word), *strchr(word, '~') = '\0';
    }
    while (strcmp(c.cmd->declared_name, words[0].ptr) != 0) CHECK((++c.cmd)->declared_name);
    traced = samples = members_read = members_sought = 0, accounts[0] = '\0';
    server.dirty = server.stat_keyspace_hits = server.stat_keyspace_misses = 0;
    int argc = c.argc;
    c.cmd->proc(&c);
    if (server.dirty) note("dirty:%lld ", server.dirty);
    trace[traced - 1] = '\0';
    binary.text = NULL;
    free(copy);

    for (char *miss = trace; (miss = strstr(miss, "miss:")); miss++) server.stat_keyspace_misses--;
    CHECK(server.stat_keyspace_misses == 0 && c.argv == given && c.argc == argc);
    /* Each key holds an object and its value, and nothing else is left allocated. */
    size_t blocks = 0;
    for (size_t i = 0; i < COUNT(keys); i++) {
        CHECK(!keys[i] || keys[i]->references == 1);
        blocks += keys[i] ? 2 : 0;
    }
    CHECK(heap.blocks == blocks);
    return trace;
}
