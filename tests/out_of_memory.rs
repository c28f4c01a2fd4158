//! The edits that need no memory for a new set, or go on in place without it. This program replaces
//! glibc's `malloc` with one that fails on request.
#![cfg(all(target_os = "linux", target_env = "gnu", not(target_feature = "crt-static")))]

mod common;

use std::cell::Cell;
use std::ffi::c_void;
use std::io;

use common::*;
use intset::IntSet;

thread_local!(static LARGEST_BLOCK: Cell<usize> = const { Cell::new(usize::MAX) });
thread_local!(static FAILURES: Cell<usize> = const { Cell::new(0) });

unsafe extern "C" {
    safe fn __libc_malloc(size: usize) -> *mut c_void;
}

#[unsafe(no_mangle)]
extern "C" fn malloc(size: usize) -> *mut c_void {
    if size <= LARGEST_BLOCK.get() {
        return __libc_malloc(size);
    }
    FAILURES.set(FAILURES.get() + 1);
    __libc_malloc(usize::MAX) // This sets errno too.
}

/// Runs `edit` on a set of 0 to 9,999 and one wide member, with no room for a second such set.
fn without_room<T>(edit: impl FnOnce(&mut IntSet) -> T) -> (T, IntSet) {
    let mut set = IntSet::from_iter((0..10_000).chain([1 << 40]));
    assert!(std::fs::metadata("").is_err());
    LARGEST_BLOCK.set(10_000);
    let result = edit(&mut set);
    LARGEST_BLOCK.set(usize::MAX);
    assert!(FAILURES.take() > 0, "the edit never ran out of memory");
    assert_eq!(io::Error::last_os_error().kind(), io::ErrorKind::NotFound, "errno has changed");
    (result, set)
}

#[test]
fn removing_and_retaining_still_narrow_the_set() {
    let evens = IntSet::from_iter((0..20_000).step_by(2).chain([1 << 40]));
    let (removed, odds) = without_room(|set| set.remove_set(&evens));
    assert_eq!(removed, 5001);
    assert_holds(&odds, 2, &(1..10_000).step_by(2).collect());

    let (removed, set) = without_room(|set| set.retain_set(&odds));
    assert_eq!(removed, 5001);
    assert_holds(&set, 2, &(1..10_000).step_by(2).collect());
}

#[test]
fn inserting_goes_on_in_place() {
    let other = IntSet::from_iter((-500..10_000).step_by(10));
    let (added, set) = without_room(|set| set.insert_set(&other));
    assert_eq!((added, set.len(), set.first()), (Ok(50), 10_051, Some(-500)));
}

#[test]
fn operators_that_leave_a_short_set_as_it_is_allocate_nothing() {
    for step in [2, 2 << 16, 2 << 32] {
        for len in [1, 5, 16, 17, 70, 250] {
            let every = |nth: usize, offset: i64| {
                IntSet::from_iter((1..=len).step_by(nth).map(|n| n * step + offset))
            };
            let (mut set, subset, apart) = (every(1, 0), every(2, 0), every(1, 1));
            let superset = &set | &apart;
            LARGEST_BLOCK.set(0);
            set |= &subset;
            set -= &apart;
            set &= &superset;
            LARGEST_BLOCK.set(usize::MAX);
            assert_eq!((FAILURES.take(), set), (0, every(1, 0)));
        }
    }
}
