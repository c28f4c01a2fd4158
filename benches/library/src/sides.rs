//! Finds Redis's functions and libintset's, and puts both on one allocator.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::mem::{transmute_copy, zeroed};
use std::{env, ptr, slice};

pub type Set = *mut c_void;
pub type Algebra = unsafe extern "C" fn(*const Set, usize, *mut Set) -> c_int;
pub type Cardinality = unsafe extern "C" fn(*const Set, usize, u64, *mut u64) -> c_int;
pub type EditMany = unsafe extern "C" fn(*mut Set, *const i64, usize, *mut usize) -> c_int;
pub type Select = unsafe extern "C" fn(&Query, i64, i64, usize, *mut i64, &mut usize) -> c_int;

#[repr(C)]
pub struct Group(pub *const Set, pub usize);

pub type SelectAny = unsafe extern "C" fn(
    &Query,
    *const Group,
    usize,
    i64,
    i64,
    usize,
    *mut i64,
    &mut usize,
) -> c_int;

#[repr(C)]
pub struct Query(*const Set, usize, *const Set, usize, c_int);

impl Query {
    pub fn new(all: &[Set], none: &[Set], descending: bool) -> Self {
        Self(all.as_ptr(), all.len(), none.as_ptr(), none.len(), descending.into())
    }
}

/// The functions that both sides have.
pub struct Common {
    pub new: unsafe extern "C" fn() -> Set,
    pub add: unsafe extern "C" fn(Set, i64, *mut u8) -> Set,
    pub remove: unsafe extern "C" fn(Set, i64, *mut c_int) -> Set,
    pub find: unsafe extern "C" fn(Set, i64) -> u8,
    pub len: unsafe extern "C" fn(Set) -> u32,
    pub get: unsafe extern "C" fn(Set, u32, *mut i64) -> u8,
    pub validate: unsafe extern "C" fn(Set, usize, c_int) -> c_int,
}

/// One build of libintset.
pub struct Library {
    pub common: Common,
    pub path: String,
    handle: *mut c_void,
}

pub struct Sides {
    pub redis: Common,
    pub ours: Library,
    /// Another build to compare with.
    pub baseline: Option<Library>,
    pub allocate: unsafe extern "C" fn(usize) -> Set,
    pub free: unsafe extern "C" fn(Set),
}

unsafe fn symbol<F>(library: *mut c_void, name: &CStr) -> F {
    let address = libc::dlsym(library, name.as_ptr());
    assert!(!address.is_null(), "{name:?} is missing");
    transmute_copy(&address)
}

/// The file that a symbol's code comes from.
unsafe fn home(library: *mut c_void, name: &CStr) -> String {
    let mut info: libc::Dl_info = zeroed();
    assert!(libc::dladdr(symbol(library, name), &mut info) != 0);
    CStr::from_ptr(info.dli_fname).to_string_lossy().into_owned()
}

/// Whether libintset calls the server's wrappers, as Redis does. Otherwise it has its default hooks.
fn has_hooks() -> bool {
    env::var("BENCH_HOOKS").expect("BENCH_HOOKS") == "server"
}

impl Common {
    unsafe fn load(library: *mut c_void) -> Self {
        Self {
            new: symbol(library, c"intsetNew"),
            add: symbol(library, c"intsetAdd"),
            remove: symbol(library, c"intsetRemove"),
            find: symbol(library, c"intsetFind"),
            len: symbol(library, c"intsetLen"),
            get: symbol(library, c"intsetGet"),
            validate: symbol(library, c"intsetValidateIntegrity"),
        }
    }
}

impl Library {
    unsafe fn load(path: &str) -> Self {
        let setting = |name: &str| env::var(name).expect(name);
        let library = libc::dlopen(CString::new(path).unwrap().as_ptr(), libc::RTLD_NOW);
        let server = libc::RTLD_DEFAULT;
        assert!(!library.is_null(), "cannot load {path}");
        assert_eq!(home(library, c"intsetFind"), path);
        assert_ne!(home(server, c"intsetFind"), path);

        let jemalloc = setting("BENCH_ALLOCATOR") == "jemalloc";
        assert_eq!(home(server, c"realloc").contains("jemalloc"), jemalloc);
        static mut NALLOCX: Option<unsafe extern "C" fn(usize, c_int) -> usize> = None;
        unsafe extern "C" fn block_size(size: usize) -> usize {
            NALLOCX.unwrap_unchecked()(size, 0)
        }
        NALLOCX = Some(symbol(server, c"nallocx"));
        let hooks: [*const c_void; 4] = [
            symbol(server, c"zmalloc"),
            symbol(server, c"zrealloc"),
            symbol(server, c"zfree"),
            if jemalloc { block_size as *const c_void } else { ptr::null() },
        ];
        let set_hooks: unsafe extern "C" fn(*const c_void, usize) -> c_int =
            symbol(library, c"intsetSetHooks");
        if has_hooks() {
            assert_eq!(set_hooks(hooks.as_ptr().cast(), size_of_val(&hooks)), 0);
        }

        let backend: unsafe extern "C" fn() -> *const c_char = symbol(library, c"intsetBackend");
        assert_eq!(CStr::from_ptr(backend()).to_str().unwrap(), setting("INTSET_BACKEND"));
        Self { common: Common::load(library), path: path.into(), handle: library }
    }

    pub unsafe fn has(&self, name: &CStr) -> bool {
        !libc::dlsym(self.handle, name.as_ptr()).is_null()
    }

    /// One of the functions that Redis lacks.
    pub unsafe fn beyond<F>(&self, name: &CStr) -> F {
        symbol(self.handle, name)
    }
}

impl Sides {
    pub unsafe fn load() -> Self {
        let load = |setting| Some(Library::load(&env::var(setting).ok()?));
        Self {
            redis: Common::load(libc::RTLD_DEFAULT),
            ours: load("BENCH_LIBRARY").expect("BENCH_LIBRARY"),
            baseline: load("BENCH_BASELINE"),
            allocate: symbol(libc::RTLD_DEFAULT, if has_hooks() { c"zmalloc" } else { c"malloc" }),
            free: symbol(libc::RTLD_DEFAULT, if has_hooks() { c"zfree" } else { c"free" }),
        }
    }

    /// A copy of a set, from the benchmark's allocator.
    pub unsafe fn copy(&self, bytes: &[u8]) -> Set {
        let set = (self.allocate)(bytes.len());
        set.cast::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
        set
    }

    /// Frees a set and returns its length, as a checksum.
    pub unsafe fn consume(&self, set: Set) -> u64 {
        let len = header(set)[1];
        (self.free)(set);
        len as u64
    }
}

pub unsafe fn make(function: Algebra, sets: &[Set]) -> Set {
    let mut out = ptr::null_mut();
    assert!(function(sets.as_ptr(), sets.len(), &mut out) == 0);
    out
}

pub unsafe fn count(function: Cardinality, sets: &[Set]) -> u64 {
    let mut len = 0;
    assert!(function(sets.as_ptr(), sets.len(), 0, &mut len) == 0);
    len
}

/// Width and length.
pub unsafe fn header(set: Set) -> [usize; 2] {
    set.cast::<[u32; 2]>().read().map(|field| u32::from_le(field) as usize)
}

pub unsafe fn bytes<'a>(set: Set) -> &'a [u8] {
    let [width, len] = header(set);
    slice::from_raw_parts(set.cast(), 8 + width * len)
}
