// intset.hpp in a program like a game: it has no exceptions, a macro named check, and its own hash
// of a set. It prints 42, and then asks for a view of bad bytes.
#define check(condition) ((condition) ? 42 : 0)

#include <intset.hpp>

template <> struct std::hash<libintset::set> {
    size_t operator()(const libintset::set &members) const { return members.size(); }
};

int main() {
    libintset::set members = {3, 1, 2};
    (libintset::check)(INTSET_OK);
    std::printf("%d\n", check(std::hash<libintset::set>()(members | libintset::set{4}) == 4));
    std::fflush(stdout);
    return libintset::view(members.bytes(), 9).empty();
}
