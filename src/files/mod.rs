//! Reading and writing files. Nothing here knows about Vulkan.

mod atomic;
mod texel;
mod texture;
mod write;

pub use atomic::{check_writable, identity};
pub use texel::Texel;
pub use texture::load_texture;
pub use write::{Destination, FileKind};
