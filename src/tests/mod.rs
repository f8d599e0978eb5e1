//! Tests that need the program's insides, and span several of its parts.

mod pipelines;
pub mod spirv;
