//! Drawing members uniformly at random. The caller holds the generator's state, so the library has
//! no global state for it.

use crate::blob::{Buffer, KIB, Stack};
use crate::member::Member;
use crate::{Error, IntSet, IntSetView};

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// SplitMix64 (Steele, Lea and Flood), for which every state is a good seed.
struct Generator(u64);

impl Generator {
    /// Creates a generator and steps it once, so that a call that draws nothing still advances the
    /// seed.
    fn new(seed: u64) -> Self {
        let mut generator = Self(seed);
        generator.next();
        generator
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(GOLDEN_RATIO);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// Returns a uniform position below `len`, which is from 1 to `u32::MAX`. This is Lemire's
    /// method: multiply, and reject the few products that would make some positions likelier than
    /// others.
    fn position_in(&mut self, len: usize) -> usize {
        let bound = len as u32;
        loop {
            let product = (self.next() >> 32) * u64::from(bound);
            if product as u32 >= bound || product as u32 >= bound.wrapping_neg() % bound {
                return (product >> 32) as usize;
            }
        }
    }
}

impl IntSetView {
    /// Fills `values` with members drawn independently, so repeats can occur.
    ///
    /// `seed` is the generator's state: any value will do, and the call advances it. The
    /// generator is not cryptographic. Fails if draws are wanted from an empty set.
    pub fn choose(&self, seed: &mut u64, values: &mut [i64]) -> Result<(), Error> {
        self.choose_into(seed, values)
    }

    /// Implements [`choose`](Self::choose). It also accepts uninitialised arrays from C.
    pub(crate) fn choose_into(
        &self,
        seed: &mut u64,
        values: &mut [impl From<i64>],
    ) -> Result<(), Error> {
        if self.is_empty() && !values.is_empty() {
            return Err(Error::Empty);
        }
        let mut generator = Generator::new(*seed);
        values.fill_with(|| self.draw(generator.position_in(self.len())).into());
        *seed = generator.0;
        Ok(())
    }

    /// Writes distinct members to `values` in random order, until `values` is full or every member
    /// has been drawn. Returns how many it wrote. `seed` is as for [`choose`](Self::choose).
    ///
    /// ```
    /// let set: intset::IntSet = (1..=49).collect();
    /// let (mut seed, mut numbers) = (2026, [0; 6]);
    /// assert_eq!(set.sample(&mut seed, &mut numbers), Ok(6));
    /// assert_eq!(intset::IntSet::from(numbers).len(), 6);
    /// ```
    pub fn sample(&self, seed: &mut u64, values: &mut [i64]) -> Result<usize, Error> {
        self.sample_into(seed, values)
    }

    /// Implements [`sample`](Self::sample). It also accepts uninitialised arrays from C.
    pub(crate) fn sample_into(
        &self,
        seed: &mut u64,
        values: &mut [impl From<i64>],
    ) -> Result<usize, Error> {
        let count = values.len().min(self.len());
        let mut generator = Generator::new(*seed);
        if count > self.len() / 2 {
            self.sample_by_shuffle(&mut generator, &mut values[..count]);
        } else {
            self.sample_by_rejection(&mut generator, &mut values[..count])?;
        }
        *seed = generator.0;
        Ok(count)
    }

    /// Samples more than half of the set, by reservoir sampling in one pass. The reservoir is
    /// shuffled as it is filled.
    fn sample_by_shuffle(&self, generator: &mut Generator, values: &mut [impl From<i64>]) {
        for (i, member) in self.iter().enumerate() {
            let place = generator.position_in(i + 1);
            if i < values.len() {
                values[i] = member.into();
                values.swap(i, place);
            } else if place < values.len() {
                values[place] = member.into();
            }
        }
    }

    /// Samples at most half of the set, by drawing again whenever a position repeats. That takes
    /// fewer than two tries for each member on average. It is not inlined, so that its hash table
    /// is no longer on the stack when `pop` sorts the drawn members.
    #[inline(never)]
    fn sample_by_rejection(
        &self,
        generator: &mut Generator,
        values: &mut [impl From<i64>],
    ) -> Result<(), Error> {
        // A hash table of the positions drawn, at most half full. `u32::MAX` marks a free slot,
        // since it is never a position.
        let free = Member::<4>::wrap(-1);
        let slots = (2 * values.len()).next_power_of_two();
        let mut stack = Stack::<4, { 2 * KIB }>::new();
        let mut seen: Buffer<4> = stack.buffer_for(slots)?;
        (0..slots).for_each(|_| seen.push(free));
        for value in values {
            let position = loop {
                let position = generator.position_in(self.len());
                let entry = Member::wrap(position as i64);
                let hash = (position as u64).wrapping_mul(GOLDEN_RATIO) >> 32;
                let mut slot = hash as usize & (slots - 1);
                while seen[slot] != free && seen[slot] != entry {
                    slot = (slot + 1) & (slots - 1);
                }
                if seen[slot] == free {
                    seen[slot] = entry;
                    break position;
                }
            };
            *value = self.draw(position).into();
        }
        Ok(())
    }

    fn draw(&self, position: usize) -> i64 {
        self.get(position).expect("positions are drawn below the length")
    }
}

impl IntSet {
    /// Draws members as [`sample`](IntSetView::sample) does, and removes them. After an error the
    /// set and the seed are unchanged, but `values` may have been written to.
    pub fn pop(&mut self, seed: &mut u64, values: &mut [i64]) -> Result<usize, Error> {
        let mut state = *seed;
        let count = self.sample(&mut state, values)?;
        self.remove_many(&values[..count])?;
        *seed = state;
        Ok(count)
    }
}
