//! Parses decimals. It accepts only the canonical form, the only one that a server stores as an
//! integer.
#![forbid(unsafe_code)]

use crate::blob::Slot;
use crate::kernel::cpu::portable::Portable;
use crate::kernel::cpu::{Cpu, Kernel, dispatch};

/// Parses `texts` into `values`, stops at the first text that [`parse`] refuses, and returns how
/// many it parsed.
#[inline(always)]
pub(crate) fn parse_each<'a>(
    texts: impl Iterator<Item = &'a [u8]>,
    values: &mut [Slot<i64>],
) -> usize {
    dispatch(Parse { texts, values })
}

struct Parse<'a, T> {
    texts: T,
    values: &'a mut [Slot<i64>],
}

impl<'a, T: Iterator<Item = &'a [u8]>> Parse<'_, T> {
    #[inline(always)]
    fn on<C: Cpu>(self) -> usize {
        let mut count = 0;
        for (text, value) in self.texts.zip(self.values) {
            let Some(parsed) = parse::<C>(text) else { break };
            (*value, count) = (parsed.into(), count + 1);
        }
        count
    }

    /// Parses with the portable code, eight digits per word. It is not inlined, so that the back
    /// ends without masked loads share one copy.
    #[inline(never)]
    fn by_words(self) -> usize {
        self.on::<Portable>()
    }
}

impl<'a, T: Iterator<Item = &'a [u8]>> Kernel for Parse<'_, T> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self) -> usize {
        if C::MASKS_LOADS { self.on::<C>() } else { self.by_words() }
    }
}

/// Returns the value of `text`, if printing that value gives exactly `text`. So it refuses `007`,
/// `+1`, `-0` and anything that does not fit in an `i64`, which a server keeps as strings.
#[inline(always)]
fn parse<C: Cpu>(text: &[u8]) -> Option<i64> {
    let negative = *text.first()? == b'-';
    let digits = &text[usize::from(negative)..];
    if *digits.first()? == b'0' {
        return (text.len() == 1).then_some(0);
    }
    let (magnitude, sign) = (C::number(digits)?, -i64::from(negative));
    (magnitude <= i64::MAX as u64 + u64::from(negative))
        .then_some((magnitude as i64 ^ sign).wrapping_sub(sign))
}
