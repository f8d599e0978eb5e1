//! The world: the tunnel, its lights and the camera. Nothing here knows about Vulkan.

mod camera;
pub mod tunnel;

pub use camera::Pose;
