/* A module that calls commands, and that writes in the middle of them. It declares the little that
 * it uses of the module interface, so it builds without the host's header. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef int Handler(void *context, void **arguments, int count);
typedef struct Event {
    uint64_t id, version;
} Event;
typedef void Callback(void);

static void *(*Call)(void *, const char *, const char *, ...);
static long long (*CallReplyInteger)(void *);
static void (*CloseKey)(void *);
static int (*CreateCommand)(void *, const char *, Handler *, const char *, int, int, int);
static void *(*CreateDataType)(void *, const char *, int, void *);
static int (*CreateKeyMetaClass)(void *, const char *, int, void *);
static void *(*CreateStringFromString)(void *, void *);
static void (*FreeCallReply)(void *);
static void (*FreeString)(void *, void *);
static void *(*GetDetachedThreadSafeContext)(void *);
static int (*ModuleTypeSetValue)(void *, void *, void *);
static void *(*OpenKey)(void *, void *, int);
static int (*ReplyWithCallReply)(void *, void *);
static int (*ReplyWithLongLong)(void *, long long);
static int (*SetKeyMeta)(int, void *, uint64_t);
static void (*SetModuleAttribs)(void *, const char *, int, int);
static const char *(*StringPtrLen)(void *, size_t *);
static int (*SubscribeToKeyspaceEvents)(void *, int, int (*)(void *, int, const char *, void *));
static int (*SubscribeToServerEvent)(void *, Event, void (*)(void *, Event, uint64_t, void *));

enum { WRITE = 2 };
static void *own_context, *own_type;
static int own_metadata;

/* TEST.LIBRARY: whether libintset is linked into the server. */
static int has_library(void *context, void **arguments, int count) {
    (void)arguments, (void)count;
    return ReplyWithLongLong(context, dlsym(RTLD_DEFAULT, "intsetSetHooks") != NULL);
}

/* TEST.CALL command argument...: runs it in the client's protocol, and replicates it. */
static int call(void *context, void **arguments, int count) {
    void *reply = Call(context, StringPtrLen(arguments[1], NULL), "0!Ev", arguments + 2, (size_t)count - 2);
    ReplyWithCallReply(context, reply);
    FreeCallReply(reply);
    return 0;
}

/* An event, whether the write may create its key, and the write's command, key and arguments. */
static void *armed[16];
static int armed_count, has_fired;

static void hear(const char *event) {
    if (!armed_count || has_fired || strcmp(event, StringPtrLen(armed[0], NULL)) != 0) return;
    has_fired = 1;
    void *exists = Call(own_context, "EXISTS", "s", armed[3]);
    if (CallReplyInteger(exists) || strcmp(StringPtrLen(armed[1], NULL), "any") == 0)
        FreeCallReply(Call(own_context, StringPtrLen(armed[2], NULL), "!Ev", armed + 3, (size_t)armed_count - 3));
    FreeCallReply(exists);
}

/* TEST.ARM [event any|existing command key argument...]: the write to make, once, at that event.
 * Answers whether the last one's event came. */
static int arm(void *context, void **arguments, int count) {
    if (count > 16 || (count > 1 && count < 5)) return ReplyWithLongLong(context, -1);
    while (armed_count) FreeString(NULL, armed[--armed_count]);
    for (; armed_count < count - 1; armed_count++) armed[armed_count] = CreateStringFromString(NULL, arguments[armed_count + 1]);
    ReplyWithLongLong(context, has_fired);
    return has_fired = 0;
}

static int on_notification(void *context, int type, const char *event, void *key) {
    (void)context, (void)type, (void)key;
    hear(event);
    return 0;
}

static void on_key(void *context, Event event, uint64_t kind, void *data) {
    (void)context, (void)event, (void)data;
    hear((const char *[]){"key deleted", "key expired", "key evicted", "key overwritten"}[kind % 4]);
}

/* TEST.LISTEN: to every notification, and to the server event Key. */
static int listen_to_all(void *context, void **arguments, int count) {
    (void)arguments, (void)count;
    enum { EVERY_NOTIFICATION = 0x1fffc, KEY = 17 };
    return ReplyWithLongLong(context, SubscribeToKeyspaceEvents(context, EVERY_NOTIFICATION, on_notification) ||
                                          SubscribeToServerEvent(context, (Event){KEY, 1}, on_key));
}

/* The callbacks of a type and of metadata. None of them needs its arguments. */
static void do_nothing(void) {}

static void on_type_free(void) {
    hear("type free");
}

static void on_type_unlink(void) {
    hear("type unlink");
}

static void on_metadata_free(void) {
    hear("metadata free");
}

static void on_metadata_unlink(void) {
    hear("metadata unlink");
}

/* TEST.TYPE key: gives it a value of this module's type. */
static int set_type(void *context, void **arguments, int count) {
    void *key = OpenKey(context, arguments[count - 1], WRITE);
    ReplyWithLongLong(context, ModuleTypeSetValue(key, own_type, &own_type));
    CloseKey(key);
    return 0;
}

/* TEST.METADATA key: attaches some. Answers -1 on a host that has none. */
static int set_metadata(void *context, void **arguments, int count) {
    void *key = OpenKey(context, arguments[count - 1], WRITE);
    ReplyWithLongLong(context, own_metadata > 0 ? SetKeyMeta(own_metadata, key, 1) : -1);
    CloseKey(key);
    return 0;
}

int RedisModule_OnLoad(void *context) {
    int (*get)(const char *, void *) = *(int (**)(const char *, void *))context;
#define GET(name) get("RedisModule_" #name, &name)
    if (GET(Call) || GET(CallReplyInteger) || GET(CloseKey) || GET(CreateCommand) || GET(CreateDataType) ||
        GET(CreateStringFromString) || GET(FreeCallReply) || GET(FreeString) || GET(GetDetachedThreadSafeContext) ||
        GET(ModuleTypeSetValue) || GET(OpenKey) || GET(ReplyWithCallReply) || GET(ReplyWithLongLong) ||
        GET(SetModuleAttribs) || GET(StringPtrLen) || GET(SubscribeToKeyspaceEvents) || GET(SubscribeToServerEvent))
        return 1;
    SetModuleAttribs(context, "test", 1, 1);
    own_context = GetDetachedThreadSafeContext(context);

    struct {
        uint64_t version;
        Callback *load, *save, *rewrite, *usage, *digest, *free, *load_more, *save_more;
        int triggers;
        Callback *effort, *unlink, *copy, *defragment;
    } type = {.version = 3, .save = do_nothing, .free = on_type_free, .unlink = on_type_unlink};
    own_type = CreateDataType(context, "intsettst", 0, &type);

    struct {
        uint64_t version, flags, none;
        Callback *copy, *rename, *move, *unlink, *free, *others[6];
    } metadata = {.version = 1, .unlink = on_metadata_unlink, .free = on_metadata_free};
    if (!GET(CreateKeyMetaClass) && !GET(SetKeyMeta)) own_metadata = CreateKeyMetaClass(context, "ints", 0, &metadata);

    return !own_type || CreateCommand(context, "test.call", call, "write", 0, 0, 0) ||
           CreateCommand(context, "test.library", has_library, "", 0, 0, 0) ||
           CreateCommand(context, "test.arm", arm, "", 0, 0, 0) ||
           CreateCommand(context, "test.listen", listen_to_all, "", 0, 0, 0) ||
           CreateCommand(context, "test.type", set_type, "write", 1, 1, 1) ||
           CreateCommand(context, "test.metadata", set_metadata, "write", 1, 1, 1);
}
