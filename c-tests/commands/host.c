/* A stand-in for a server. Keys are single letters. It writes down each effect and each reply, and
 * its own commands do nothing but write "host". */
#include "server.h"

#include <errno.h>
#include <stdarg.h>

#include "heap.h"

struct settings server = {.set_max_intset_entries = 512, .memory_tracking_enabled = 1};
char log_line[100], accounts[100];
int listening_modules;

static robj *keys[128];
static char trace[1 << 16];
static size_t traced;

__attribute__((format(printf, 1, 2))) static void note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    traced += (size_t)vsnprintf(trace + traced, sizeof trace - traced, format, arguments);
    va_end(arguments);
    CHECK(traced < sizeof trace);
}

/* ---- Memory and objects */

__attribute__((constructor)) static void count_blocks(void) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
}

void *zmalloc(size_t size) {
    return counting_hooks.allocate(size);
}

void zfree(void *block) {
    counting_hooks.release(block);
}

robj *createObject(int type, void *value) {
    return memcpy(zmalloc(sizeof(robj)), &(robj){type, 0, 1, value}, sizeof(robj));
}

robj *createIntsetObject(void) {
    robj *set = createObject(OBJ_SET, intsetNew());
    set->encoding = OBJ_ENCODING_INTSET;
    return set;
}

void decrRefCount(robj *o) {
    if (--o->references == 0) zfree(o->ptr), zfree(o);
}

void setTypeConvert(robj *set, int encoding) {
    note("convert ");
    set->encoding = encoding;
}

void *objectGetVal(const robj *o) {
    return o->ptr;
}

void objectSetVal(robj *o, void *value) {
    o->ptr = value;
}

int getLongLongFromObject(robj *o, long long *value) {
    char *end;
    errno = 0;
    *value = strtoll(o->ptr, &end, 10);
    return errno || *end ? C_ERR : C_OK;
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

robj *lookupKeyRead(db *in, robj *key) {
    return *touch("read", in, key);
}

robj *lookupKeyWrite(db *in, robj *key) {
    return *touch("write", in, key);
}

robj *lookupKeyReadWithFlags(db *in, robj *key, int flags) {
    return flags == LOOKUP_NOEFFECTS ? *key_slot(key->ptr) : lookupKeyRead(in, key);
}

/* New hosts may move the object, and so take its address. */
static robj *adopt(NEW_VALUE value) {
#ifdef NEW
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
}

void setKey(client *c, db *in, robj *key, NEW_VALUE value, int flags) {
    robj **slot = touch("set", in, key);
    CHECK(c && !flags);
    if (*slot) decrRefCount(*slot);
    *slot = adopt(value);
#ifndef NEW
    value->references++;
#endif
}

int dbDelete(db *in, robj *key) {
    robj **slot = touch("delete", in, key), *old = *slot;
    if (old) decrRefCount(old);
    *slot = NULL;
    return old != NULL;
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
}

size_t setTypeSize(robj *set) {
    return intsetLen(set->ptr);
}

size_t kvobjAllocSize(robj *set) {
    return intsetBlobLen(set->ptr);
}

void updateKeysizesHist(db *in, uint32_t type, int64_t before, int64_t after) {
    CHECK(in && type == OBJ_SET);
    sprintf(strchr(accounts, 0), "members:%d>%d ", (int)before, (int)after);
}

void updateSlotAllocSize(db *in, int slot, robj *set, int64_t before, int64_t after) {
    CHECK(in && !slot && set);
    sprintf(strchr(accounts, 0), "bytes:%d>%d ", (int)before, (int)after);
}

/* ---- Replies. Line ends become spaces, and a client is closed once it is past its hard limit. */

void addReplyProto(client *c, const char *text, size_t size) {
    for (size_t i = 0; i < size; i++) {
        CHECK((text[i] == '\n') == (i > 0 && text[i - 1] == '\r'));
        if (text[i] != '\r') note("%c", text[i] == '\n' ? ' ' : text[i]);
    }
    size_t limit = server.client_obuf_limits[0].hard_limit_bytes;
#ifdef VALKEY
    c->flag.close_asap = limit && traced > limit;
#else
    c->flags = limit && traced > limit ? CLIENT_CLOSE_ASAP : 0;
#endif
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

void *addReplyDeferredLen(client *c) {
    note("defer ");
    return c;
}

void setDeferredSetLen(client *c, void *node, long length) {
    CHECK(node == c);
    addReplySetLen(c, length);
}

/* ---- Commands */

static void own(client *c) {
    CHECK(c);
    note("host ");
}

struct command_entry command_table[] = {
    {"sinter", own},      {"sunion", own},      {"sdiff", own},      {"sinterstore", own},
    {"sunionstore", own}, {"sdiffstore", own},  {"sintercard", own}, {"smembers", own},
    {"srandmember", own}, {"smismember", own},  {"sadd", own},       {"srem", own},
#ifdef KEEPS_ACCOUNTS
    {"sunioncard", own},  {"sdiffcard", own},
#endif
    {"scard", own},       {NULL, NULL},
};

const char *run(const char *line) {
    static robj words[2000], *argv[COUNT(words)];
    char *copy = strdup(line);
    client c = {.db = &(db){9}, .argv = argv};
    for (char *word = strtok(copy, " "); word; word = strtok(NULL, " "), c.argc++) {
        words[c.argc] = (robj){OBJ_STRING, 0, 1, word};
        argv[c.argc] = &words[c.argc];
    }
    struct command_entry *command = command_table;
    while (strcmp(command->declared_name, words[0].ptr) != 0) CHECK((++command)->declared_name);
    traced = 0, server.dirty = 0, accounts[0] = '\0';
    command->proc(&c);
    if (server.dirty) note("dirty:%lld ", server.dirty);
    trace[traced - 1] = '\0';
    free(copy);

    /* Each key holds an object and its value, and nothing else is left allocated. */
    size_t blocks = 0;
    for (size_t i = 0; i < COUNT(keys); i++) {
        CHECK(!keys[i] || keys[i]->references == 1);
        blocks += keys[i] ? 2 : 0;
    }
    CHECK(heap.blocks == blocks);
    return trace;
}
