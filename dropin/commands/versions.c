/* ---- Which features each version of a host has */

#define IS_KNOWN (1 << 0)
#define VALKEY_NAMES (1 << 1)       /* serverDb, serverCommand, and a client's flags as bit fields */
#define EMBEDDED_KEYS (1 << 2)      /* setKey and dbAdd take robj **, and may move the object */
#define HASHTABLE_ENCODING (1 << 3) /* OBJ_ENCODING_HASHTABLE replaces OBJ_ENCODING_HT */
#define VALUE_ACCESSORS (1 << 4)    /* objectGetVal and objectSetVal replace the field `ptr` */
#define COUNTS_AFTER_EVENT (1 << 5) /* A STORE form reads its result's size after the keyspace event */
#define DEFERS_MATCHES (1 << 6)     /* SSCAN with MATCH replies with a deferred length */
#define SLOT_HISTOGRAM (1 << 7)     /* A histogram of key sizes, for each slot */
#define HISTOGRAM (1 << 8)          /* A histogram of key sizes, for each database */
#define SLOT_MEMORY (1 << 9)        /* A memory count for each slot, from the sizes of its values */
#define KEY_MEMORY (1 << 10)        /* Slot memory from the sizes of whole keys, and their histogram */
#define KEY_MODIFIED (1 << 11)      /* keyModified replaces signalModifiedKey */
#define TABLES_FOR_REPLIES (1 << 12) /* With a hash table operand, a reply is not built in an intset */

/* The features of each release. A fork with version numbers of its own names the release that it
 * descends from, for example with -DINTSET_HOST=REDIS_7. */
#define REDIS_7 IS_KNOWN
#define REDIS_8_0 (IS_KNOWN | DEFERS_MATCHES | SLOT_HISTOGRAM | TABLES_FOR_REPLIES)
#define REDIS_8_2 (REDIS_8_0 | EMBEDDED_KEYS)
#define REDIS_8_4 (REDIS_8_2 | SLOT_MEMORY)
#define REDIS_8_6 (REDIS_8_2 | KEY_MEMORY | KEY_MODIFIED)
#define REDIS_8_8 ((REDIS_8_6 & ~SLOT_HISTOGRAM) | HISTOGRAM)
#define REDIS_8_10 REDIS_8_8
#define REDIS_2026 REDIS_8_10 /* The development branch of June 2026 */
#define VALKEY_7_2 REDIS_7
#define VALKEY_8_0 (IS_KNOWN | VALKEY_NAMES | TABLES_FOR_REPLIES)
#define VALKEY_8_1 (VALKEY_8_0 | EMBEDDED_KEYS | HASHTABLE_ENCODING | COUNTS_AFTER_EVENT)
#define VALKEY_9_0 VALKEY_8_1
#define VALKEY_9_1 (VALKEY_9_0 | VALUE_ACCESSORS)
#define VALKEY_2026 VALKEY_9_1 /* The development branch of April 2026 */

/* Each row gives a first and a last version, as 0xMMmmpp, and the features of the versions in that
 * range. A development branch has no version number, so it is recognised by macros that were added
 * together with its interface. The #error for an unknown host, in intset_commands.c, names the last
 * Redis row or the last Valkey row. */
#define IN_ROW(version, first, last, features) ((version) >= (first) && (version) <= (last) ? (features) : 0)
#define REDIS_ROW(first, last, features) IN_ROW(REDIS_VERSION_NUM, first, last, features) |
#define VALKEY_ROW(first, last, features) IN_ROW(VALKEY_VERSION_NUM, first, last, features) |

#if defined(INTSET_HOST)
#elif defined(VALKEY_VERSION_NUM) && VALKEY_VERSION_NUM == 0xffffff && defined(OBJ_REFCOUNT_BITS)
#define INTSET_HOST VALKEY_2026
#elif defined(VALKEY_VERSION_NUM)
#define INTSET_HOST                                                  \
    VALKEY_ROW(0x070200, 0x0702ff, VALKEY_7_2)                       \
    VALKEY_ROW(0x080000, 0x0800ff, VALKEY_8_0)                       \
    VALKEY_ROW(0x080100, 0x080100, VALKEY_8_1 & ~COUNTS_AFTER_EVENT) \
    VALKEY_ROW(0x080101, 0x0801ff, VALKEY_8_1)                       \
    VALKEY_ROW(0x090000, 0x0900ff, VALKEY_9_0)                       \
    VALKEY_ROW(0x090100, 0x0901ff, VALKEY_9_1)                       \
    0
#elif !defined(REDIS_VERSION_NUM)
#define INTSET_HOST 0
#elif REDIS_VERSION_NUM == 0xffffff && defined(MAXMEMORY_FLAG_LRM) && defined(LOOKUP_ACCESS_TRIMMED)
#define INTSET_HOST REDIS_2026
#else
#define INTSET_HOST                           \
    REDIS_ROW(0x070200, 0x0702ff, REDIS_7)    \
    REDIS_ROW(0x070400, 0x0704ff, REDIS_7)    \
    REDIS_ROW(0x080000, 0x0800ff, REDIS_8_0)  \
    REDIS_ROW(0x080200, 0x0802ff, REDIS_8_2)  \
    REDIS_ROW(0x080400, 0x0804ff, REDIS_8_4)  \
    REDIS_ROW(0x080600, 0x0806ff, REDIS_8_6)  \
    REDIS_ROW(0x080800, 0x0808ff, REDIS_8_8)  \
    REDIS_ROW(0x080a00, 0x080aff, REDIS_8_10) \
    0
#endif

#define HOST_HAS(features) (((INTSET_HOST) & (features)) != 0)
