//! Writing values as RESP bulk strings: -12 is `$3\r\n-12\r\n`.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;

use crate::blob::Slot;
use crate::kernel::cpu::{Cpu, Kernel, dispatch};

pub(crate) use portable::RESP_ROOM;

/// Writes a bulk string for each value, one after another, and returns their total size. `text`
/// must have `RESP_ROOM` bytes for each value.
pub(crate) fn write_resp(values: &[i64], text: &mut [Slot<u8>]) -> usize {
    dispatch(Write { values, text })
}

struct Write<'a> {
    values: &'a [i64],
    text: &'a mut [Slot<u8>],
}

impl Kernel for Write<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self) -> usize {
        match C::BACKEND {
            // SAFETY: either back end runs only on a CPU with AVX2, BMI1 and BMI2.
            #[cfg(target_arch = "x86_64")]
            crate::Backend::Avx512 | crate::Backend::Avx2 => unsafe {
                avx2::write(self.values, self.text)
            },
            _ => portable::write(self.values, self.text),
        }
    }
}
