//! What the tests share.

#[cfg(target_os = "linux")]
pub mod desktop;
pub mod forge;
pub mod maths;
mod picture;
mod process;
mod sandbox;
#[cfg(target_os = "linux")]
pub mod spy;
pub mod tolerance;

pub use picture::Picture;
pub use process::{Process, eventually};
pub use sandbox::{Outcome, Sandbox, data, words};
