/* ---- Replies */

/* A buffer of the size that intsetWriteResp requires for BATCH values. */
typedef char batchText[32 * BATCH];

static size_t writeBatch(const int64_t *values, size_t n, batchText text) {
    size_t size;
    serverAssert(intsetWriteResp(values, n, text, sizeof(batchText), &size) == INTSET_OK);
    return size;
}

static void replyValues(client *c, const int64_t *values, size_t n) {
    batchText text;
    for (size_t at = 0; at < n; at += BATCH)
        addReplyProto(c, text, writeBatch(values + at, atMost(n - at, BATCH), text));
}

static void replyMembers(client *c, const intset *is) {
    int64_t values[BATCH];
    for (uint32_t at = 0, len = intsetLen(is), n; at < len; at += n) {
        n = intsetGetMany(is, at, BATCH, values);
        replyValues(c, values, n);
    }
}

static int hasOutputLimit(client *c) {
    int type = getClientType(c);
    clientBufferLimitsConfig *limits =
        &server.client_obuf_limits[type < CLIENT_TYPE_OBUF_COUNT ? type : CLIENT_TYPE_NORMAL];
    return limits->hard_limit_bytes || limits->soft_limit_bytes || server.maxmemory_clients;
}

/* The state that beginReply passes to endReply. Write the reply's members between the two calls. */
typedef struct replyLength {
    enum { AS_ARRAY, AS_SET } kind;
    size_t members;
    void *deferred;
} replyLength;

/* Starts a reply of `members` members. `host_defers_length` says whether the host would use a deferred
 * length for this reply. The members of such a reply bypass the client's static buffer, and so reach an
 * output limit sooner. A deferred length costs an allocation, so this function imitates the host only if
 * the client has an output limit. */
static replyLength beginReply(client *c, int kind, size_t members, int host_defers_length) {
    replyLength length = {kind, members, NULL};
    if (host_defers_length && hasOutputLimit(c)) length.deferred = addReplyDeferredLen(c);
    else (kind == AS_SET ? addReplySetLen : addReplyArrayLen)(c, members);
    return length;
}

static void endReply(client *c, replyLength length) {
    if (length.deferred)
        (length.kind == AS_SET ? setDeferredSetLen : setDeferredArrayLen)(c, length.deferred, length.members);
}
