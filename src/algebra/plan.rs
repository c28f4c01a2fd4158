//! The order in which the other sets filter a piece of the source.
//!
//! The first guess is by length: the sets that a member must be in, shortest first, and then those
//! that it must not be in, longest first. From then on, a set moves forward when it removes more
//! for its cost than the set before it.
//!
//! Many calls end after a set or two, so the sets are ranked only as they are needed. Nothing is
//! allocated, so only [`PLANNED`] sets have a place in the order. The rest follow as they were
//! given, and each can earn a place.

use core::mem::MaybeUninit;

use crate::IntSetView;
use crate::blob::List;
use crate::kernel::method;

const PLANNED: usize = 16;

/// How many sets one pass over the lengths adds to the plan.
const RANKED_AT_ONCE: usize = 4;

/// Bits for a set's place in the list, in a rank. Sets beyond those places are never ranked.
const PLACE_BITS: u32 = 30;

/// The place of the set with the fewest members. Addresses settle a tie, so that the order of the
/// list does not.
#[inline]
pub(super) fn shortest<S: AsRef<IntSetView>>(sets: &[S]) -> Option<usize> {
    let key = |set: &IntSetView| {
        (set.len() as u64) << 32 | u64::from(set.as_bytes().as_ptr().addr() as u32)
    };
    (0..sets.len()).min_by_key(|&place| key(sets[place].as_ref()))
}

/// A list of any kind of set, so that the filter is compiled only once.
pub(super) trait Sets {
    fn len(&self) -> usize;
    fn nth(&self, n: usize) -> &IntSetView;

    /// The lowest ranks from `lowest` up, in order, and then junk if the sets run out. The first
    /// `required` sets are those that a member must be in.
    ///
    /// A rank is the first guess as one number, so that ranking needs no branch. Its top bits hold
    /// the kind of set and its length, and its low bits the set's place.
    fn next_ranks(&self, required: usize, lowest: u64) -> [u64; RANKED_AT_ONCE] {
        let mut best = [u64::MAX; _];
        let mut offer = |guess: u64, place: usize| {
            // A rank below `lowest` wraps, and so sorts after all the others.
            let mut above = (guess << PLACE_BITS | place as u64).wrapping_sub(lowest);
            for slot in &mut best {
                (*slot, above) = (above.min(*slot), above.max(*slot));
            }
        };
        let count = self.len().min(1 << PLACE_BITS);
        for place in 0..required.min(count) {
            offer(self.nth(place).len() as u64, place);
        }
        for place in required..count {
            offer((2 << u32::BITS) - 1 - self.nth(place).len() as u64, place);
        }
        best.map(|above| above.wrapping_add(lowest))
    }
}

impl<S: AsRef<IntSetView>> Sets for &[S] {
    fn len(&self) -> usize {
        <[S]>::len(self)
    }

    fn nth(&self, n: usize) -> &IntSetView {
        self[n].as_ref()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The set's place in the list.
    place: usize,
    /// What [`method::worth`] said of its last turn.
    worth: u32,
}

pub(super) struct Plan<'a> {
    sets: &'a dyn Sets,
    count: usize,
    source: usize,
    required: usize,
    steps: List<'a, Step>,
    /// The sets below this rank have been given a step.
    next_rank: u64,
    /// Counts the steps that this piece has had, and then the places in the list.
    turn: usize,
}

impl<'a> Plan<'a> {
    /// For all of `sets` but the `source`. A member must be in the first `required` of them.
    #[inline(always)]
    pub fn new(
        sets: &'a dyn Sets,
        source: usize,
        required: usize,
        storage: &'a mut [MaybeUninit<Step>; PLANNED],
    ) -> Self {
        Self {
            sets,
            count: sets.len(),
            source,
            required,
            steps: List::within(storage),
            next_rank: 0,
            turn: 0,
        }
    }

    /// Begins a new piece, and returns the place of the first set to filter it.
    #[inline(always)]
    pub fn first(&mut self) -> Option<usize> {
        self.turn = 0;
        self.next()
    }

    /// The place of the next set to filter the piece. Each set comes at least once.
    #[inline(always)]
    pub fn next(&mut self) -> Option<usize> {
        self.turn += 1;
        match self.steps.get(self.turn - 1) {
            Some(step) => Some(step.place),
            None if self.steps.len() + 1 == self.count => None,
            None => self.next_without_step(),
        }
    }

    #[inline(never)]
    fn next_without_step(&mut self) -> Option<usize> {
        let (sets, planned) = (self.count, self.steps.len());
        if sets == 2 {
            self.steps.push(Step { place: 1 - self.source, worth: 0 });
            return Some(1 - self.source);
        }
        if planned < PLANNED {
            for rank in self.sets.next_ranks(self.required, self.next_rank) {
                let place = (rank % (1 << PLACE_BITS)) as usize;
                if place != self.source && self.steps.len() < PLANNED.min(sets - 1) {
                    self.steps.push(Step { place, worth: 0 });
                    self.next_rank = rank + 1;
                }
            }
            return Some(self.steps[planned].place);
        }
        let has_step = |place| place == self.source || self.steps.iter().any(|s| s.place == place);
        let place = (self.turn - 1 - PLANNED..sets).find(|&place| !has_step(place))?;
        self.turn = PLANNED + place + 1;
        Some(place)
    }

    /// Records how the latest step went, and moves it forward if it has earned that. The sets that
    /// it passes have had their turn already. A set with no step takes that of the last set.
    #[inline(always)]
    pub fn learn(&mut self, place: usize, worth: u32) {
        let mut at = self.turn.min(PLANNED + 1) - 1;
        while at > 0 && method::overtakes(worth, self.steps[at - 1].worth) {
            if at < PLANNED {
                self.steps[at] = self.steps[at - 1];
            }
            at -= 1;
        }
        if at < PLANNED {
            self.steps[at] = Step { place, worth };
        }
    }
}
