//! Replaces a set's members with the result of an operation, all at once or not at all.
//!
//! Most changes are handed to the crate, which chooses between an edit in place and a new set.
//! That needs the GIL, so a long change is first tried on snapshots, while other threads run.

use super::operand::{Operand, short_pair};
use super::operation::Operation;
use super::plan::{Plan, unite};
use crate::input::Progression;
use crate::prelude::*;

pub fn assign(set: &Set, operation: Operation, others: &[Object]) -> Result<()> {
    let keeps_itself = matches!(operation, Operation::Union | Operation::Intersection);
    match (others, short_pair(set, operation, others)) {
        ([only], _) if only.is(set.object()) && keeps_itself => {}
        ([only], _) if only.is(set.object()) => set.clear(),
        (_, Some(other)) => _ = set.edit_with(other, |a, b| edit(a, operation, &[b], &[], true))?,
        _ => apply(set, operation, &mut Operand::all(set, operation, others)?, || Ok(()))?,
    }
    Ok(())
}

/// Returns how many members were new.
pub fn add_range(set: &Set, range: Progression) -> Result<Object> {
    let fresh = || range.len() - set.read(|set| range.count_in(set)) as u128;
    apply(set, Operation::Union, &mut [Operand::Range(range)], || set.py().int(fresh() as i64))
}

/// `result` is called just before the set changes, so that its failure changes nothing either.
fn apply<T>(
    set: &Set,
    operation: Operation,
    operands: &mut [Operand],
    result: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let py = set.py();
    // Adding values never narrows a set, as in Redis. The result of set algebra is narrowest.
    let narrows = operation != Operation::Union
        || operands.iter().all(|operand| matches!(operand, Operand::Live(_)));
    let mut plan = Plan::new(set, operation, operands, true)?;
    py.check_signals()?;
    if is_long(&plan) {
        let made = plan.run(py, |plan| {
            let (old, new) = (plan.base(), plan.make()?);
            let toggled = || plan.operation == Operation::SymmetricDifference && new != *old;
            Ok((new.len() != old.len() || toggled()).then_some(new))
        });
        // Ctrl-C during the work must leave the set as it was.
        py.check_signals()?;
        // The crate takes over if there is no room for two sets, or if this one will not do.
        match made {
            Err(Failure::Library(Error::NoMemory)) => {}
            Ok(_) if !plan.is_current(set, operands) => {}
            Ok(Some(new)) if !narrows && new.width() < plan.base().width() => {}
            made => {
                let (new, result) = (made?, result()?);
                if new.is_some() {
                    set.replace(new);
                }
                return Ok(result);
            }
        }
    }
    if !plan.is_current(set, operands) {
        drop(plan);
        operands.iter_mut().try_for_each(|operand| operand.settle(set))?;
        plan = Plan::new(set, operation, operands, true)?;
    }
    // With its own snapshot gone, the set can be edited with no copy.
    plan.sets.remove(0);
    let (result, sets, ranges) = (result()?, plan.views()?, &plan.ranges);
    set.edit(|set| edit(set, operation, &sets, ranges, narrows))?;
    Ok(result)
}

/// Whether a change is worth a new set, so that other threads can run. It is not if the operands
/// are short, or if the crate would edit in place, which may leave most members where they are.
fn is_long(plan: &Plan) -> bool {
    let (base, operands) = (plan.base(), plan.total_len() - plan.base().len() as u128);
    let in_place = match (plan.operation, &plan.sets[1..], &plan.ranges[..]) {
        (Operation::Union, [], [range]) => range.is_run() && range.size() <= base.len(),
        (_, [], [range]) => range.is_run(),
        (operation, [other], []) => operation != Operation::Intersection && base.dwarfs(other),
        _ => false,
    };
    operands >= LONG as u128 && !in_place
}

/// Whether the members changed. Only one step can fail, and it is the first to change anything.
fn edit(
    set: &mut IntSet,
    operation: Operation,
    sets: &[&IntSetView],
    ranges: &[Progression],
    narrows: bool,
) -> Result<bool, Error> {
    let len = set.len();
    match (operation, sets, ranges) {
        (Operation::Union, [], [range]) if range.is_run() => range.insert_into(set)?,
        (Operation::Union, [other], []) => drop(set.insert_set(other)?),
        (Operation::Union, ..) => drop(set.insert_set(&unite(sets, ranges)?)?),
        (Operation::Difference, [other], _) => drop(set.remove_set(other)),
        (Operation::Difference, [_, ..], _) => drop(set.remove_set(&IntSet::union_of(sets)?)),
        (Operation::SymmetricDifference, [other], _) => {
            return set.toggle_set(other).map(|()| !other.is_empty());
        }
        _ => sets.iter().for_each(|other| _ = set.retain_set(other)),
    }
    if operation != Operation::Union {
        ranges.iter().for_each(|range| range.filter(set, operation == Operation::Intersection));
    }
    if narrows && set.len() != len {
        set.compact();
    }
    Ok(set.len() != len)
}
