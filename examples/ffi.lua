-- libintset from LuaJIT. A Lua number is exact only up to 2^53, so larger values are LL literals.
local ffi = require("ffi")
-- The argument is the path of intset_ffi.h. By default it is where the source has it.
local header = assert(io.open(arg[1] or arg[0]:match("^(.-)[^/\\]*$") .. "../include/intset_ffi.h"))
ffi.cdef(header:read("*a"))
header:close()
local names = { Windows = "intset.dll", OSX = "libintset.dylib" }
local lib = ffi.load(names[ffi.os] or "libintset.so.1")
local largest = 9223372036854775807LL

local function check(status)
  if status ~= 0 then error(ffi.string(lib.intsetStrerror(status)), 2) end
end

-- An array of one pointer. The set may move, so read ids[0] each time, and attach no ffi.gc to it.
local ids = ffi.new("intset *[1]")
local values = ffi.new("int64_t[1000]")
for i = 0, 999 do values[i] = i end
check(lib.intsetFromArray(values, 1000, ids))
check(lib.intsetAddMany(ids, ffi.new("int64_t[2]", largest, -largest - 1), 2, nil))

local members = ffi.new("int64_t[2000]")
local count = lib.intsetGetMany(ids[0], 0, 2000, members)
print(("%d %d %d %d"):format(members[0], members[count - 1],
  lib.intsetFind(ids[0], largest), lib.intsetFind(ids[0], largest - 1)))
lib.intsetFree(ids[0])
