//! Safe calls of ISA-L's erasure code. `isal-sys` builds and links the library, but declares only
//! its compression functions.

#![allow(unsafe_code)]

use std::{ffi::c_int, marker::PhantomData};

use isal_sys as _;
use mds_outer::Code;

type InitTables = unsafe extern "C" fn(c_int, c_int, *const u8, *mut u8);
type EncodeData =
    unsafe extern "C" fn(c_int, c_int, c_int, *const u8, *const *const u8, *const *mut u8);

/// Declares a pair of ISA-L's functions: one expands a matrix into the tables that the other reads.
macro_rules! functions {
    ($init_tables:ident, $encode_data:ident) => {{
        unsafe extern "C" {
            fn $init_tables(k: c_int, rows: c_int, matrix: *const u8, tables: *mut u8);
            fn $encode_data(
                len: c_int,
                k: c_int,
                rows: c_int,
                tables: *const u8,
                inputs: *const *const u8,
                outputs: *const *mut u8,
            );
        }
        ($init_tables, $encode_data)
    }};
}

unsafe extern "C" {
    fn gf_invert_matrix(matrix: *mut u8, inverse: *mut u8, n: c_int) -> c_int;
}

/// ISA-L's kernel for the instructions that `code` uses, so that forcing a back end holds both back
/// alike. For the other back ends, ISA-L makes its own choice.
fn counterpart(code: &Code) -> (InitTables, EncodeData) {
    match code.backend() {
        #[cfg(target_arch = "x86_64")]
        mds_outer::Backend::Avx2 => functions!(ec_init_tables_base, ec_encode_data_avx2),
        #[cfg(target_arch = "x86_64")]
        mds_outer::Backend::GfniAvx2 => functions!(ec_init_tables_gfni, ec_encode_data_avx2_gfni),
        _ => functions!(ec_init_tables, ec_encode_data),
    }
}

/// A matrix with `m` columns, expanded for ISA-L's kernels.
pub(super) struct Tables {
    m: usize,
    rows: usize,
    expanded: Vec<u8>,
    encode_data: EncodeData,
}

impl Tables {
    pub(super) fn new(code: &Code, by_row: &[u8]) -> Self {
        let (init_tables, encode_data) = counterpart(code);
        let m = code.m();
        let rows = by_row.len() / m;
        let mut expanded = vec![0; 32 * m * rows];
        // SAFETY: the matrix has `m * rows` entries, and ISA-L writes at most 32 bytes for each.
        unsafe { init_tables(m as c_int, rows as c_int, by_row.as_ptr(), expanded.as_mut_ptr()) };
        Self { m, rows, expanded, encode_data }
    }

    /// The set-up for an erasure pattern: invert the generator's rows in `have`, and keep the
    /// inverse's rows for the data packets in `want`.
    pub(super) fn decoding(code: &Code, generator: &[u8], have: &[usize], want: &[usize]) -> Self {
        let m = code.m();
        assert_eq!(have.len(), m);
        let rows_of = |matrix: &[u8], rows: &[usize]| {
            rows.iter().map(|row| &matrix[row * m..][..m]).collect::<Vec<_>>().concat()
        };
        let mut square = rows_of(generator, have);
        let mut inverse = vec![0; m * m];
        // SAFETY: both matrices have `m * m` entries.
        let status =
            unsafe { gf_invert_matrix(square.as_mut_ptr(), inverse.as_mut_ptr(), m as c_int) };
        assert_eq!(status, 0, "the matrix is singular");
        Self::new(code, &rows_of(&inverse, want))
    }

    /// Checks the buffers once, so that the timed calls pay for nothing but ISA-L.
    pub(super) fn bind<'a>(
        &'a self,
        inputs: &[&'a [u8]],
        outputs: &'a mut [&mut [u8]],
    ) -> Call<'a> {
        let packet_bytes = inputs[0].len();
        assert!(inputs.len() == self.m && inputs.iter().all(|p| p.len() == packet_bytes));
        assert!(outputs.len() == self.rows && outputs.iter().all(|p| p.len() == packet_bytes));
        assert!(c_int::try_from(packet_bytes).is_ok());
        Call {
            tables: self,
            packet_bytes,
            inputs: inputs.iter().map(|input| input.as_ptr()).collect(),
            outputs: outputs.iter_mut().map(|output| output.as_mut_ptr()).collect(),
            buffers: PhantomData,
        }
    }
}

/// Tables and the buffers that fit them.
pub(super) struct Call<'a> {
    tables: &'a Tables,
    packet_bytes: usize,
    inputs: Vec<*const u8>,
    outputs: Vec<*mut u8>,
    buffers: PhantomData<&'a mut [u8]>,
}

impl Call<'_> {
    /// Codes the packets in slices of at most `slice_bytes`.
    pub(super) fn run(&mut self, slice_bytes: usize) {
        let mut done = 0;
        loop {
            let len = slice_bytes.min(self.packet_bytes - done);
            // SAFETY: `bind` checked the counts, and every pointer has `packet_bytes - done` left.
            unsafe {
                (self.tables.encode_data)(
                    len as c_int,
                    self.tables.m as c_int,
                    self.tables.rows as c_int,
                    self.tables.expanded.as_ptr(),
                    self.inputs.as_ptr(),
                    self.outputs.as_ptr(),
                );
            }
            if done + len == self.packet_bytes {
                return self.shift(-done.cast_signed());
            }
            self.shift(len.cast_signed());
            done += len;
        }
    }

    fn shift(&mut self, bytes: isize) {
        if bytes != 0 {
            self.inputs.iter_mut().for_each(|input| *input = input.wrapping_offset(bytes));
            self.outputs.iter_mut().for_each(|output| *output = output.wrapping_offset(bytes));
        }
    }
}
