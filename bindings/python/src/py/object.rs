//! A reference to an object, and what can be asked of one.

use std::ffi::{CStr, c_int, c_void};
use std::mem::{ManuallyDrop, MaybeUninit, transmute};
use std::ptr::{NonNull, null_mut};
use std::slice;

use intset::IntSet;
use pyo3_ffi::{self as ffi, PyObject, PyTypeObject};

use super::error::{Exception, Failure, Result};
use super::thread::Python;

#[repr(transparent)]
pub struct Object(NonNull<PyObject>);

/// An argument of a slot: the same pointer, but the caller keeps the reference.
pub type Lent<T> = ManuallyDrop<T>;

/// An object that is known to be an iterator.
pub struct Iter(Object);

shared_objects! {
    Builtin -> *mut PyTypeObject {
        Bytes = &raw mut ffi::PyBytes_Type,
        Dict = &raw mut ffi::PyDict_Type,
        DictKeys = &raw mut ffi::PyDictKeys_Type,
        Float = &raw mut ffi::PyFloat_Type,
        FrozenSet = &raw mut ffi::PyFrozenSet_Type,
        Int = &raw mut ffi::PyLong_Type,
        List = &raw mut ffi::PyList_Type,
        MemoryView = &raw mut ffi::PyMemoryView_Type,
        Object = &raw mut ffi::PyBaseObject_Type,
        Range = &raw mut ffi::PyRange_Type,
        Set = &raw mut ffi::PySet_Type,
        Slice = &raw mut ffi::PySlice_Type,
        SlotWrapper = &raw mut ffi::PyWrapperDescr_Type,
        Str = &raw mut ffi::PyUnicode_Type,
        Tuple = &raw mut ffi::PyTuple_Type,
    }
}

/// In the order of the numbers that Python passes to `tp_richcompare`.
#[derive(Clone, Copy, PartialEq)]
#[expect(dead_code, reason = "only Python makes some of them")]
#[repr(i32)]
pub enum Comparison {
    Lt,
    Le,
    Eq,
    Ne,
    Gt,
    Ge,
}

impl Comparison {
    pub fn holds(self, a: usize, b: usize) -> bool {
        [a < b, a <= b, a == b, a != b, a > b, a >= b][self as usize]
    }
}

fn truth(answer: c_int) -> Result<bool> {
    if answer < 0 { Err(Failure::Raised) } else { Ok(answer != 0) }
}

/// # Safety
/// The GIL is held, and `pointer` is a new reference, or null with an exception.
pub unsafe fn own(pointer: *mut PyObject) -> Result<Object> {
    NonNull::new(pointer).map(Object).ok_or(Failure::Raised)
}

/// # Safety
/// The GIL is held, and `pointer` is an object that outlives the result.
pub unsafe fn lend<T>(pointer: *mut T) -> Lent<Object> {
    // SAFETY: an object is not null.
    Lent::new(Object(unsafe { NonNull::new_unchecked(pointer.cast()) }))
}

impl Python {
    calls! {
        /// An interned `str`, which is what finds an attribute quickly.
        name(self, s: &CStr) -> Result<Object> = own(ffi::PyUnicode_InternFromString(s.as_ptr()));
    }
}

impl Object {
    calls! {
        py(&self) -> Python = Python::assume();
        class_ptr(&self) -> *mut PyTypeObject = ffi::Py_TYPE(self.as_ptr());
        class(&self) -> Self = Self::clone(&lend(self.class_ptr()));
        /// A slot of the object's class, or null.
        slot(&self, slot: c_int) -> *mut c_void = ffi::PyType_GetSlot(self.class_ptr(), slot);
        /// None if it is Python's `None`.
        given(&self) -> Option<&Self> = (self.as_ptr() != ffi::Py_None()).then_some(self);
        is_a(&self, class: Builtin) -> bool =
            ffi::PyObject_TypeCheck(self.as_ptr(), class.as_ptr()) != 0;
        /// Whether Python code cannot change the object's class. Only native classes are so.
        has_immutable_class(&self) -> bool =
            ffi::PyType_GetFlags(self.class_ptr()) & ffi::Py_TPFLAGS_IMMUTABLETYPE != 0;
        is_iterator(&self) -> bool = ffi::PyIter_Check(self.as_ptr()) != 0;
        is_instance(&self, class: &Self) -> Result<bool> =
            truth(ffi::PyObject_IsInstance(self.as_ptr(), class.as_ptr()));
        is_truthy(&self) -> Result<bool> = truth(ffi::PyObject_IsTrue(self.as_ptr()));
        compare(&self, how: Comparison, other: &Self) -> Result<bool> =
            truth(ffi::PyObject_RichCompareBool(self.as_ptr(), other.as_ptr(), how as _));
        hash(&self) -> Result<isize> = self.py().unless_raised(ffi::PyObject_Hash(self.as_ptr()));
        float(&self) -> Result<f64> = self.py().unless_raised(ffi::PyFloat_AsDouble(self.as_ptr()));
        /// `operator.index(self)`, of any size.
        exact_index(&self) -> Result<Self> = own(ffi::PyNumber_Index(self.as_ptr()));
        /// `operator.index(self) % 2**64`.
        low_bits(&self) -> Result<u64> =
            self.py().unless_raised(ffi::PyLong_AsUnsignedLongLongMask(self.as_ptr()));
        item(&self, at: isize) -> Result<Self> = own(ffi::PySequence_GetItem(self.as_ptr(), at));
        get(&self, key: &Self) -> Result<Self> =
            own(ffi::PyObject_GetItem(self.as_ptr(), key.as_ptr()));
        part(&self, start: usize, stop: usize) -> Result<Self> =
            own(ffi::PySequence_GetSlice(self.as_ptr(), start as _, stop as _));
        attribute(&self, name: &CStr) -> Result<Self> =
            own(ffi::PyObject_GetAttr(self.as_ptr(), self.py().name(name)?.as_ptr()));
        /// `self[item]`, for a class in an annotation.
        alias(&self, item: &Self) -> Result<Self> =
            own(ffi::Py_GenericAlias(self.as_ptr(), item.as_ptr()));
        /// As `set` does, this and the next ignore what a subclass of `set` has overridden.
        len(&self) -> Result<usize> = match self.is_builtin_set() {
            true => ffi::PySet_Size(self.as_ptr()),
            false => ffi::PyObject_Size(self.as_ptr()),
        }.try_into().map_err(|_| Failure::Raised);
        contains(&self, item: &Self) -> Result<bool> = truth(match self.is_builtin_set() {
            true => ffi::PySet_Contains(self.as_ptr(), item.as_ptr()),
            false => ffi::PySequence_Contains(self.as_ptr(), item.as_ptr()),
        });
        /// `self + other` and the like.
        operate(&self, symbol: char, other: &Self) -> Result<Self> = own(match symbol {
            '+' => ffi::PyNumber_Add,
            '-' => ffi::PyNumber_Subtract,
            '%' => ffi::PyNumber_Remainder,
            _ => unreachable!(),
        }(self.as_ptr(), other.as_ptr()));
    }

    pub fn as_ptr(&self) -> *mut PyObject {
        self.0.as_ptr()
    }

    pub fn into_ptr(self) -> *mut PyObject {
        ManuallyDrop::new(self).as_ptr()
    }

    pub fn is(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    pub fn is_exactly(&self, class: Builtin) -> bool {
        self.class_ptr() == class.as_ptr()
    }

    pub fn is_builtin_set(&self) -> bool {
        // SAFETY: the object is live. Most classes have no `|`, which is the quicker test.
        !self.slot(ffi::Py_nb_or).is_null() && unsafe { ffi::PyAnySet_Check(self.as_ptr()) != 0 }
    }

    pub fn has_attribute(&self, name: &CStr) -> Result<bool> {
        Ok(self.py().catch(self.attribute(name), &[Exception::Attribute])?.is_some())
    }

    /// `iter(self)`. As `set` does, it ignores what a subclass of `set` has overridden.
    pub fn iter(&self) -> Result<Iter> {
        // SAFETY: `set` and `frozenset` have one `tp_iter`, which takes either.
        unsafe {
            let of_set = || ffi::PyType_GetSlot(Builtin::Set.as_ptr(), ffi::Py_tp_iter);
            let of_set =
                self.is_builtin_set().then(|| transmute::<*mut c_void, ffi::getiterfunc>(of_set()));
            own(of_set.unwrap_or(ffi::PyObject_GetIter)(self.as_ptr())).map(Iter)
        }
    }

    /// None if this is no `tuple`, or is too short.
    pub fn tuple_item(&self, place: isize) -> Option<Self> {
        // SAFETY: a tuple has its size in the header, and lends an item at any place below that.
        unsafe {
            (self.is_a(Builtin::Tuple) && (0..ffi::Py_SIZE(self.as_ptr())).contains(&place))
                .then(|| Self::clone(&lend(ffi::PyTuple_GetItem(self.as_ptr(), place))))
        }
    }

    pub fn call<const N: usize>(&self, arguments: [&Self; N]) -> Result<Self> {
        const { assert!(N <= 3) };
        let [a, b, c, end] =
            [0, 1, 2, 3].map(|n| arguments.get(n).map_or(null_mut(), |a| a.as_ptr()));
        // SAFETY: the objects are live, and the first null ends them.
        unsafe { own(ffi::PyObject_CallFunctionObjArgs(self.as_ptr(), a, b, c, end)) }
    }

    /// The value of a plain `int` that fits. This neither raises nor runs Python code.
    #[inline(always)]
    pub fn plain_int(&self) -> Option<i64> {
        self.is_exactly(Builtin::Int).then_some(())?;
        let mut overflow = MaybeUninit::uninit();
        // SAFETY: the object is live, and the call always writes `overflow`.
        unsafe {
            let number = ffi::PyLong_AsLongLongAndOverflow(self.as_ptr(), overflow.as_mut_ptr());
            (number != -1 || overflow.assume_init() == 0).then_some(number)
        }
    }

    /// `operator.index(self)`. Any integer that needs more than 64 bits becomes ±2⁶⁴.
    #[inline(always)]
    pub fn index(&self) -> Result<i128> {
        let mut overflow = 0;
        // SAFETY: the object is live.
        match unsafe { ffi::PyLong_AsLongLongAndOverflow(self.as_ptr(), &mut overflow) } {
            -1 if overflow != 0 => Ok(i128::from(overflow) << 64),
            -1 => self.py().unless_raised(-1),
            number => Ok(number.into()),
        }
    }

    /// The contents of a `bytes`, or of a `str` as UTF-8.
    pub fn bytes(&self) -> Result<&[u8]> {
        let (mut start, mut len) = (null_mut(), 0);
        // SAFETY: each call checks the type, and lends bytes that last as long as the object.
        unsafe {
            match self.is_a(Builtin::Str) {
                true => start = ffi::PyUnicode_AsUTF8AndSize(self.as_ptr(), &mut len).cast_mut(),
                false => _ = ffi::PyBytes_AsStringAndSize(self.as_ptr(), &mut start, &mut len),
            }
            let start = NonNull::new(start).ok_or(Failure::Raised)?;
            Ok(slice::from_raw_parts(start.as_ptr().cast(), len as usize))
        }
    }

    /// A copy of the blob in a contiguous `memoryview`, of which only the header has been checked.
    /// It then lets the view go.
    pub fn copy_blob(self) -> Result<IntSet> {
        assert!(self.is_exactly(Builtin::MemoryView));
        // PyO3 leaves this function out. On Windows each declaration must name its DLL.
        #[cfg_attr(
            all(windows, not(target_arch = "x86")),
            link(name = "python3", kind = "raw-dylib")
        )]
        #[cfg_attr(
            all(windows, target_arch = "x86"),
            link(name = "python3", kind = "raw-dylib", import_name_type = "undecorated")
        )]
        unsafe extern "C" {
            /// The only call for this that the stable ABI of Python 3.10 has.
            fn PyObject_AsReadBuffer(of: *mut PyObject, at: &mut *mut u8, len: &mut isize)
            -> c_int;
        }
        let (mut start, mut len) = (null_mut(), 0);
        // SAFETY: only Python code can release a view, and none runs during the copy. Another process
        // may write to an `mmap`, so no reference to the bytes is made.
        unsafe {
            truth(PyObject_AsReadBuffer(self.as_ptr(), &mut start, &mut len))?;
            Ok(IntSet::copy_shallow(start, len as usize)?)
        }
    }

    /// For a `slice` of `len` items: the first position, the step and how many it takes.
    pub fn within(&self, len: usize) -> Result<(usize, isize, usize)> {
        assert!(self.is_exactly(Builtin::Slice));
        let (mut start, mut stop, mut step) = (0, 0, 0);
        // SAFETY: it is a slice.
        unsafe {
            truth(ffi::PySlice_Unpack(self.as_ptr(), &mut start, &mut stop, &mut step))?;
            let count = ffi::PySlice_AdjustIndices(len as _, &mut start, &mut stop, step);
            Ok((start as usize, step, count as usize))
        }
    }
}

impl Iter {
    calls! {
        next(&self) -> Result<Option<Object>> = own(ffi::PyIter_Next(self.0.as_ptr()))
            .map_or_else(|_| self.0.py().unless_raised(None), |item| Ok(Some(item)));
    }
}

impl Clone for Object {
    fn clone(&self) -> Self {
        // SAFETY: the object is live, and exists only where the GIL is held.
        unsafe { ffi::Py_INCREF(self.as_ptr()) };
        Self(self.0)
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        // SAFETY: this is the last use of the reference.
        unsafe { ffi::Py_DECREF(self.as_ptr()) }
    }
}
