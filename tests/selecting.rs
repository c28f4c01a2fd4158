//! Paged queries, and sets that are stored one after another, against `BTreeSet`.

mod common;

use common::*;
use intset::{Error, IntSet, IntSetView, Query};

#[test]
fn the_pages_make_up_the_result() {
    each_backend(|rng| {
        for _ in 0..300 {
            let (len, required) = (any_length(rng), rng.usize(1..4));
            let shared = model(rng, 2, len / 2);
            let (mut sets, mut result) = (Vec::new(), Model::new());
            for i in 0..required + rng.usize(..3) {
                let (width, len) = (any_width(rng), [3, len, len][rng.usize(..3)]);
                let mut model = model(rng, width, len);
                model.extend(shared.iter().filter(|_| i < required && rng.u8(..8) > 0));
                result = match i {
                    0 => model.clone(),
                    _ if i < required => &result & &model,
                    _ => &result - &model,
                };
                sets.push(set_of(width, &model));
            }
            let (all, none) = sets.split_at(required);
            let query = Query { all, none, descending: rng.bool() };
            let mut range = match rng.bool() {
                true => i64::MIN..=i64::MAX,
                false => value(rng, 8, len)..=value(rng, 8, len),
            };
            let mut expected = Vec::from_iter(result.into_iter().filter(|m| range.contains(m)));
            if query.descending {
                expected.reverse();
            }
            let mut page = vec![0; [1, 3, 50, 700][rng.usize(..4)]];
            for part in expected.chunks(page.len()) {
                assert_eq!(query.select(range.clone(), &mut page), Ok(part.len()));
                assert_eq!(page[..part.len()], *part);
                let last = part[part.len() - 1];
                range = match query.descending {
                    true => last.checked_sub(1).map(|max| *range.start()..=max),
                    false => last.checked_add(1).map(|min| min..=*range.end()),
                }
                .unwrap_or(core::ops::RangeInclusive::new(1, 0));
            }
            assert_eq!(query.select(range, &mut page), Ok(0));
        }
    });
}

#[test]
fn a_query_needs_a_set_and_takes_any_range() {
    let sets = [IntSet::from([i64::MIN, 0, i64::MAX])];
    let (query, mut page) = (Query { all: &sets, none: &[], descending: false }, [7; 3]);
    assert_eq!(Query { all: &[], ..query }.select(.., &mut page), Err(Error::Argument));
    assert_eq!(query.select(..i64::MIN, &mut page), Ok(0));
    assert_eq!(query.select(.., &mut []), Ok(0));
    assert_eq!((query.select(0..i64::MAX, &mut page), page), (Ok(1), [0, 7, 7]));
}

#[test]
fn a_prefix_is_checked_as_a_whole_blob_is() {
    let (first, unsorted) = (blob(4, [1, 2]), blob(2, [2, 1]));
    let file = [&first[..], &unsorted, &[9]].concat();
    let (set, rest) = IntSetView::from_prefix(&file).unwrap();
    assert_eq!((set.as_bytes(), rest.len()), (&first[..], unsorted.len() + 1));
    assert_eq!(IntSetView::from_prefix(rest).unwrap_err(), Error::Order);
    assert_eq!(IntSetView::from_prefix_shallow(rest).unwrap().1, [9]);
    for size in 0..first.len() {
        assert_eq!(IntSetView::from_prefix(&file[..size]).unwrap_err(), Error::Truncated);
    }
}

/// Scattered members or runs, in a part of `0..ids`, and sometimes a far member that widens the set.
fn tag(rng: &mut fastrand::Rng, ids: i64, percent: u32) -> Model {
    let (run, start) = ([1, 1, 40, 700][rng.usize(..4)], [0, 0, ids / 2][rng.usize(..3)]);
    let starts = Vec::from_iter((start..ids).step_by(run).filter(|_| rng.u32(..100) < percent));
    let mut tag = Model::from_iter(starts.into_iter().flat_map(|start| start..start + run as i64));
    tag.extend([i64::MIN, -70_000, i64::MAX].into_iter().filter(|_| rng.u8(..4) == 0));
    tag
}

fn as_set(model: &Model) -> IntSet {
    set_of(width_for(model.iter().copied()), model)
}

/// There are more sets than the plan has places for, and enough members for it to change.
#[test]
fn many_sets_give_the_same_result_in_any_order() {
    each_backend(|rng| {
        for (required, excluded) in [(3, 0), (1, 5), (17, 0), (1, 16), (20, 20), (1, 40)] {
            let shared = tag(rng, 6000, 10);
            let mut model = |percents: [u32; 3]| {
                let percent = percents[rng.usize(..3)];
                tag(rng, 6000, percent)
            };
            let all = Vec::from_iter((0..required).map(|_| &model([50, 95, 100]) | &shared));
            let none = Vec::from_iter((0..excluded).map(|_| &model([1, 3, 60]) - &shared));
            let stays = |member: &&i64| {
                all.iter().all(|set| set.contains(member))
                    && !none.iter().any(|set| set.contains(member))
            };
            let mut expected = Vec::from_iter(all[0].iter().filter(stays).copied());
            let [mut all, mut none] = [&all, &none].map(|m| Vec::from_iter(m.iter().map(as_set)));
            for descending in [false, true] {
                rng.shuffle(&mut all);
                rng.shuffle(&mut none);
                let (query, mut page) = (Query { all: &all, none: &none, descending }, [0; 7000]);
                let written = query.select(.., &mut page).unwrap();
                assert_eq!(page[..written], expected);
                assert_eq!(query.count_any(&[], .., 0), Ok(written as u64));
                expected.reverse();
            }
            let sets = Vec::from_iter(all.iter().chain(&none));
            let (whole, len) = match excluded {
                0 => (IntSet::intersection_of(&sets), IntSet::intersection_len(&sets, 0)),
                _ if required == 1 => {
                    (IntSet::difference_of(&sets), IntSet::difference_len(&sets, 0))
                }
                _ => continue,
            };
            assert_eq!(len, Ok(expected.len() as u64));
            assert_eq!(Vec::from(whole.unwrap()), expected);
        }
    });
}

#[test]
fn groups_select_what_their_unions_would() {
    each_backend(|rng| {
        for round in 0..60 {
            let ids = [100, 3000, 3000, 40_000][round % 4];
            let models = |rng: &mut fastrand::Rng, count: usize| {
                let percents = Vec::from_iter((0..count).map(|_| [0, 1, 10, 60][rng.usize(..4)]));
                Vec::from_iter(percents.into_iter().map(|percent| tag(rng, ids, percent)))
            };
            let sizes = Vec::from_iter((0..rng.usize(1..4)).map(|_| [1, 3, 12][rng.usize(..3)]));
            let groups = Vec::from_iter(sizes.into_iter().map(|size| models(rng, size)));
            let [all, none] = [rng.usize(..2), rng.usize(..3)].map(|count| models(rng, count));
            let range = if rng.bool() {
                i64::MIN..=i64::MAX
            } else {
                rng.i64(..ids).max(-9)..=rng.i64(0..ids)
            };
            let has = |sets: &Vec<Model>, member| sets.iter().any(|set| set.contains(&member));
            let mut expected =
                Vec::from_iter(Model::from_iter(groups[0].iter().flatten().copied()));
            expected.retain(|&m| range.contains(&m) && !has(&none, m));
            expected.retain(|&m| {
                groups.iter().all(|g| has(g, m)) && all.iter().all(|s| s.contains(&m))
            });

            let sets = |models: &Vec<Model>| Vec::from_iter(models.iter().map(as_set));
            let (all, none, groups) =
                (sets(&all), sets(&none), Vec::from_iter(groups.iter().map(sets)));
            let groups = Vec::from_iter(groups.iter().map(Vec::as_slice));
            for descending in [false, true] {
                let query = Query { all: &all, none: &none, descending };
                for room in [1, 50, expected.len() + 1] {
                    let (mut page, len) = (vec![0; room], room.min(expected.len()));
                    assert_eq!(query.select_any(&groups, range.clone(), &mut page), Ok(len));
                    assert_eq!(page[..len], expected[..len]);
                    assert_eq!(
                        query.count_any(&groups, range.clone(), room as u64),
                        Ok(len as u64)
                    );
                }
                expected.reverse();
            }
        }
    });
}

/// The last member of a piece is exactly where the estimated stretch of the excluded set ends.
#[test]
fn a_page_starts_after_the_last_excluded_member() {
    let all = [IntSet::from_iter(0..100_000)];
    for last in 0..200 {
        let (none, mut page) = ([IntSet::from_iter(-1..=last)], [0; 5]);
        let written = Query { all: &all, none: &none, descending: false }.select(.., &mut page);
        assert_eq!((written, page[0]), (Ok(5), last + 1));
    }
}
