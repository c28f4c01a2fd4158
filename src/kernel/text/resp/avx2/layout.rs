//! The layout of a bulk string, which is the same for all values with the same sign and the same
//! number of digits.
#![forbid(unsafe_code)]

/// In a pattern, marks a literal character, which is written unchanged.
pub(super) const LITERAL: u8 = 0x80;

/// In a pattern, marks a digit that comes before the last sixteen.
pub(super) const TOP: u8 = 0x10;

const MOST_DIGITS: usize = 19;

#[repr(C, align(64))]
pub(super) struct Layout {
    /// One entry for each byte of the string. An entry is either a literal, or the index of a digit
    /// among the value's last sixteen digits, counting leading zeros. An earlier digit is marked
    /// `TOP`, and has its index among the sixteen digits before those.
    pub pattern: [u8; 32],
    pub size: usize,
    /// The smallest and the largest value with this layout.
    pub min: i64,
    pub max: i64,
}

/// The layouts, indexed by the number of digits minus one, and then by whether the value is
/// negative.
static LAYOUTS: [[Layout; 2]; MOST_DIGITS] = {
    let mut table = [const { [Layout::BLANK; 2] }; _];
    let mut i = 0;
    while i < MOST_DIGITS {
        table[i] = [Layout::new(i as u8 + 1, false), Layout::new(i as u8 + 1, true)];
        i += 1;
    }
    table
};

impl Layout {
    const BLANK: Self = Self { pattern: [LITERAL; _], size: 0, min: 0, max: 0 };

    #[inline(always)]
    pub fn of(digits: usize, negative: bool) -> &'static Self {
        &LAYOUTS[digits - 1][usize::from(negative)]
    }

    const fn new(digits: u8, negative: bool) -> Self {
        let (mut layout, length) = (Self::BLANK, digits + negative as u8);
        layout.push_text(b"$");
        if length >= 10 {
            layout.push_text(&[b'0' + length / 10]);
        }
        layout.push_text(&[b'0' + length % 10, b'\r', b'\n']);
        layout.push_text(if negative { b"-" } else { b"" });
        let mut left = digits;
        while left > 0 {
            layout.push(if left > 16 { TOP | (32 - left) } else { 16 - left });
            left -= 1;
        }
        layout.push_text(b"\r\n");

        let least = 10_i64.pow(digits as u32 - 1);
        (layout.min, layout.max) = match negative {
            true => ((1 - least).saturating_mul(10).saturating_sub(9), -least),
            false if digits == 1 => (0, 9),
            false => (least, (least - 1).saturating_mul(10).saturating_add(9)),
        };
        layout
    }

    const fn push_text(&mut self, mut text: &[u8]) {
        while let [first, rest @ ..] = text {
            self.push(LITERAL | *first);
            text = rest;
        }
    }

    const fn push(&mut self, byte: u8) {
        self.pattern[self.size] = byte;
        self.size += 1;
    }
}
