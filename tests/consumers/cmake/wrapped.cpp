#include <iostream>

#include <intset.hpp>

int main() {
    for (int64_t member : libintset::set{1, 2, 3} - libintset::set{2}) std::cout << member;
}
