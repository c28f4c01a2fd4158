// libintset from Node, after `npm install koffi`. Values past 2^53 must be BigInts.
const koffi = require("koffi");

const names = { win32: "intset.dll", darwin: "libintset.dylib" };
const lib = koffi.load(names[process.platform] ?? "libintset.so.1");
koffi.opaque("intset");
const intsetNew = lib.func("intset *intsetNew()");
const intsetAdd = lib.func("intset *intsetAdd(intset *is, int64_t value, uint8_t *success)");
const intsetFind = lib.func("uint8_t intsetFind(intset *is, int64_t value)");
const intsetMin = lib.func("int64_t intsetMin(intset *is)");
const intsetMax = lib.func("int64_t intsetMax(intset *is)");
const intsetFree = lib.func("void intsetFree(intset *is)");
const largest = 2n ** 63n - 1n;

// The set may move, so keep the new pointer.
let ids = intsetNew();
for (let value = 0; value < 1000; value++) ids = intsetAdd(ids, value, null);
ids = intsetAdd(ids, largest, null);
ids = intsetAdd(ids, -largest - 1n, null);

// koffi returns a Number when that is exact and a BigInt otherwise.
const [first, last] = [intsetMin(ids), intsetMax(ids)].map(BigInt);
console.log(`${first} ${last} ${intsetFind(ids, largest)} ${intsetFind(ids, largest - 1n)}`);
intsetFree(ids);
