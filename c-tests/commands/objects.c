/* The stand-in host's memory, strings and sets. */
#include "cases.h"

#include <fnmatch.h>

#include "heap.h"

size_t members_read, members_sought;
int intsetHostMayHoldDamage;

__attribute__((constructor)) static void count_blocks(void) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
}

void *zmalloc(size_t size) {
    return counting_hooks.allocate(size);
}

void *zrealloc(void *block, size_t size) {
    return block ? counting_hooks.reallocate(block, size) : zmalloc(size);
}

void zfree(void *block) {
    if (block) counting_hooks.release(block);
}

/* ---- Strings */

sds sdsnewlen(const void *text, size_t length) {
    sds copy = memcpy(zmalloc(length + 1), text, length);
    copy[length] = '\0';
    return copy;
}

int ll2string(char *text, size_t room, long long value) {
    return snprintf(text, room, "%lld", value);
}

int string2ll(const char *text, size_t length, long long *value) {
    char again[LONG_STR_SIZE];
    *value = strtoll(text, NULL, 10);
    return (size_t)ll2string(again, sizeof again, *value) == length && memcmp(again, text, length) == 0;
}

int stringmatchlen(const char *pattern, int pattern_length, const char *text, int length, int any_case) {
    char copy[LONG_STR_SIZE] = "";
    CHECK(!any_case && pattern_length == (int)strlen(pattern) && length < LONG_STR_SIZE);
    return fnmatch(pattern, memcpy(copy, text, (size_t)length), 0) == 0;
}

/* ---- Objects. A freed one is wiped, so that a later use shows. */

robj *createObject(int type, void *value) {
    return memcpy(zmalloc(sizeof(robj)), &(robj){type, 0, 1, 0, value}, sizeof(robj));
}

robj *createStringObject(const char *text, size_t length) {
    return createObject(OBJ_STRING, sdsnewlen(text, length));
}

robj *createStringObjectFromLongLong(long long value) {
    char text[LONG_STR_SIZE];
    return createStringObject(text, (size_t)ll2string(text, sizeof text, value));
}

void incrRefCount(robj *o) {
    o->references++;
}

void decrRefCount(robj *o) {
    CHECK(o->references > 0);
    if (--o->references == 0) zfree(o->ptr), zfree(memset(o, 0, sizeof *o));
}

void *objectGetVal(const robj *o) {
    return o->ptr;
}

void objectSetVal(robj *o, void *value) {
    o->ptr = value;
}

int getLongLongFromObject(robj *o, long long *value) {
    return string2ll(o->ptr, strlen(o->ptr), value) ? C_OK : C_ERR;
}

/* ---- Hash tables and listpacks */

static texts *no_texts(void) {
    return memset(zmalloc(sizeof(texts)), 0, sizeof(texts));
}

int texts_hold(texts *list, const char *text) {
    members_sought++;
    for (size_t i = 0; i < list->n; i++)
        if (strcmp(list->at[i], text) == 0) return 1;
    return 0;
}

static texts *append(texts *list, const char *text) {
    list = zrealloc(list, sizeof *list + (list->n + 1) * sizeof *list->at);
    strcpy(list->at[list->n++], text);
    return list;
}

char *next_text(position *p) {
    return p->next < p->list->n ? (members_read++, p->list->at[p->next++]) : NULL;
}

unsigned char *lpFirst(unsigned char *pack) {
    return (unsigned char *)((texts *)pack)->at[0];
}

unsigned char *lpNext(unsigned char *pack, unsigned char *entry) {
    texts *list = (texts *)pack;
    return (char *)entry == list->at[list->n - 1] ? NULL : entry + sizeof *list->at;
}

unsigned char *lpGetValue(unsigned char *entry, unsigned int *length, long long *value) {
    members_read++;
    *length = (unsigned int)strlen((char *)entry);
    return string2ll((char *)entry, *length, value) ? NULL : entry;
}

/* ---- Sets */

robj *createSetObject(void) {
    robj *set = createObject(OBJ_SET, no_texts());
    set->encoding = TABLE_ENCODING;
    return set;
}

robj *setTypeCreate(sds first, size_t members) {
    CHECK(string2ll(first, strlen(first), &(long long){0}) && members <= server.set_max_intset_entries);
    robj *set = createObject(OBJ_SET, intsetNew());
    set->encoding = OBJ_ENCODING_INTSET;
    return set;
}

size_t setTypeSize(robj *set) {
    CHECK(set->type == OBJ_SET);
    return set->encoding == OBJ_ENCODING_INTSET ? intsetLen(set->ptr) : ((texts *)set->ptr)->n;
}

size_t setTypeAllocSize(robj *set) {
    return set->encoding == OBJ_ENCODING_INTSET ? intsetBlobLen(set->ptr) : 24 * setTypeSize(set);
}

size_t kvobjAllocSize(robj *set) {
    return 100 + setTypeAllocSize(set);
}

int setTypeConvertAndExpand(robj *set, int encoding, unsigned long room, int panics) {
    CHECK(set->encoding == OBJ_ENCODING_INTSET && room >= setTypeSize(set) && panics);
    texts *list = no_texts();
    char text[LONG_STR_SIZE];
    int64_t value;
    for (uint32_t i = 0; intsetGet(set->ptr, i, &value); i++) ll2string(text, sizeof text, value), list = append(list, text);
    zfree(set->ptr);
    set->ptr = list, set->encoding = encoding;
    return C_OK;
}

int setTypeIsMember(robj *set, sds member) {
    CHECK(set->encoding != TABLE_ENCODING); /* That would advance a rehash. */
    long long value;
    if (set->encoding == OBJ_ENCODING_LISTPACK) return texts_hold(set->ptr, member);
    return string2ll(member, strlen(member), &value) && intsetFind(set->ptr, value);
}

int setTypeAddAux(robj *set, char *member, size_t length, int64_t unused, int is_sds) {
    char text[sizeof *no_texts()->at] = "";
    long long value;
    CHECK(length < sizeof text && !unused && !is_sds);
    memcpy(text, member, length);
    if (set->encoding == OBJ_ENCODING_INTSET && string2ll(text, length, &value)) {
        uint8_t added;
        set->ptr = intsetAdd(set->ptr, value, &added);
        if (setTypeSize(set) > server.set_max_intset_entries) setTypeConvertAndExpand(set, TABLE_ENCODING, ULONG_MAX, 1);
        return added;
    }
    if (set->encoding == OBJ_ENCODING_INTSET) setTypeConvertAndExpand(set, OBJ_ENCODING_LISTPACK, ULONG_MAX, 1);
    if (texts_hold(set->ptr, text)) return 0;
    set->ptr = append(set->ptr, text);
    if (setTypeSize(set) > server.set_max_listpack_entries) set->encoding = TABLE_ENCODING;
    return 1;
}

int setTypeRemoveAux(robj *set, char *member, size_t length, int64_t value, int is_sds) {
    CHECK(set->encoding != OBJ_ENCODING_INTSET && !member && !length && !is_sds);
    texts *list = set->ptr;
    char text[LONG_STR_SIZE];
    ll2string(text, sizeof text, value);
    for (size_t i = 0; i < list->n; i++)
        if (strcmp(list->at[i], text) == 0) return memmove(list->at[i], list->at[--list->n], sizeof *list->at), 1;
    return 0;
}

int setTypeAdd(robj *set, sds member) {
    return setTypeAddAux(set, member, strlen(member), 0, 0);
}
