//! The program as a user runs it. Every run has validation on, and fails on any message from it.

mod adaptation;
mod batch;
mod bloom;
mod colour;
mod comparing;
mod displays;
mod faults;
mod flags;
mod gain_maps;
mod layouts;
mod local;
mod merge;
mod one_pass;
mod operators;
mod own_shader;
mod readers;
mod stored;
mod support;
mod tables;
mod tunnel;
mod wide;

#[cfg(unix)]
mod converter;
#[cfg(target_os = "linux")]
mod driver;
#[cfg(target_os = "linux")]
mod gallery;
#[cfg(target_os = "linux")]
mod minimal;
#[cfg(target_os = "linux")]
mod panel;
#[cfg(target_os = "linux")]
mod renderdoc;
#[cfg(target_os = "linux")]
mod soak;
#[cfg(target_os = "linux")]
mod window;
