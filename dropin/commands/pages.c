/* ---- Cutting an intset into pages
 *
 * intsetScan orders members by a 32-bit hash, which is called a member's "place". Its cursor is the
 * first place that it has not read. SSCAN's cursor has fewer than 32 bits free for a place, so the pages
 * here start and end at multiples of PLACE_STEP. A "step" is PLACE_STEP consecutive places. */

enum { PLACE_STEP = 8 };

/* The salt for intsetScan. It is computed with the hash function of the host's sets, so it depends on
 * the host's hash seed. A cursor is therefore valid on another server exactly when a hash table's cursor
 * would be. */
static uint32_t scan_salt;

/* Keeps only the `values` whose place is below `place`, and returns their number. */
static size_t keepBefore(uint32_t place, int64_t *values, size_t n) {
    intset *kept;
    serverAssert(intsetFromArray(values, n, &kept) == INTSET_OK);
    while (place) {
        size_t later = intsetScan(kept, scan_salt, &place, n, values);
        if (later) serverAssert(intsetRemoveMany(&kept, values, later, NULL) == INTSET_OK);
    }
    n = intsetGetMany(kept, 0, n, values);
    zfree(kept);
    return n;
}

/* Reads a page into `page->values`, as intsetScan does, and returns its size. Advances `*place` by a
 * whole number of steps, and by at least one. The page has more than `room` members only if that many
 * fall within one step. */
static size_t readSteps(const intset *is, uint32_t *place, size_t room, gathered *page) {
    for (;; room *= 2) {
        makeRoom(page, room);
        uint32_t end = *place;
        size_t n = intsetScan(is, scan_salt, &end, room, page->values);
        if (n > room || (end && end - *place < PLACE_STEP)) continue;
        *place = end - end % PLACE_STEP;
        return n && *place != end ? keepBefore(*place, page->values, n) : n;
    }
}

/* Reads a page as readSteps does, but retries until the page has members or the scan ends.
 *
 * A client that removes the members that it reads leaves a long range of empty places, and each try
 * passes over the whole set. So the requested size, `reach`, doubles after a try that finds nothing, and
 * halves after a try that finds more than `room` members. */
static size_t readPage(const intset *is, uint32_t *place, size_t room, gathered *page) {
    for (size_t reach = room;;) {
        uint32_t end = *place;
        size_t n = readSteps(is, &end, reach, page);
        if (n > room && reach > room) {
            reach /= 2;
            continue;
        }
        *place = end;
        if (n || !end) return n;
        reach *= 2;
    }
}
