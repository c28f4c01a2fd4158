//! Changing the width of members. Narrowing keeps the low bytes.

use crate::blob::Buffer;
use crate::kernel::cpu::hint::prefetch_short;
use crate::kernel::cpu::{Cpu, Kernel, Vector, dispatch};
use crate::kernel::shape::TINY;
use crate::member::Member;

/// Rewrites the first `len` members of `contents` from width `F` to width `T`.
#[inline]
pub(crate) fn recode_in_place<const F: usize, const T: usize>(contents: &mut [u8], len: usize) {
    if const { F != T } {
        dispatch(Recode::<F, T>::InPlace(&mut contents[..len * F.max(T)]));
    }
}

/// Appends `members` to `out`, converted to the width of `out`.
#[inline]
pub(crate) fn append_recoded<const F: usize, const T: usize>(
    members: &[Member<F>],
    out: &mut Buffer<T>,
) {
    if const { F == T } {
        out.append(crate::blob::same_width(members));
    } else {
        dispatch(Recode::Append(members, out));
    }
}

/// Converts up to [`TINY`] members of another width into the empty `out`, and returns those whose
/// values fit in the new width.
#[inline(always)]
pub(crate) fn recode_few<'a, const F: usize, const T: usize>(
    members: &[Member<F>],
    out: &'a mut Buffer<T>,
) -> &'a [Member<T>] {
    if const { F == T } {
        return &[];
    }
    prefetch_short(members.as_ptr(), TINY * F);
    let (start, end) = dispatch(RecodeFew { members, out });
    &out[start..end]
}

/// The kernel of [`recode_few`]. It returns the start and the end, in `out`, of the members that
/// fit in the new width. With vectors it always converts [`TINY`] lanes, so that it has no branch
/// on the length or on the values.
struct RecodeFew<'a, 'b, const F: usize, const T: usize> {
    members: &'a [Member<F>],
    out: &'a mut Buffer<'b, T>,
}

impl<const F: usize, const T: usize> Kernel for RecodeFew<'_, '_, F, T> {
    type Output = (usize, usize);
    const USES_AVX512: bool = false;

    #[inline(always)]
    fn run<C: Cpu>(self) -> (usize, usize) {
        let Self { members, out } = self;
        let (lanes, zero) = (C::Vector::<F>::LANES, Member::wrap(0));
        if lanes == 1 {
            members
                .iter()
                .filter_map(|member| Member::exact(member.get()))
                .for_each(|member| out.push(member));
            return (0, out.len());
        }
        let (mut padded, mut start, mut end) = ([zero; TINY], 0, members.len());
        for at in (0..TINY).step_by(lanes) {
            let vector = C::Vector::<F>::load_padded(&members[members.len().min(at)..], zero);
            // SAFETY: the slice has room for a vector.
            unsafe { vector.store(padded[at..][..lanes].as_mut_ptr()) };
            if F > T {
                start += vector.count_less(Vector::splat(Member::wrap(Member::<T>::MIN)));
                end -= C::Vector::<F>::splat(Member::wrap(Member::<T>::MAX)).count_less(vector);
            }
        }
        // SAFETY: both pointers are valid for `TINY` members, and `block` writes them all.
        unsafe {
            block::<F, T, TINY>(padded.as_ptr(), out.room_for(TINY));
            out.advance(TINY);
        }
        (start, end)
    }
}

enum Recode<'a, 'b, const F: usize, const T: usize> {
    /// Just enough bytes for the members in the wider of the two widths.
    InPlace(&'a mut [u8]),
    Append(&'a [Member<F>], &'a mut Buffer<'b, T>),
}

/// The number of members that are converted at once. The compiler turns the conversion of a block
/// into the back end's vector instructions.
const BLOCK: usize = 16;

impl<const F: usize, const T: usize> Kernel for Recode<'_, '_, F, T> {
    type Output = ();

    /// Widens from the back and narrows from the front, so that a conversion in place overwrites no
    /// member before reading it.
    #[inline(always)]
    fn run<C: Cpu>(mut self) {
        let (from, to, len) = match &mut self {
            Self::InPlace(bytes) => {
                let (len, start) = (bytes.len() / F.max(T), bytes.as_mut_ptr());
                (start.cast_const().cast(), start.cast(), len)
            }
            Self::Append(members, out) => {
                (members.as_ptr(), out.room_for(members.len()), members.len())
            }
        };
        let mut left = len;
        while left > 0 {
            let step = if left >= BLOCK { BLOCK } else { 1 };
            let at = if T > F { left - step } else { len - left };
            // SAFETY: both pointers are valid for `len` members, and `at + step` is at most `len`.
            unsafe {
                let (from, to) = (from.add(at), to.add(at));
                if step == BLOCK {
                    block::<F, T, BLOCK>(from, to)
                } else {
                    block::<F, T, 1>(from, to)
                }
            }
            left -= step;
        }
        if let Self::Append(_, out) = self {
            // SAFETY: the loop wrote that many members.
            unsafe { out.advance(len) };
        }
    }
}

/// Converts `N` members. It reads all of them before it writes any, so the two ranges may overlap.
///
/// # Safety
/// Both pointers are valid for `N` members.
#[inline(always)]
unsafe fn block<const F: usize, const T: usize, const N: usize>(
    from: *const Member<F>,
    to: *mut Member<T>,
) {
    let mut new = [Member::<T>::wrap(0); N];
    // SAFETY: the caller vouches for both.
    unsafe {
        for (i, member) in new.iter_mut().enumerate() {
            *member = Member::wrap(from.add(i).read().get());
        }
        to.cast::<[Member<T>; N]>().write(new);
    }
}
