/* ---- Replies */

/* The room that intsetWriteResp asks for a batch. */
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

/* The members go between beginReply and endReply. */
typedef struct replyLength {
    enum { AS_ARRAY, AS_SET } kind;
    size_t members;
    void *deferred;
} replyLength;

/* Where the host fills in the length last, its members bypass the client's first buffer, and so
 * reach a limit sooner. That costs an allocation, so it is imitated only under a limit. */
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
