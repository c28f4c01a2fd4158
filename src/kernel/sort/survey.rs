//! Finds, in one pass, the width that some values need and whether they are already in order.
#![forbid(unsafe_code)]

use crate::Width;
use crate::kernel::cpu::{Cpu, Kernel, dispatch};

/// The width and the order of a slice of values.
#[derive(Clone, Copy)]
pub(crate) struct Survey {
    /// The narrowest width that holds them all.
    pub width: Width,
    /// Whether any value is less than the one before it.
    pub(in crate::kernel) falls: bool,
    /// Whether any value is greater than the one before it.
    pub(in crate::kernel) rises: bool,
    /// Whether any value equals the one before it.
    pub(in crate::kernel) repeats: bool,
}

impl Survey {
    pub fn of(values: &[i64]) -> Self {
        dispatch(TakeSurvey(values))
    }
}

struct TakeSurvey<'a>(&'a [i64]);

impl Kernel for TakeSurvey<'_> {
    type Output = Survey;

    #[inline(always)]
    fn run<C: Cpu>(self) -> Survey {
        let values = self.0;
        // A negative value needs the same width as its complement.
        let magnitude = |value: i64| value ^ (value >> 63);
        let mut bits = values.first().copied().map_or(0, magnitude);
        let (mut falls, mut repeats) = (0, 0);
        for (&before, &value) in values.iter().zip(values.get(1..).unwrap_or_default()) {
            bits |= magnitude(value);
            falls += u64::from(value < before);
            repeats += u64::from(value == before);
        }
        let rises = falls + repeats + 1 < values.len() as u64;
        Survey { width: Width::of(bits), falls: falls > 0, rises, repeats: repeats > 0 }
    }
}
