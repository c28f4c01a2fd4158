//! Sequences of calls, against `BTreeSet`.
#![no_main]

use std::collections::BTreeSet;

use arbitrary::Arbitrary;
use intset::{Backend, IntSet, Query, Width};
use intset_fuzz::{Value, Values, blob};

#[derive(Arbitrary, Debug)]
enum Call {
    Insert(Value),
    Remove(Value),
    Search(Value),
    InsertMany(Values),
    RemoveMany(Values),
    RemoveRange(Value, Value),
    Pop(u8, u64),
    Compact,
    Combine(u8, Values),
    /// The set, the groups and the sets to exclude, the size of the page, and whether it descends.
    Select(Vec<Vec<Values>>, Vec<Values>, u16, bool),
    SwitchBackend(u8),
}

fn narrowest<'a>(values: impl IntoIterator<Item = &'a i64>) -> Width {
    values.into_iter().map(|&value| Width::of(value)).max().unwrap_or(Width::I16)
}

libfuzzer_sys::fuzz_target!(|calls: Vec<Call>| {
    let backends: Vec<Backend> = Backend::supported().collect();
    assert!(backends[0].activate());
    let (mut set, mut model, mut width) = (IntSet::new(), BTreeSet::new(), Width::I16);
    for call in calls.into_iter().take(12) {
        let before = model.len();
        match call {
            Call::Insert(value) => assert_eq!(set.insert(value.get()), model.insert(value.get())),
            Call::Remove(value) => assert_eq!(set.remove(value.get()), model.remove(&value.get())),
            Call::Search(value) => {
                let (value, rank) = (value.get(), model.range(..value.get()).count());
                assert_eq!(
                    set.search(value),
                    if model.contains(&value) { Ok(rank) } else { Err(rank) }
                );
                assert_eq!(set.contains(value), model.contains(&value));
            }
            Call::InsertMany(values) => {
                model.extend(values.get());
                assert_eq!(set.insert_many(&values.get()), Ok(model.len() - before));
            }
            Call::RemoveMany(values) => {
                let removed = values.get().iter().filter(|value| model.remove(value)).count();
                assert_eq!(set.remove_many(&values.get()), Ok(removed));
            }
            Call::RemoveRange(min, max) => {
                model.retain(|member| !(min.get()..=max.get()).contains(member));
                assert_eq!(set.remove_range(min.get()..=max.get()), before - model.len());
            }
            Call::Pop(count, mut seed) => {
                let mut drawn = vec![0; before.min(count.into())];
                assert_eq!(set.pop(&mut seed, &mut drawn), Ok(drawn.len()));
                assert!(drawn.iter().all(|value| model.remove(value)));
            }
            Call::Compact => {
                set.compact();
                width = Width::I16;
            }
            Call::Combine(operation, values) => {
                let (other, other_model) =
                    (IntSet::from_iter(values.get()), BTreeSet::from_iter(values.get()));
                (set, model) = match operation % 4 {
                    0 => (&set & &other, &model & &other_model),
                    1 => (&set | &other, &model | &other_model),
                    2 => (&set - &other, &model - &other_model),
                    _ => (&set ^ &other, &model ^ &other_model),
                };
                width = Width::I16;
            }
            Call::Select(groups, none, room, descending) => {
                let sets = |lists: &Vec<Values>| {
                    Vec::from_iter(lists.iter().take(20).map(|values| IntSet::from(values.get())))
                };
                let (groups, none) = (Vec::from_iter(groups.iter().take(3).map(sets)), sets(&none));
                let has = |sets: &Vec<IntSet>, member| sets.iter().any(|set| set.contains(member));
                let mut expected = Vec::from_iter(model.iter().copied());
                expected
                    .retain(|&member| groups.iter().all(|g| has(g, member)) && !has(&none, member));
                if descending {
                    expected.reverse();
                }
                expected.truncate(room.into());
                let query = Query { all: std::slice::from_ref(&set), none: &none, descending };
                let (groups, mut page) =
                    (Vec::from_iter(groups.iter().map(Vec::as_slice)), vec![0; room.into()]);
                let written = query.select_any(&groups, .., &mut page).unwrap();
                assert_eq!(page[..written], expected);
            }
            Call::SwitchBackend(i) => assert!(backends[usize::from(i) % backends.len()].activate()),
        }
        width = width.max(narrowest(model.first().into_iter().chain(model.last())));
        assert_eq!(set.as_bytes(), &*blob(width.bytes(), &Vec::from_iter(model.iter().copied())));
    }
});
