//! Reading and writing files. Nothing here knows about Vulkan.

mod atomic;
mod picture;
mod primaries;
pub mod read;
mod texel;
mod texture;
mod write;

pub use atomic::{check_writable, identity};
pub use picture::Picture;
pub use read::{ReadOptions, expand_folders, read_picture};
pub use texel::Texel;
pub use texture::load_texture;
pub use write::{Destination, FileKind};
