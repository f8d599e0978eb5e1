//! The world: the tunnel and the camera. Nothing here knows about Vulkan.

mod camera;
pub mod tunnel;

pub use camera::Pose;
