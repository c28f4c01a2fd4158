#include <iostream>

#include <intset.h>

int main() {
    intset *ids = intsetAdd(intsetNew(), 70000, nullptr);
    std::cout << intsetMax(ids) << ' ' << intsetBlobLen(ids) << '\n';
    intsetFree(ids);
}
