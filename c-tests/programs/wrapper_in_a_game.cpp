// intset.hpp in a program like a game: it has no exceptions, and a macro named check.
// It prints 42, and then asks for a view of bad bytes.
#define check(condition) ((condition) ? 42 : 0)

#include <intset.hpp>

int main() {
    libintset::set members = {3, 1, 2};
    (libintset::check)(INTSET_OK);
    std::printf("%d\n", check((members | libintset::set{4}).size() == 4));
    std::fflush(stdout);
    return libintset::view(members.bytes(), 9).empty();
}
