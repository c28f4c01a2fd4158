//! How much work a query on several sets does. Each time that it turns to a set, it asks for the
//! set's view, and these tests count that.

use std::cell::Cell;

use intset::{IntSet, IntSetView, Query};

struct Counted(IntSet, Cell<usize>);

impl AsRef<IntSetView> for Counted {
    fn as_ref(&self) -> &IntSetView {
        self.1.set(self.1.get() + 1);
        &self.0
    }
}

const IDS: i64 = 400_000;

/// Choosing the source and the first sets may ask for each view this many times.
const SET_UP: usize = 20;

fn tag(has: impl Fn(i64) -> bool) -> Counted {
    Counted((0..IDS).filter(|&id| has(id)).collect(), Cell::new(0))
}

fn visits<'a>(sets: impl IntoIterator<Item = &'a Counted>) -> Vec<usize> {
    sets.into_iter().map(|set| set.1.take()).collect()
}

#[test]
fn a_full_page_or_a_reached_limit_stops_the_work() {
    let sets = [tag(|id| id % 2 == 0), tag(|id| id % 3 > 0), tag(|id| id % 7 == 0)];
    let query = Query { all: &sets[..2], none: &sets[2..], descending: true };
    assert_eq!(query.select(.., &mut [0; 50]), Ok(50));
    assert_eq!(IntSet::intersection_len(&sets, 50), Ok(50));
    assert_eq!(query.select_any(&[&sets[1..]], .., &mut [0; 50]), Ok(50));
    assert!(visits(&sets).iter().all(|&visits| visits < 2 * SET_UP));
    let all = (0..IDS).filter(|id| id % 2 == 0 && id % 3 > 0 && id % 7 > 0).count();
    assert_eq!(query.count_any(&[], .., 0), Ok(all as u64));
    assert!(visits(&sets)[1] > 5 * SET_UP);
}

#[test]
fn the_order_of_the_sets_changes_no_work() {
    // The two shortest share nothing, so no other set need be read.
    let rare = [tag(|id| id % 100 == 0), tag(|id| id % 50 == 1)];
    let common = Vec::from_iter((3..23).map(|n| tag(|id| id % n != 1)));
    for reversed in [false, true] {
        let mut sets = Vec::from_iter(rare.iter().chain(&common));
        if reversed {
            sets.reverse();
        }
        assert_eq!(IntSet::intersection_len(&sets, 0), Ok(0));
        assert!(visits(&common).iter().all(|&visits| visits <= 2));
    }
}

#[test]
fn the_longest_set_to_exclude_comes_first() {
    let (all, none) = ([tag(|id| id < 60)], [tag(|id| id == 5), tag(|id| id < 9), tag(|_| true)]);
    assert_eq!(Query { all: &all, none: &none, descending: false }.count_any(&[], .., 0), Ok(0));
    assert_eq!(visits(&none), [1, 1, 2]);
}

/// The second count is more than the plan has places for.
#[test]
fn a_set_that_removes_more_moves_forward() {
    for count in [3, 30] {
        let mut sets = Vec::from_iter((0..count).map(|n| tag(|id| id % 4 == 0 || id == 2 * n + 1)));
        sets.push(tag(|id| id % 4 > 0));
        assert_eq!(IntSet::intersection_len(&sets, 0), Ok(0));
        let mut visits = visits(&sets);
        assert!(visits.pop() > Some(5 * SET_UP));
        assert!(visits.iter().all(|&visits| visits < SET_UP), "{visits:?}");
    }
}

#[test]
fn a_gap_in_one_set_is_skipped_in_the_others() {
    let sets = [tag(|id| id % 4 == 0), tag(|id| (150_000..260_000).contains(&id)), tag(|_| true)];
    for (descending, first) in [(false, 150_000), (true, 259_996)] {
        let (query, mut page) = (Query { all: &sets, none: &[], descending }, [0; 50]);
        assert_eq!((query.select(.., &mut page), page[0]), (Ok(50), first));
        assert!(visits(&sets).iter().all(|&visits| visits < 10));
    }
}

#[test]
fn a_gap_in_one_group_is_skipped_in_the_others() {
    let far = [Counted((10 * IDS..30 * IDS).collect(), Cell::new(0))];
    let near = [Counted((0..10 * IDS + 50).collect(), Cell::new(0))];
    let (query, mut page) = (Query { all: &[], none: &[], descending: false }, [0; 50]);
    assert_eq!((query.select_any(&[&far, &near], .., &mut page), page[0]), (Ok(50), 10 * IDS));
    assert!(visits(&far)[0] < 10);
}

/// Of 400,000 posts, only the first 999 are unread.
#[test]
fn a_page_that_is_one_short_of_full_costs_no_more_than_the_whole_result() {
    let sets = [tag(|_| true), tag(|id| id >= 999)];
    let query = Query { all: &sets[..1], none: &sets[1..], descending: false };
    assert_eq!(query.count_any(&[], .., 0), Ok(999));
    let whole = visits(&sets)[1];
    assert_eq!(query.select(.., &mut [0; 1000]), Ok(999));
    assert!(visits(&sets)[1] < 2 * whole);
}

#[test]
fn a_result_that_empties_at_once_reads_each_length_once() {
    let short = |n: i64| Counted((20 * n..20 * n + 20).collect(), Cell::new(0));
    let sets = Vec::from_iter((0..400).map(short));
    assert!(IntSet::intersection_of(&sets).unwrap().is_empty());
    assert!(visits(&sets).iter().filter(|&&visits| visits > 1).count() < 5);
}
