// A program that hides every name which it declares, and includes intset.hpp before any other header.
#pragma GCC visibility push(hidden)
#include <intset.hpp>

int main() {
    libintset::set ids = {7, 2, 11};
    ids.insert(5);
    libintset::view stored(ids.bytes(), ids.size_bytes());
    int64_t sum = 0;
    for (int64_t id : stored - libintset::set{2, 11}) sum += id;
    return !(sum == 12 && stored == ids && ids.contains(5));
}
