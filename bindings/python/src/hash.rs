//! CPython's hashes of an `int` and of a `frozenset` of them, without making the objects.
#![forbid(unsafe_code)]

use intset::IntSetView;

/// `sys.hash_info.modulus`.
const MODULUS: u64 = if usize::BITS == 64 { (1 << 61) - 1 } else { (1 << 31) - 1 };

pub fn of_int(value: i64) -> isize {
    let size = (value.unsigned_abs() % MODULUS) as isize;
    match if value < 0 { -size } else { size } {
        -1 => -2,
        hash => hash,
    }
}

/// The 64-bit integers that have this hash. Where hashes have 32 bits, only the few nearest zero.
pub fn ints_with(hash: isize) -> impl Iterator<Item = i64> {
    let candidates = (-4..=4).map(move |turns| hash as i128 + turns * i128::from(MODULUS));
    candidates
        .flat_map(|value| [value, value + 1])
        .filter_map(|value| i64::try_from(value).ok())
        .filter(move |&value| of_int(value) == hash)
}

pub fn of_set(set: &IntSetView) -> isize {
    let spread = |hash: usize| (hash ^ 89_869_747 ^ hash << 16).wrapping_mul(3_644_798_167);
    let members = set.iter().fold(0, |all, member| all ^ spread(of_int(member) as usize));
    let sized = members ^ (set.len() + 1).wrapping_mul(1_927_868_237);
    let mixed = sized ^ sized >> 11 ^ sized >> 25;
    match mixed.wrapping_mul(69_069).wrapping_add(907_133_923) as isize {
        -1 => 590_923_713,
        hash => hash,
    }
}
