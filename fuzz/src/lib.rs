//! Inputs for the fuzz targets. A few bytes describe many values, so the long paths are reached.

use arbitrary::Arbitrary;

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Value {
    Tiny(i8),
    Narrow(i16),
    Middle(i32),
    Wide(i64),
    /// Near the largest or the smallest value of a width.
    Edge {
        width: Width,
        negative: bool,
        offset: i8,
    },
}

impl Value {
    pub fn get(self) -> i64 {
        match self {
            Self::Tiny(value) => value.into(),
            Self::Narrow(value) => value.into(),
            Self::Middle(value) => value.into(),
            Self::Wide(value) => value,
            Self::Edge { width, negative, offset } => {
                let largest = i64::MAX >> (64 - 8 * width as u32);
                (if negative { !largest } else { largest }).wrapping_add(offset.into())
            }
        }
    }
}

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Width {
    Two = 2,
    Four = 4,
    Eight = 8,
}

#[derive(Arbitrary, Debug)]
pub enum Stretch {
    One(Value),
    Short {
        first: Value,
        step: i8,
        count: u8,
    },
    Long {
        first: Value,
        step: i8,
        count: u8,
    },
    /// Ascending with random gaps. Two of these interleave, as a merge in two streams requires.
    Scattered {
        first: i8,
        seed: u8,
        widest_gap: u8,
        count: u8,
    },
}

#[derive(Arbitrary, Debug)]
pub struct Values(Vec<Stretch>);

impl Values {
    pub fn get(&self) -> Vec<i64> {
        let expand = |stretch: &Stretch| {
            let long = |count: u8| i64::from(count).pow(2) / 12;
            let (first, step, count, mut seed, gaps) = match *stretch {
                Stretch::One(value) => (value, 0, 1, 0, 1),
                Stretch::Short { first, step, count } => (first, step, i64::from(count % 70), 0, 1),
                Stretch::Long { first, step, count } => (first, step, long(count), 0, 1),
                Stretch::Scattered { first, seed, widest_gap, count } => (
                    Value::Tiny(first),
                    1,
                    long(count),
                    u32::from(seed),
                    2 + u32::from(widest_gap % 8),
                ),
            };
            (0..count).scan(first.get(), move |next, _| {
                seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                let gap = i64::from(step) + i64::from((seed >> 16) % gaps);
                Some(std::mem::replace(next, next.wrapping_add(gap)))
            })
        };
        self.0.iter().flat_map(expand).take(6000).collect()
    }
}

/// A blob of `members` in the order given, cut to `width`, in an allocation of just its size.
pub fn blob(width: usize, members: &[i64]) -> Box<[u8]> {
    let mut bytes = [width as u32, members.len() as u32].map(u32::to_le_bytes).concat();
    members.iter().for_each(|member| bytes.extend_from_slice(&member.to_le_bytes()[..width]));
    bytes.into()
}
