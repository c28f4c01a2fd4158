//! Making a set.

use std::ffi::c_int;

use crate::input;
use crate::prelude::*;
use crate::set::instance;

type Arg = Lent<Object>;
type Keywords = Lent<Option<Object>>;

/// The `values` of `IntSet(values)`, if they are given.
fn values_in(name: &str, arguments: &Object, keywords: Option<&Object>) -> Result<Option<Object>> {
    let wrong = |what| arguments.py().raise(Exception::Type, format_args!("{name}() takes {what}"));
    if keywords.map_or(Ok(false), Object::is_truthy)? {
        return Err(wrong("no keyword arguments"));
    }
    if arguments.tuple_item(1).is_some() {
        return Err(wrong("at most one argument"));
    }
    Ok(arguments.tuple_item(0))
}

/// This leaves the arguments to `__init__`.
pub extern "C" fn new_mutable(class: Arg, _: Arg, _: Keywords) -> Option<Object> {
    class.py().deliver(instance(&class, None))
}

pub extern "C" fn init(set: Lent<Set>, arguments: Arg, keywords: Keywords) -> c_int {
    let fill = || {
        let values = values_in("IntSet", &arguments, keywords.as_ref())?;
        let members = values.as_ref().map(input::stored).transpose()?;
        set.py().check_signals().map(|()| set.replace(members))
    };
    set.py().deliver(fill()).map_or(-1, |()| 0)
}

pub extern "C" fn new_frozen(class: Arg, arguments: Arg, keywords: Keywords) -> Option<Object> {
    let py = arguments.py();
    let make = || {
        // As with `frozenset`, keywords are left for a subclass's own `__init__`.
        let init = |class: &Object| class.attribute(c"__init__");
        let left = keywords.is_some() && !init(&class)?.is(&init(&py.class(Builtin::Object))?);
        let values = values_in("FrozenIntSet", &arguments, keywords.as_ref().filter(|_| !left))?;
        let is_plain = |values| Set::cast(values).is_some_and(|set| !set.data().of_subclass);
        match values.as_ref() {
            Some(same) if same.class_ptr().cast() == class.as_ptr() && is_plain(same) => {
                Ok(same.clone())
            }
            values => instance(&class, values.map(input::stored).transpose()?),
        }
    };
    py.deliver(make())
}

pub fn from_bytes(class: &Object, data: &Object) -> Result<Object> {
    let py = data.py();
    if data.is_exactly(Builtin::Bytes) {
        let blob = data.bytes()?;
        return instance(class, Some(run(py, blob.len() / 4, || IntSet::from_bytes(blob))?));
    }
    let view = py.view(data)?;
    if !view.attribute(c"c_contiguous")?.is_truthy()? {
        let blob = py.without_collector(move || py.class(Builtin::Bytes).call([&view]))?;
        return from_bytes(class, &blob);
    }
    // The buffer could change, so the order of the members is checked in the copy.
    let set = view.copy_blob()?;
    run(py, set.len(), || IntSetView::from_bytes(set.as_bytes()).map(drop))?;
    instance(class, Some(set))
}
