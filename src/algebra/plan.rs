//! The order in which the other sets filter a piece of the source.
//!
//! The plan starts with the few sets whose lengths promise the most: the shortest that a member must
//! be in, and then the longest that it must not be in. The other sets follow in the caller's order.
//! After that, a set moves forward when it removes more members for its cost than the set before it.
//!
//! Choosing those first sets reads every length, and many calls end after a set or two. So with a
//! long list, the caller's order is tried first, until that has cost as much as choosing would.
//!
//! Nothing is allocated, so the plan holds at most [`PLANNED`] sets, each as a [`Step`]. A set's
//! *place* is its index in the caller's list.

use core::mem::MaybeUninit;

use super::thresholds;
use crate::IntSetView;
use crate::blob::List;

const PLANNED: usize = 16;

/// How many sets are chosen by their lengths.
const CHOSEN: usize = 4;

/// The number of low bits of a priority that hold the set's place. A set whose place does not fit is
/// never chosen.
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

    /// Returns the places of the most promising sets but the `source`, best first. If there are too
    /// few, the remaining entries are meaningless. The first `required` sets are those that a member
    /// must be in.
    fn most_promising(&self, source: usize, required: usize) -> [usize; CHOSEN] {
        // A *priority* is one number, so that choosing needs no branch. The smallest comes first.
        // Its high bits hold whether the set is required, and its length. Its low bits hold its place.
        let mut best = [u64::MAX; _];
        for place in (0..self.len().min(1 << PLACE_BITS)).filter(|&place| place != source) {
            let len = self.nth(place).len() as u64;
            let promise = if place < required { len } else { (2 << u32::BITS) - 1 - len };
            let mut priority = promise << PLACE_BITS | place as u64;
            for slot in &mut best {
                (*slot, priority) = (priority.min(*slot), priority.max(*slot));
            }
        }
        best.map(|priority| (priority % (1 << PLACE_BITS)) as usize)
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
    /// The value of [`thresholds::worth`] for the last piece that this set filtered.
    worth: u32,
}

/// How far the current piece has come.
#[derive(Clone, Copy)]
enum Turn {
    /// There are no steps yet. The sets before this place have been tried in the caller's order.
    Trying(usize),
    /// This many steps have filtered the piece.
    Steps(usize),
    /// All the steps have filtered it, and so have the other sets before this place.
    Rest(usize),
}

pub(super) struct Plan<'a> {
    sets: &'a dyn Sets,
    count: usize,
    source: usize,
    required: usize,
    steps: List<'a, Step>,
    /// Bit `place % 64` is set for every step, so that most sets need no search of the steps.
    places: u64,
    /// How many more lengths could be read in the time that trying the caller's order may take.
    credit: usize,
    turn: Turn,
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
        let (count, steps) = (sets.len(), List::within(storage));
        Self {
            sets,
            count,
            source,
            required,
            steps,
            places: 0,
            credit: thresholds::lengths_to_gamble(count),
            turn: Turn::Steps(0),
        }
    }

    /// Begins a new piece of `len` members, and returns the place of the first set to filter it.
    #[inline(never)]
    pub fn first(&mut self, len: usize) -> Option<usize> {
        self.turn = if self.steps.is_empty() { Turn::Trying(0) } else { Turn::Steps(0) };
        self.next(len)
    }

    /// Returns the place of the next set to filter the piece, which now has `len` members. Each set
    /// comes at least once.
    #[inline(always)]
    pub fn next(&mut self, len: usize) -> Option<usize> {
        match self.turn {
            Turn::Steps(done) if done < self.steps.len() => {
                self.turn = Turn::Steps(done + 1);
                Some(self.steps[done].place)
            }
            _ if self.steps.len() + 1 == self.count => None,
            Turn::Trying(place) => Some(self.try_or_choose(place, len)),
            Turn::Steps(_) => self.next_without_step(0),
            Turn::Rest(place) => self.next_without_step(place),
        }
    }

    #[inline(never)]
    fn try_or_choose(&mut self, place: usize, len: usize) -> usize {
        // The credit runs out long before the list does.
        if let Some(credit) = self.credit.checked_sub(thresholds::lengths_per_filter(len)) {
            let place = place + usize::from(place == self.source);
            (self.credit, self.turn) = (credit, Turn::Trying(place + 1));
            return place;
        }
        let places = match self.count {
            2 => [1 - self.source; _],
            _ => self.sets.most_promising(self.source, self.required),
        };
        for &place in &places[..CHOSEN.min(self.count - 1)] {
            self.steps.push(Step { place, worth: 0 });
            self.places |= 1 << (place % 64);
        }
        self.turn = Turn::Steps(1);
        places[0]
    }

    #[inline(never)]
    fn next_without_step(&mut self, start: usize) -> Option<usize> {
        let has_step = |place: usize| {
            self.places >> (place % 64) & 1 == 1
                && self.steps.iter().any(|step| step.place == place)
        };
        let place = (start..self.count).find(|&place| place != self.source && !has_step(place))?;
        self.turn = Turn::Rest(place + 1);
        Some(place)
    }

    /// Records the `worth` of the set that has just filtered the piece, and moves that set ahead of
    /// the steps that it beats. Those steps have already filtered this piece, so none is skipped.
    /// A set without a step gets one if it removed anything. In a full plan it must beat the last
    /// step, which then drops out.
    #[inline(never)]
    pub fn learn(&mut self, place: usize, worth: u32) {
        match self.turn {
            Turn::Steps(done) => self.promote(done - 1, Step { place, worth }),
            Turn::Rest(_) if worth > 0 => self.add(Step { place, worth }),
            _ => {}
        }
    }

    #[inline(never)]
    fn add(&mut self, step: Step) {
        if self.steps.len() < PLANNED {
            self.steps.push(step);
        } else if !thresholds::overtakes(step.worth, self.steps[PLANNED - 1].worth) {
            return;
        }
        self.places |= 1 << (step.place % 64);
        self.promote(self.steps.len() - 1, step);
    }

    /// Puts `step` in place of the step at index `at`, or further forward.
    #[inline(never)]
    fn promote(&mut self, mut at: usize, step: Step) {
        while at > 0 && thresholds::overtakes(step.worth, self.steps[at - 1].worth) {
            self.steps[at] = self.steps[at - 1];
            at -= 1;
        }
        self.steps[at] = step;
    }
}
