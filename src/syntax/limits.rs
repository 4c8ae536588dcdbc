//! Input past one of these gets a `limit` diagnostic. `docs/language.md` lists them.

pub const FILE_BYTES: usize = 16 << 20;
pub const DECLARATION_TOKENS: usize = 2_000_000;
/// That are reported for one file.
pub const DIAGNOSTICS: usize = 1000;
/// Of expressions. A chain such as `a + b + c` is one level, however long it is.
pub const NESTING: u32 = 10_000;
/// Of types, and of `if` and frame blocks.
pub const STRUCTURE_NESTING: u32 = 100;
pub const INCLUDE_DEPTH: usize = 64;
/// In one array, record or tuple.
pub const SCALARS: u64 = 100_000;
/// Operations in one contract once its calls, quantifiers and arrays are written out.
pub const INLINED_SIZE: u64 = 2_000_000;
/// The same, for all the contracts of a file together.
pub const FILE_INLINED_SIZE: u64 = 10_000_000;
/// Of a chain of definitions, calls and operators in which each waits for the next.
pub const INLINED_DEPTH: u32 = 250_000;
/// Of a number's numerator or denominator.
pub const NUMBER_BITS: usize = 1 << 15;
pub const MACHINE_BITS: u32 = 256;
