//! Tests whether one value is a member. This is the most frequent call of all.
//!
//! Lengths are rounded up to a power of two, which is their *class*. Each class has its own code,
//! with constant offsets and no loop. One indirect jump, through a cached function pointer called a
//! *shortcut*, selects the class, the width and the back end together. For 100 members of 32 bits
//! on AVX2:
//!
//! ```text
//! 100 members  ->  the first 64 or the last 64  ->  32  ->  16  ->  8, compared as one vector
//! ```

use core::mem::transmute;

use super::rank::{advance, bracket, bracket_holds};
use crate::blob::ThinView;
use crate::kernel::cpu::backend::{ALL, CLASSES, set_shortcut, shortcut};
use crate::kernel::cpu::hint::{cold_path, prefetch_all};
use crate::kernel::cpu::{Backend, Cpu, Kernel, Vector, dispatch, entries};
use crate::member::{Member, by_width};
use crate::{IntSetView, Width};

/// The longest set that has a class. This is Redis's default limit on the length of an intset.
const LONGEST: usize = 2 << CLASSES;

/// In a set of up to this length, a random key is often out of range, so a range check would often
/// be mispredicted.
const OFTEN_OUT_OF_RANGE: usize = 16;

/// A [`Find`] kernel, compiled for one back end. A caller must meet the conditions of
/// [`Find::new`], and the CPU must support that back end.
type Search = unsafe fn(Query) -> u32;

/// Returns 1 if `value` is a member, and otherwise 0. The result is a `u32`, like that of the
/// exported `intsetFind` symbol, so that the export can end in a tail call to the search.
#[inline(always)]
pub(crate) fn contains(set: &IntSetView, value: i64) -> u32 {
    contains_quickly(set.thin(), value).unwrap_or_else(|| choose_search(set, value))
}

/// Does the same as [`contains`] if an earlier call has stored a shortcut for this width and class,
/// and otherwise returns `None`. An invalid width never has a shortcut, so a caller needs to check
/// the width only after `None`.
#[inline(always)]
pub(crate) fn contains_quickly(set: ThinView, value: i64) -> Option<u32> {
    let search = shortcut(shortcut_for(set)?)?.as_ptr();
    // SAFETY: this is the search for this width and class, on a back end that this CPU supports.
    Some(unsafe { transmute::<*mut (), Search>(search)(Query { set, value }) })
}

/// Returns the index of this set's shortcut, or `None` if the table has no entry for such a set.
/// The table has `CLASSES` entries for each encoding up to 8, whether or not it is a valid width.
#[inline(always)]
fn shortcut_for(set: ThinView) -> Option<usize> {
    let (encoding, last) = (set.encoding() as usize, set.len().wrapping_sub(1));
    (encoding <= 8 && last < LONGEST).then(|| encoding * CLASSES + (last | 3).ilog2() as usize - 1)
}

/// Does the same as [`contains`], and stores a shortcut for later calls if the set's length has a
/// class.
#[inline]
pub(crate) fn choose_search(set: &IntSetView, value: i64) -> u32 {
    let query = Query { set: set.thin(), value };
    let Some(place) = shortcut_for(query.set) else {
        // SAFETY: `W` is the set's width. A set with no shortcut index is empty or longer than
        // `LONGEST`.
        return by_width!(set.width(), W => dispatch(unsafe { Find::<W, { usize::MAX }>::new(query) }));
    };
    // SAFETY: these are the set's width and shortcut index.
    unsafe { leave_shortcut(query, set.width(), place) }
}

/// # Safety
/// `width` is the width of the query's set, and `place` is that set's shortcut index.
#[cold]
#[inline(never)]
unsafe fn leave_shortcut(query: Query, width: Width, place: usize) -> u32 {
    let entries = by_width!(width, W => &const { &classes::<W>() }[place % CLASSES]);
    let search = entries[Backend::active().place()];
    debug_assert!(shortcut_for(query.set) == Some(place) && place / CLASSES == width.bytes());
    // SAFETY: this CPU supports the active back end, and the search suits the set.
    unsafe {
        set_shortcut(place, search as *mut ());
        search(query)
    }
}

const fn classes<const W: usize>() -> [[Search; ALL.len()]; CLASSES] {
    const fn class<const W: usize, const MOST: usize>() -> [Search; ALL.len()] {
        // SAFETY: `Find` is a transparent wrapper of `Query`, so both are passed in the same way.
        unsafe { transmute(entries::<Find<W, MOST>>()) }
    }
    let [a, b, c, d] = [class::<W, 4>(), class::<W, 8>(), class::<W, 16>(), class::<W, 32>()];
    [a, b, c, d, class::<W, 64>(), class::<W, 128>(), class::<W, 256>(), class::<W, LONGEST>()]
}

struct Query<'a> {
    set: ThinView<'a>,
    value: i64,
}

#[repr(transparent)]
struct Find<'a, const W: usize, const MOST: usize>(Query<'a>);

impl<'a, const W: usize, const MOST: usize> Find<'a, W, MOST> {
    /// # Safety
    /// The set has width `W`, and its length is in the class of up to `MOST` members. A `MOST` of
    /// `usize::MAX` stands for the sets that are empty or longer than [`LONGEST`].
    #[inline(always)]
    unsafe fn new(query: Query<'a>) -> Self {
        Self(query)
    }
}

impl<const W: usize, const MOST: usize> Kernel for Find<'_, W, MOST> {
    type Output = u32;

    #[inline(always)]
    fn run<C: Cpu>(self) -> u32 {
        let Some(key) = Member::exact(self.0.value) else { return 0 };
        // SAFETY: whoever called `new` or a `Search` has vouched for the width and the class.
        unsafe {
            let members = self.0.set.members::<W>();
            match MOST {
                4 if !C::MASKS_LOADS => holds_among_four(members, key),
                ..=LONGEST => holds_in_class::<W, C::Vector<W>>(members, MOST, key),
                _ if !in_range(members, key) => false,
                _ => {
                    let (start, len) = bracket::<W, C::Vector<W>>(members, key);
                    bracket_holds::<W, C::Vector<W>>(start, len, key)
                }
            }
        }
        .into()
    }
}

/// # Safety
/// There are one to four members.
#[inline(always)]
unsafe fn holds_among_four<const W: usize>(members: &[Member<W>], key: Member<W>) -> bool {
    debug_assert!((1..=4).contains(&members.len()));
    // SAFETY: there is at least one member, so each of the four indices is below the length.
    let is_key = |place: usize| *unsafe { members.get_unchecked(place) } == key;
    let len = members.len();
    is_key(0) | is_key((len - 1) / 2) | is_key(len / 2) | is_key(len - 1)
}

#[inline(always)]
fn in_range<const W: usize>(members: &[Member<W>], key: Member<W>) -> bool {
    matches!(members, [first, .., last] if key <= *last && key >= *first)
}

/// # Safety
/// `most` is a power of two, and `most / 2 < members.len() <= most`. As an exception, if `most` is
/// 4 and a vector holds at least four members, one member is enough.
#[inline(always)]
unsafe fn holds_in_class<const W: usize, V: Vector<W>>(
    members: &[Member<W>],
    most: usize,
    key: Member<W>,
) -> bool {
    debug_assert!(most.is_power_of_two() && (most > 4 || V::LANES >= 4));
    let (base, len) = (members.as_ptr(), members.len());
    // SAFETY: the caller vouches for the length. At least `left` members remain from each position
    // that `start` can move to, so the bracket `start..start + left` always lies within `members`.
    // The last bracket is exactly one vector.
    unsafe {
        core::hint::assert_unchecked((most == 4 || most / 2 < len) && len <= most);
        if most <= V::LANES {
            return V::short_holds(members, key);
        }
        if most <= 2 * V::LANES {
            return bracket_holds::<W, V>(base, len, key);
        }
        if most > OFTEN_OUT_OF_RANGE && !in_range(members, key) {
            cold_path();
            return false;
        }
        // The first step chooses between overlapping parts, so that it leaves a power of two: of
        // 100 members it keeps the first 64 or the last 64. An uncached set then causes two waits
        // for memory: one in that step, and one for the remaining members, which are all prefetched
        // together.
        let (mut start, mut left) = (base, most / 2);
        if most * W > 1024 {
            left = most / 4;
            start = advance(start, base.add(left), key);
            start = advance(start, base.add(len - 2 * left), key);
        }
        start = advance(start, base.add(len - left), key);
        match most * W {
            ..=256 => {}
            // Prefetch `most` members rather than `len`, so that the prefetches need not wait for
            // the header to load.
            257..=1024 => prefetch_all(base, most),
            _ => prefetch_all(start, left),
        }
        while left > V::LANES {
            left /= 2;
            start = advance(start, start.add(left), key);
        }
        debug_assert!(start.add(V::LANES) <= base.add(len));
        let last = V::load(start);
        last.either_holds(last, key)
    }
}
