/* ---- Replacing the host's command functions */

#define ROUTES(X)                                    \
    X(sinter, combine(c, INTERSECTION))              \
    X(sunion, combine(c, UNION))                     \
    X(sdiff, combine(c, DIFFERENCE))                 \
    X(sinterstore, combineAndStore(c, INTERSECTION)) \
    X(sunionstore, combineAndStore(c, UNION))        \
    X(sdiffstore, combineAndStore(c, DIFFERENCE))    \
    X(sintercard, combineAndCount(c, INTERSECTION))  \
    X(sunioncard, combineAndCount(c, UNION))         \
    X(sdiffcard, combineAndCount(c, DIFFERENCE))     \
    X(smembers, listMembers(c))                      \
    X(srandmember, draw(c))                          \
    X(spop, popMembers(c))                           \
    X(smismember, findMembers(c))                    \
    X(sadd, addMembers(c))                           \
    X(srem, removeMembers(c))                        \
    X(sscan, scanSet(c))                             \
    X(sort, sortSet(c))                              \
    X(sort_ro, sortSet(c))

static int started;

/* Runs on the first command, because the host's log, its random bytes and its hash seed are not ready
 * before main(). */
static void start(void) {
    started = 1;
    getRandomBytes((unsigned char *)&seed, sizeof seed);
    sds text = sdsnewlen("SSCAN", 5);
    scan_salt = (uint32_t)hostHash(text);
    sdsfree(text);
    serverLog(LL_NOTICE, "libintset %s (%s) runs the set commands%s", intsetVersion(), intsetBackend(),
              sscan_mode == SSCAN_MODE(paged) ? ", and pages SSCAN" : "");
}

#define DEFINE_PROC(name, attempt)                    \
    static void (*host_##name)(client *);             \
    static unsigned long long calls_##name[OUTCOMES]; \
    static void intset_##name(client *c) {            \
        if (!started) start();                        \
        outcome how = attempt;                        \
        calls_##name[how]++;                          \
        if (how == DECLINED) host_##name(c);          \
    }
ROUTES(DEFINE_PROC)

/* Answers INFO libintset, a section that the host does not have. Passes every other form of INFO to the
 * host. */
static void (*host_info)(client *);
static void intset_info(client *c) {
    if (c->argc != 2 || server.sentinel_mode || !isWord(c->argv[1], "libintset") || sdslen(hostValue(c->argv[1])) != 9) {
        host_info(c);
        return;
    }
#define ROW(name, attempt) {#name, calls_##name},
    const struct {
        const char *name;
        const unsigned long long *calls;
    } rows[] = {ROUTES(ROW)};
    enum { ROWS = sizeof rows / sizeof *rows, LONGEST_LINE = 100 };
    char text[(2 + ROWS) * LONGEST_LINE];
    int size = snprintf(text, 2 * LONGEST_LINE,
                        "# Libintset\r\nlibintset_version:%s\r\nlibintset_backend:%s\r\nlibintset_sscan:%s\r\n",
                        intsetVersion(), intsetBackend(), sscan_mode == SSCAN_MODE(paged) ? "paged" : "whole");
    for (size_t i = 0; i < ROWS; i++) {
        unsigned long long ours = rows[i].calls[HANDLED], hosts = rows[i].calls[DECLINED];
        if (!ours && !hosts) continue;
        /* The name libintset_sscan is already used for the line that gives SSCAN's mode. */
        const char *name = rows[i].calls == calls_sscan ? "sscan_calls" : rows[i].name;
        size += snprintf(text + size, LONGEST_LINE, "libintset_%s:library=%llu,host=%llu\r\n", name, ours, hosts);
    }
    addReplyVerbatim(c, text, size, "txt");
}

static void takeOver(const char *name, void (*ours)(client *), void (**hosts)(client *), int show) {
    for (hostCommand *command = hostCommandTable; command->declared_name; command++) {
        if (strcmp(command->declared_name, name) != 0) continue;
        *hosts = command->proc;
        command->proc = ours;
        if (show) fprintf(stderr, "libintset runs %s\n", name);
    }
}

static int isSetTo(const char *variable, const char *word) {
    const char *setting = getenv(variable);
    return strcasecmp(setting ? setting : "", word) == 0;
}

static void refuseSetting(const char *variable, const char *choices) {
    fprintf(stderr, "libintset: %s is '%s', and must be %s\n", variable, getenv(variable), choices);
    exit(1);
}

/* Patches the host's command table before main() reads it, so that renamed commands, scripts and modules
 * all call the new functions. */
__attribute__((constructor)) static void intsetTakeOverCommands(void) {
    const char *commands = "INTSET_COMMANDS", *sscan = "INTSET_SSCAN";
    if (isSetTo(commands, "off") || isSetTo(commands, "0")) return;
    int show = isSetTo(commands, "show");
    if (!show && !isSetTo(commands, "") && !isSetTo(commands, "on") && !isSetTo(commands, "1"))
        refuseSetting(commands, "on, off or show");

    if (isSetTo(sscan, "paged")) sscan_mode = SSCAN_MODE(paged);
    else if (isSetTo(sscan, "whole")) sscan_mode = SSCAN_MODE(whole);
    else if (!isSetTo(sscan, "")) refuseSetting(sscan, "whole or paged");

#define TAKE_OVER(name, attempt) takeOver(#name, intset_##name, &host_##name, show);
    ROUTES(TAKE_OVER)
    takeOver("info", intset_info, &host_info, 0);
    smembers_is_sinter = host_smembers == host_sinter;
}
