-- libintset from LuaJIT. A Lua number is exact only up to 2^53, so larger values are LL literals.
local ffi = require("ffi")
ffi.cdef([[
typedef struct intset intset;
intset *intsetNew(void);
intset *intsetAdd(intset *is, int64_t value, uint8_t *success);
uint8_t intsetFind(intset *is, int64_t value);
int64_t intsetMin(intset *is);
int64_t intsetMax(intset *is);
void intsetFree(intset *is);
]])
local names = { Windows = "intset.dll", OSX = "libintset.dylib" }
local lib = ffi.load(names[ffi.os] or "libintset.so.1")
local largest = 9223372036854775807LL

-- The set may move, so keep the new pointer, and do not attach ffi.gc to an old one.
local ids = lib.intsetNew()
for value = 0, 999 do ids = lib.intsetAdd(ids, value, nil) end
ids = lib.intsetAdd(ids, largest, nil)
ids = lib.intsetAdd(ids, -largest - 1, nil)

print(("%d %d %d %d"):format(lib.intsetMin(ids), lib.intsetMax(ids),
  lib.intsetFind(ids, largest), lib.intsetFind(ids, largest - 1)))
lib.intsetFree(ids)
