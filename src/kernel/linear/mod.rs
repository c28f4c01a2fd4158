//! Kernels that make one pass over the members.
//!
//! | file | its job |
//! |---|---|
//! | `validate` | Checks that the members ascend |
//! | `recode` | Changes their width |
//! | `short_edit` | Adds a member to a short set, or removes one |
//! | `page` | Picks the next page of `intsetScan` |
//! | `byte_map` | Unites many dense sets |

mod byte_map;
#[cfg(feature = "capi")]
pub(crate) mod page;
mod recode;
mod short_edit;
mod validate;

pub(crate) use byte_map::ByteMap;
pub(crate) use recode::{append_recoded, recode_few, recode_in_place};
pub(crate) use short_edit::{insert_short, remove_short};
pub(crate) use validate::{ascends, both_ascend};
