//! One stored integer, and the three widths it comes in.
#![forbid(unsafe_code)]

use core::cmp::Ordering;

/// How many bytes each member of a set takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u32)]
pub enum Width {
    /// Two bytes.
    I16 = 2,
    /// Four bytes.
    I32 = 4,
    /// Eight bytes.
    I64 = 8,
}

impl Width {
    /// Returns the narrowest width that holds `value`.
    #[inline]
    pub fn of(value: i64) -> Self {
        if i16::try_from(value).is_ok() {
            Self::I16
        } else if i32::try_from(value).is_ok() {
            Self::I32
        } else {
            Self::I64
        }
    }

    /// Returns 2, 4 or 8, which is the value of a blob's `encoding` field.
    #[inline]
    pub const fn bytes(self) -> usize {
        self as usize
    }
}

/// Evaluates `$body` with the constant `$W` set to the size in bytes of `$width`, a [`Width`] that
/// is known only at run time. This is the only way from a run-time width to the code that is
/// generic over the width.
macro_rules! by_width {
    ($width:expr, $W:ident => $body:expr) => {
        match $width {
            $crate::Width::I16 => {
                const $W: usize = 2;
                $body
            }
            $crate::Width::I32 => {
                const $W: usize = 4;
                $body
            }
            $crate::Width::I64 => {
                const $W: usize = 8;
                $body
            }
        }
    };
}
pub(crate) use by_width;

/// A member as a blob stores it: `W` bytes, signed, little-endian, at any address.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(test, derive(Debug))]
#[repr(transparent)]
pub(crate) struct Member<const W: usize>([u8; W]);

impl<const W: usize> Member<W> {
    const SPARE_BITS: usize = 64 - 8 * W;
    pub const MIN: i64 = i64::MIN >> Self::SPARE_BITS;
    pub const MAX: i64 = i64::MAX >> Self::SPARE_BITS;

    /// Keeps the low `W` bytes of `value`.
    #[inline(always)]
    pub fn wrap(value: i64) -> Self {
        let mut bytes = [0; W];
        bytes.copy_from_slice(&value.to_le_bytes()[..W]);
        Self(bytes)
    }

    /// Converts `value` to a member, or returns `None` if it does not fit in `W` bytes.
    #[inline(always)]
    pub fn exact(value: i64) -> Option<Self> {
        let member = Self::wrap(value);
        (member.get() == value).then_some(member)
    }

    #[inline(always)]
    pub fn get(self) -> i64 {
        let mut bytes = [0; 8];
        bytes[..W].copy_from_slice(&self.0);
        i64::from_le_bytes(bytes) << Self::SPARE_BITS >> Self::SPARE_BITS
    }
}

impl<const W: usize> Ord for Member<W> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        // Compare in the members' own width, so that one instruction can both load and compare.
        match W {
            2 => (self.get() as i16).cmp(&(other.get() as i16)),
            4 => (self.get() as i32).cmp(&(other.get() as i32)),
            _ => self.get().cmp(&other.get()),
        }
    }
}

impl<const W: usize> PartialOrd for Member<W> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
