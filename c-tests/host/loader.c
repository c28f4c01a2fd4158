/* A stand-in for a server that only loads a module, in the way that Redis does. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

#include "handler.h"

void _serverAssert(TEXT what, TEXT file, int line) {
    fprintf(stderr, "%s:%d: %s\n", file, line, what);
    exit(1);
}

int main(int argc, char *argv[]) {
    void *module = argc == 2 ? dlopen(argv[1], RTLD_NOW | RTLD_LOCAL) : NULL;
    int (*on_load)(void *) = module ? (int (*)(void *))dlsym(module, "RedisModule_OnLoad") : NULL;
    if (on_load) return on_load(NULL);
    fprintf(stderr, "no module: %s\n", dlerror());
    return 1;
}
