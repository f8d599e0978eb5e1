//! How far a conforming device may be from the exact result, by the specification's rules of precision.
//!
//! Exact equality is asked only of copies, of black and white, and of one pipeline run twice on the same input.

/// Of an 8-bit code. A store may round either way, and two pipelines need not compute alike.
pub const CODE: f64 = 1.01;

/// Of a dithered code from the exact value: the dither's own step, and a store that is within half a code.
pub const DITHERED_CODE: f64 = 1.5;

/// Of a half float, as a share of its value. A store may round towards zero.
pub const HALF: f64 = 1.0 / 1024.0;

/// Of a short run of 32-bit arithmetic on values near 1. `exp2` may be 3 + 2|x| ULP out, and `log2` 2^-21.
pub const FLOAT: f64 = 1e-5;
