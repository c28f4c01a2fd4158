//! Tables of methods, and matching a call's arguments to a method's parameters.

use std::ffi::c_int;
use std::slice;

use pyo3_ffi::{self as ffi, PyMethodDef, PyObject};

use super::error::{Exception, Result};
use super::object::{Lent, Object, lend};
use super::thread::Python;

/// Makes a table for `tp_methods`. Each entry is a signature as Python shows it, a function of the
/// receiver and its [`Arguments`], and a docstring.
macro_rules! methods {
    ($(for $Receiver:ty, $flags:path {$(
        $name:ident($($word:tt $($rest:ident)? $(= $default:tt)?),*) = $function:expr, $doc:literal;
    )+})+) => {
        &[$($({
            use $crate::py::{IntoObject, method::{Call, Method, define}};
            struct This;
            impl Method for This {
                type Receiver = $Receiver;
                const NAME: &str = concat!(stringify!($name), "\0");
                const PARAMETERS: &[(&str, bool)] =
                    &[$((stringify!($word), stringify!($($default)?).is_empty())),*];
                const DOC: &str = concat!(stringify!($name), "($self",
                    $(", ", stringify!($word), $(stringify!($rest),)?
                    $("=", stringify!($default),)?)* ")\n--\n\n", $doc, "\0");
                #[inline(always)]
                fn call(receiver: &$Receiver, call: Call) -> Result<Object> {
                    let py = call.py;
                    call.run(receiver, $function)?.into_object(py)
                }
            }
            define::<This>($flags)
        },)+)+ PyMethodDef::zeroed()]
    };
}
pub(crate) use methods;

pub const INSTANCE: c_int = 0;
pub const CLASS: c_int = ffi::METH_CLASS;

pub trait Method {
    /// An `Object`, or a transparent wrapper of one that the table's class vouches for.
    type Receiver;
    const NAME: &str;
    /// Each word of the signature, and whether it lacks a default.
    const PARAMETERS: &[(&str, bool)];
    const DOC: &str;
    fn call(receiver: &Self::Receiver, call: Call) -> Result<Object>;
}

pub const fn define<M: Method>(flags: c_int) -> PyMethodDef {
    PyMethodDef {
        ml_name: M::NAME.as_ptr().cast(),
        ml_meth: ffi::PyMethodDefPointer { PyCFunctionFastWithKeywords: enter::<M> },
        ml_flags: flags | ffi::METH_FASTCALL | ffi::METH_KEYWORDS,
        ml_doc: M::DOC.as_ptr().cast(),
    }
}

unsafe extern "C" fn enter<M: Method>(
    receiver: *mut PyObject,
    arguments: *const *mut PyObject,
    count: ffi::Py_ssize_t,
    keywords: *mut PyObject,
) -> *mut PyObject {
    // SAFETY: Python holds the GIL, has checked the receiver's class, and lends all these objects.
    // `keywords` is null or a tuple, and a value for each of its names follows the `count` others.
    unsafe {
        let keywords = (!keywords.is_null()).then(|| lend(keywords));
        let named = keywords.as_ref().map_or(0, |names| ffi::Py_SIZE(names.as_ptr()));
        let values = match (count + named) as usize {
            0 => &[],
            len => slice::from_raw_parts(arguments.cast(), len),
        };
        let (py, positional) = (Python::assume(), count as usize);
        let call = Call { py, method: &(M::NAME, M::PARAMETERS), values, positional, keywords };
        let result = py.deliver(M::call(&*(&raw const receiver).cast(), call));
        result.map_or(std::ptr::null_mut(), Object::into_ptr)
    }
}

pub struct Call<'a> {
    pub py: Python,
    method: &'a (&'a str, &'a [(&'a str, bool)]),
    values: &'a [Object],
    positional: usize,
    keywords: Option<Lent<Object>>,
}

impl<'a> Call<'a> {
    #[inline(always)]
    pub fn run<R, A: Arguments<'a>, T>(self, to: &R, f: impl Fn(&R, A) -> Result<T>) -> Result<T> {
        f(to, A::of(self)?)
    }

    /// The value of each parameter. Only those that have a default can lack one.
    #[inline(never)]
    fn bind<const N: usize>(self) -> Result<[Option<&'a Object>; N]> {
        let (&(name, words), mut bound) = (self.method, [None; N]);
        let wrong = |what: std::fmt::Arguments| {
            let name = name.trim_end_matches('\0');
            Err(self.py.raise(Exception::Type, format_args!("{name}() {what}")))
        };
        let parameters = || words.iter().filter(|(word, _)| *word != "*");
        let (positional, named) = self.values.split_at(self.positional);
        for (value, number) in named.iter().zip(0..) {
            let keyword = self.keywords.as_ref().expect("a value has a name").item(number)?;
            let keyword = str::from_utf8(keyword.bytes()?).unwrap_or_default();
            match parameters().position(|&(word, _)| word == keyword) {
                Some(place) if place >= positional.len() => bound[place] = Some(value),
                Some(_) => return wrong(format_args!("got multiple values for '{keyword}'")),
                None => {
                    return wrong(format_args!("got an unexpected keyword argument '{keyword}'"));
                }
            }
        }
        if positional.len() > words.iter().position(|&(word, _)| word == "*").unwrap_or(N) {
            return wrong(format_args!("got too many positional arguments"));
        }
        bound.iter_mut().zip(positional).for_each(|(place, value)| *place = Some(value));
        match parameters().zip(bound).find(|((_, required), value)| *required && value.is_none()) {
            Some(((word, _), _)) => wrong(format_args!("is missing the argument '{word}'")),
            None => Ok(bound),
        }
    }
}

/// The forms in which a function can take its arguments.
pub trait Arguments<'a>: Sized {
    fn of(call: Call<'a>) -> Result<Self>;
}

impl<'a, const N: usize> Arguments<'a> for [&'a Object; N] {
    #[inline(always)]
    fn of(call: Call<'a>) -> Result<Self> {
        match (&call.keywords, <&[Object; N]>::try_from(call.values)) {
            (None, Ok(values)) => Ok(values.each_ref()),
            _ => Ok(call.bind()?.map(|value| value.expect("it has no default"))),
        }
    }
}

impl<'a> Arguments<'a> for () {
    #[inline(always)]
    fn of(call: Call<'a>) -> Result<Self> {
        Arguments::of(call).map(|[]: [&Object; 0]| ())
    }
}

impl<'a> Arguments<'a> for &'a Object {
    #[inline(always)]
    fn of(call: Call<'a>) -> Result<Self> {
        Arguments::of(call).map(|[value]: [_; 1]| value)
    }
}

/// Some have a default. Those that are left out are `None`.
pub struct OrNone<const N: usize>(pub [Object; N]);

impl<'a, const N: usize> Arguments<'a> for OrNone<N> {
    fn of(call: Call<'a>) -> Result<Self> {
        let py = call.py;
        Ok(Self(call.bind()?.map(|value| value.map_or_else(|| py.none(), Object::clone))))
    }
}

/// `*others`. It has no keywords, so `bind` refuses any.
impl<'a> Arguments<'a> for &'a [Object] {
    #[inline(always)]
    fn of(call: Call<'a>) -> Result<Self> {
        if call.positional < call.values.len() {
            call.bind().map(|[]| &[][..])
        } else {
            Ok(call.values)
        }
    }
}
