//! Inputs, in each contestant's own form.

use std::collections::HashSet;
use std::ops::Range;

use croaring::{Bitmap, Bitmap64};
use fastrand::Rng;

use crate::sides::{Set, Sides};

pub const WIDTHS: [usize; 3] = [2, 4, 8];

/// Up to Redis's default limit, and not only powers of two.
pub const SMALL: [usize; 12] = [4, 7, 12, 16, 25, 40, 64, 100, 160, 256, 384, 512];

/// Each of these sizes in each width that has room to spare for it.
pub fn cells(sizes: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    let all = WIDTHS.into_iter().flat_map(move |width| sizes.iter().map(move |&len| (width, len)));
    all.filter(|&(width, len)| width > 2 || len <= 20_000)
}

pub fn largest(width: usize) -> i64 {
    i64::MAX >> (64 - 8 * width)
}

/// Uniform over the width, less its two extremes.
pub fn any_value(rng: &mut Rng, width: usize) -> i64 {
    rng.i64(-largest(width)..largest(width))
}

/// `len` different values, in random order.
pub fn distinct(rng: &mut Rng, width: usize, len: usize) -> Vec<i64> {
    let mut seen = HashSet::with_capacity(len);
    std::iter::repeat_with(|| any_value(rng, width)).filter(|&v| seen.insert(v)).take(len).collect()
}

/// Each of `ids` with a chance of `share`, ascending.
pub fn scattered_ids(rng: &mut Rng, ids: Range<i64>, share: f64) -> Vec<i64> {
    let mut gap = || ((1.0 - rng.f64()).ln() / (1.0 - share).ln()) as i64;
    let first = ids.start + gap();
    std::iter::successors(Some(first), |id| Some(id + 1 + gap()))
        .take_while(|id| ids.contains(id))
        .collect()
}

/// A value moved into the unsigned range of its width, with the order kept.
pub fn unsigned(value: i64, width: usize) -> u64 {
    value.wrapping_sub(!largest(width)) as u64
}

pub fn blob(width: usize, sorted: &[i64]) -> Vec<u8> {
    let header = [width as u32, sorted.len() as u32].into_iter().flat_map(u32::to_le_bytes);
    header
        .chain(sorted.iter().flat_map(|value| value.to_le_bytes().into_iter().take(width)))
        .collect()
}

/// A set on the server's heap, with its members beside it.
pub struct Input<'a> {
    pub set: Set,
    pub width: usize,
    pub members: Vec<i64>,
    sides: &'a Sides,
}

impl<'a> Input<'a> {
    pub unsafe fn new(sides: &'a Sides, width: usize, mut members: Vec<i64>) -> Self {
        members.sort_unstable();
        Self { set: sides.copy(&blob(width, &members)), width, members, sides }
    }

    pub unsafe fn random(sides: &'a Sides, rng: &mut Rng, width: usize, len: usize) -> Self {
        Self::new(sides, width, distinct(rng, width, len))
    }

    /// A member half of the time, and otherwise any value.
    pub fn key(&self, rng: &mut Rng) -> i64 {
        if rng.bool() {
            self.members[rng.usize(..self.members.len())]
        } else {
            any_value(rng, self.width)
        }
    }

    pub fn has(&self, value: i64) -> bool {
        self.members.binary_search(&value).is_ok()
    }

    pub fn roaring(&self) -> Bitmap {
        let mut bitmap: Bitmap =
            self.members.iter().map(|&v| unsigned(v, self.width) as u32).collect();
        bitmap.run_optimize();
        bitmap
    }

    pub fn roaring64(&self) -> Bitmap64 {
        let mut bitmap: Bitmap64 = self.members.iter().map(|&v| unsigned(v, self.width)).collect();
        bitmap.run_optimize();
        bitmap
    }
}

impl Drop for Input<'_> {
    fn drop(&mut self) {
        unsafe { (self.sides.free)(self.set) }
    }
}
