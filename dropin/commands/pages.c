/* ---- Cutting an intset into pages
 *
 * intsetScan orders members by a 32-bit hash, their place, and its cursor is the first place that it
 * has not read. SSCAN's cursor has fewer bits to spare, so our pages start and end at multiples of
 * PLACE_STEP. */

enum { PLACE_STEP = 8 };

/* It comes from the function that hashes the host's sets, and so from the seed of those. A cursor is
 * therefore good on another server just where a hash table's would be. */
static uint32_t scan_salt;

/* Keeps those of `values` that come before `place`, and returns how many they are. */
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

/* As intsetScan, into `page->values`, but it moves `*place` by whole steps, and by at least one. It
 * returns more than `room` members only if they crowd into one step. */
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

/* The same, but only the last page can be empty. A client that removes what it reads leaves a long
 * stretch of empty places, and each try passes over the whole set. So the reach doubles after an
 * empty try, and halves after one that found too many. */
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
