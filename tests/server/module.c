/* A module that gives compare.py two ways in. It declares the little that it uses of the module
 * interface, so it builds without the host's header. */
#include <stddef.h>

typedef int Handler(void *context, void **arguments, int count);
typedef int Listener(void *context, int type, const char *event, void *key);

static void *(*Call)(void *, const char *, const char *, ...);
static int (*CreateCommand)(void *, const char *, Handler *, const char *, int, int, int);
static void (*FreeCallReply)(void *);
static int (*ReplyWithCallReply)(void *, void *);
static int (*ReplyWithLongLong)(void *, long long);
static void (*SetModuleAttribs)(void *, const char *, int, int);
static const char *(*StringPtrLen)(void *, size_t *);
static int (*SubscribeToKeyspaceEvents)(void *, int, Listener *);

/* TEST.CALL command argument...: runs it in the client's protocol, and replicates it. */
static int call(void *context, void **arguments, int count) {
    void *reply = Call(context, StringPtrLen(arguments[1], NULL), "0!Ev", arguments + 2, (size_t)count - 2);
    ReplyWithCallReply(context, reply);
    FreeCallReply(reply);
    return 0;
}

static int on_miss(void *context, int type, const char *event, void *key) {
    (void)type, (void)event, (void)key;
    FreeCallReply(Call(context, "SADD", "!Ecc", "{s}7", "text"));
    return 0;
}

/* TEST.LISTEN: from now on, each miss makes one key something other than an intset. */
static int listen_for_misses(void *context, void **arguments, int count) {
    (void)arguments, (void)count;
    enum { KEY_MISS = 1 << 11 };
    return ReplyWithLongLong(context, SubscribeToKeyspaceEvents(context, KEY_MISS, on_miss));
}

int RedisModule_OnLoad(void *context) {
    int (*get)(const char *, void *) = *(int (**)(const char *, void *))context;
#define GET(name) get("RedisModule_" #name, &name)
    if (GET(Call) || GET(CreateCommand) || GET(FreeCallReply) || GET(ReplyWithCallReply) ||
        GET(ReplyWithLongLong) || GET(SetModuleAttribs) || GET(StringPtrLen) || GET(SubscribeToKeyspaceEvents))
        return 1;
    SetModuleAttribs(context, "test", 1, 1);
    return CreateCommand(context, "test.call", call, "write", 0, 0, 0) ||
           CreateCommand(context, "test.listen", listen_for_misses, "", 0, 0, 0);
}
