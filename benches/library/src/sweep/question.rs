//! One question on some sets: its true answer, and the calls that ask it with a limit and without.

use std::ptr::null_mut;

use super::shape::Call::*;
use super::shape::Shape;
use crate::data::Input;
use crate::sides::{
    Algebra, Cardinality, Group, Library, Query, Select, SelectAny as SelectAnyCall, Set, Sides,
    count, make,
};

type GetMany = unsafe extern "C" fn(Set, u32, usize, *mut i64) -> usize;

/// The functions of one build, in the order of intersection, difference, union and symmetric
/// difference.
pub struct Functions {
    makers: [Algebra; 4],
    counters: [Cardinality; 4],
    is_subset: unsafe extern "C" fn(Set, Set) -> u8,
    get_many: GetMany,
    select: Select,
    /// A baseline may be older than this function.
    pub select_any: Option<SelectAnyCall>,
}

impl Functions {
    pub unsafe fn of(library: &Library) -> Self {
        let makers = [c"intsetInter", c"intsetDiff", c"intsetUnion", c"intsetSymDiff"];
        let counters =
            [c"intsetInterCard", c"intsetDiffCard", c"intsetUnionCard", c"intsetSymDiffCard"];
        Self {
            makers: makers.map(|name| library.beyond(name)),
            counters: counters.map(|name| library.beyond(name)),
            is_subset: library.beyond(c"intsetIsSubset"),
            get_many: library.beyond(c"intsetGetMany"),
            select: library.beyond(c"intsetSelect"),
            select_any: library.has(c"intsetSelectAny").then(|| library.beyond(c"intsetSelectAny")),
        }
    }
}

pub struct Question<'a> {
    sides: &'a Sides,
    shape: &'a Shape,
    inputs: Vec<Input<'a>>,
    sets: Vec<Set>,
    groups: Vec<Group>,
    operation: usize,
    /// The size of the whole result, and the limit or the size of the page.
    pub count: u64,
    limit: u64,
    /// The member that a page ends with.
    last: i64,
}

impl<'a> Question<'a> {
    pub unsafe fn new(sides: &'a Sides, shape: &'a Shape, lists: Vec<(usize, Vec<i64>)>) -> Self {
        let inputs =
            Vec::from_iter(lists.into_iter().map(|(width, list)| Input::new(sides, width, list)));
        let sets = Vec::from_iter(inputs.iter().map(|input| input.set));
        let per_group = sets.len().div_ceil(shape.groups);
        let groups = sets.chunks(per_group).map(|sets| Group(sets.as_ptr(), sets.len())).collect();
        let operation = match shape.call {
            Inter | InterCard | SelectAll | SelectAny | CountAny => 0,
            Diff | DiffCard | IsSubset | SelectNone => 1,
            Union | UnionCard => 2,
            SymDiff | SymDiffCard => 3,
        };
        let per_group = match shape.call {
            SelectAny | CountAny => per_group,
            _ if operation < 2 => 1,
            _ => sets.len(),
        };
        let mut result = result_of(&inputs, per_group, operation);
        if shape.descending {
            result.reverse();
        }
        let count = result.len() as u64;
        let limit = shape.limit.for_count(count);
        let last = result[..count.min(limit) as usize].last().copied().unwrap_or(0);
        Self { sides, shape, inputs, sets, groups, operation, count, limit, last }
    }

    pub fn members(&self) -> usize {
        self.inputs.iter().map(|input| input.members.len()).sum()
    }

    /// Asks the question as it was drawn, and checks the answer. `page` has room for any page.
    pub unsafe fn ask(&self, with: &Functions, page: &mut [i64]) {
        let (Self { sets, limit, .. }, call) = (self, self.shape.call);
        let required = match call {
            SelectAll => sets.len(),
            SelectNone => 1,
            _ => 0,
        };
        let (all, none) = if required > 0 { sets.split_at(required) } else { (&[][..], &[][..]) };
        let (query, n) = (Query::new(all, none, self.shape.descending), *limit as usize);
        let (mut written, mut answer) = (0, 0);
        match call {
            Inter | Diff | Union | SymDiff => self.ask_for_all(with, page),
            IsSubset => assert!(((with.is_subset)(sets[0], sets[1]) == 1) == (self.count == 0)),
            InterCard | DiffCard | UnionCard | SymDiffCard => {
                assert!(
                    with.counters[self.operation](sets.as_ptr(), sets.len(), *limit, &mut answer)
                        == 0
                );
                assert!(answer == self.count.min(*limit), "{}", self.shape);
            }
            SelectAll | SelectNone | SelectAny | CountAny => {
                let values = if call == CountAny { null_mut() } else { page.as_mut_ptr() };
                let (groups, len) = (self.groups.as_ptr(), self.groups.len());
                let status = match required {
                    0 => with.select_any.unwrap()(
                        &query,
                        groups,
                        len,
                        i64::MIN,
                        i64::MAX,
                        n,
                        values,
                        &mut written,
                    ),
                    _ => (with.select)(&query, i64::MIN, i64::MAX, n, values, &mut written),
                };
                assert!(status == 0 && written as u64 == self.count.min(*limit), "{}", self.shape);
                assert!(
                    call == CountAny || written == 0 || page[written - 1] == self.last,
                    "{}",
                    self.shape
                );
            }
        }
    }

    /// Asks for the whole result or its size, and checks the answer. Groups are united first. In
    /// place of a page, as many members are read from the whole result.
    pub unsafe fn ask_for_all(&self, with: &Functions, page: &mut [i64]) {
        let (call, mut operation, mut sets) = (self.shape.call, self.operation, &self.sets[..]);
        let mut unions = vec![];
        if matches!(call, SelectAny | CountAny) && self.groups.len() == 1 {
            operation = 2;
        } else if matches!(call, SelectAny | CountAny) {
            let groups =
                self.groups.iter().map(|group| std::slice::from_raw_parts(group.0, group.1));
            unions.extend(groups.map(|sets| make(with.makers[2], sets)));
            sets = &unions;
        }
        let answer = match call {
            InterCard | DiffCard | UnionCard | SymDiffCard | IsSubset | CountAny => {
                count(with.counters[operation], sets)
            }
            _ => {
                let result = make(with.makers[operation], sets);
                if matches!(call, SelectAll | SelectNone | SelectAny) {
                    (with.get_many)(result, 0, self.limit as usize, page.as_mut_ptr());
                }
                self.sides.consume(result)
            }
        };
        unions.iter().for_each(|&set| (self.sides.free)(set));
        assert!(answer == self.count, "{}", self.shape);
    }
}

/// Computes the result without the library. The sets are dealt into groups of `per_group`.
fn result_of(inputs: &[Input], per_group: usize, operation: usize) -> Vec<i64> {
    let mut groups = inputs.chunks(per_group).map(|group| {
        let mut all = Vec::from_iter(group.iter().flat_map(|input| &input.members).copied());
        all.sort();
        let stays = |run: &&[i64]| operation != 3 || run.len() % 2 == 1;
        Vec::from_iter(all.chunk_by(|a, b| a == b).filter(stays).map(|run| run[0]))
    });
    let mut result = groups.next().unwrap();
    for group in groups {
        result.retain(|member| group.binary_search(member).is_ok() == (operation == 0));
    }
    result
}
