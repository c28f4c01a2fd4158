// libintset from Node, after `npm install koffi`. Values past 2^53 must be BigInts.
const koffi = require("koffi");

const names = { win32: "intset.dll", darwin: "libintset.dylib" };
const lib = koffi.load(names[process.platform] ?? "libintset.so.1");
koffi.opaque("intset");
// koffi copies a pointer back only if it is marked _Out_ or _Inout_. Without the mark, the call
// still returns 0, and you are left with a stale pointer.
const intsetFromArray = lib.func("int intsetFromArray(const int64_t *values, size_t n, _Out_ intset **out)");
const intsetAddMany = lib.func(
  "int intsetAddMany(_Inout_ intset **is, const int64_t *values, size_t n, _Out_ size_t *added)");
const intsetGetMany = lib.func("size_t intsetGetMany(const intset *is, uint32_t pos, size_t n, _Out_ int64_t *values)");
const intsetFind = lib.func("uint8_t intsetFind(intset *is, int64_t value)");
const intsetFree = lib.func("void intsetFree(intset *is)");
const intsetStrerror = lib.func("const char *intsetStrerror(int status)");
const largest = 2n ** 63n - 1n;

function check(status) {
  if (status !== 0) throw new Error(intsetStrerror(status));
}

// An array of one pointer. The set may move, so read ids[0] each time.
const ids = [null];
const values = BigInt64Array.from({ length: 1000 }, (_, i) => BigInt(i));
check(intsetFromArray(values, values.length, ids));
check(intsetAddMany(ids, BigInt64Array.of(largest, -largest - 1n), 2, null));

const members = new BigInt64Array(2000);
const count = intsetGetMany(ids[0], 0, members.length, members);
console.log(`${members[0]} ${members[count - 1]} ${intsetFind(ids[0], largest)} ${intsetFind(ids[0], largest - 1n)}`);
intsetFree(ids[0]);
