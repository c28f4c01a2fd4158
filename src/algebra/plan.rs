//! The order in which the other sets filter a piece of the source.
//!
//! The initial order is by length: the sets that a member must be in, shortest first, and then
//! those that it must not be in, longest first. After that, a set moves forward when it removes
//! more members for its cost than the set before it.
//!
//! Many calls end after a set or two, so the sets are ranked only as they are needed. Nothing is
//! allocated, so the plan holds at most [`PLANNED`] sets, each as a [`Step`]. The other sets follow
//! in the caller's order, and any of them enters the plan if it does better than the last step.
//!
//! A set's *place* is its index in the caller's list.

use core::mem::MaybeUninit;

use crate::IntSetView;
use crate::blob::List;
use crate::kernel::method;

const PLANNED: usize = 16;

/// How many sets one pass over the lengths adds to the plan.
const RANKED_AT_ONCE: usize = 4;

/// The number of low bits of a rank that hold the set's place. A set whose place does not fit is
/// never ranked.
const PLACE_BITS: u32 = 30;

/// Returns the place of the set with the fewest members. A tie is broken by address, so that the
/// choice does not depend on the order of the list.
#[inline]
pub(super) fn shortest<S: AsRef<IntSetView>>(sets: &[S]) -> Option<usize> {
    let key = |set: &IntSetView| {
        (set.len() as u64) << 32 | u64::from(set.as_bytes().as_ptr().addr() as u32)
    };
    (0..sets.len()).min_by_key(|&place| key(sets[place].as_ref()))
}

/// A list of sets of any type. The filter takes it as a trait object, so that the filter is
/// compiled only once.
pub(super) trait Sets {
    fn len(&self) -> usize;
    fn nth(&self, n: usize) -> &IntSetView;

    /// Returns the smallest ranks that are at least `lowest`, in ascending order. If there are too
    /// few, the remaining entries are meaningless. The first `required` sets are those that a
    /// member must be in.
    ///
    /// A *rank* is a number that sorts the sets into the initial order, so that ranking needs no
    /// branch. Its high bits hold whether the set is required, and its length. Its low bits hold
    /// the set's place.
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
    /// The value of [`method::worth`] for the last piece that this set filtered.
    worth: u32,
}

pub(super) struct Plan<'a> {
    sets: &'a dyn Sets,
    count: usize,
    source: usize,
    required: usize,
    steps: List<'a, Step>,
    /// Every set whose rank is below this has been given a step, except for the source.
    next_rank: u64,
    /// How many steps have filtered the current piece. Once all the steps have, it is [`PLANNED`]
    /// plus the place from which to look for a set that has no step.
    turn: usize,
}

impl<'a> Plan<'a> {
    /// Creates a plan for all of `sets` but the `source`. A member must be in the first `required`
    /// sets.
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

    /// Returns the place of the next set to filter the piece. Each set comes at least once.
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

    /// Records the `worth` of the set that has just filtered the piece, and moves that set ahead of
    /// the steps that it beats. Those steps have already filtered this piece, so none is skipped.
    /// If a set without a step moves ahead, the last step drops out of the plan.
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
