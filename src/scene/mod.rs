//! The world: the tunnel, the camera and the framing of a picture. Nothing here knows about Vulkan.

mod camera;
mod framing;
pub mod motion;
pub mod tunnel;

pub use camera::{Pose, near_reach};
pub use framing::{Framing, Rect, fit};
