//! Copies of the members: as text or as another set, and their size.

use std::io::Write;

use crate::prelude::*;

/// The longest member in decimal, with the separator before it and the brackets after it.
const ROOM: usize = ", -9223372036854775808})".len();

fn describe(name: &[u8], set: &IntSetView) -> Result<Vec<u8>, Error> {
    let mut text = with_capacity(name.len() + 2 * ROOM)?;
    text.extend(name.iter().chain(b"("));
    for (position, member) in set.iter().enumerate() {
        text.try_reserve(ROOM).map_err(|_| Error::NoMemory)?;
        text.extend_from_slice(if position == 0 { b"{" } else { b", " });
        write!(text, "{member}").map_err(|_| Error::NoMemory)?;
    }
    text.extend_from_slice(if set.is_empty() { b")" } else { b"})" });
    Ok(text)
}

pub extern "C" fn repr(set: Lent<Set>) -> Option<Object> {
    let (py, name) = (set.py(), set.object().class().attribute(c"__name__").ok()?);
    let name = name.bytes().ok()?;
    py.str(&py.deliver(set.scan(py, |set| describe(name, set)).map_err(Failure::from))?).ok()
}

pub fn size(set: &Set, (): ()) -> Result<usize> {
    let object = set.object().class().attribute(c"__basicsize__")?.index()? as usize;
    Ok(object + set.read(|set| set.as_bytes().len()))
}

pub fn copy(set: &Set, (): ()) -> Result<Object> {
    set.wrap(set.scan(set.py(), IntSetView::try_to_owned)?)
}

/// A plain frozen set can stand for a copy of itself.
pub fn copy_frozen(set: &Set, (): ()) -> Result<Object> {
    if set.data().of_subclass { copy(set, ()) } else { Ok(set.object().clone()) }
}
