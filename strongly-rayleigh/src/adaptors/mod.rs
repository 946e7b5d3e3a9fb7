//! The operations that keep a measure strongly Rayleigh. Each wraps any measure, or a reference to
//! one, so they compose.

mod complement;
mod conditioned;
mod isotropic;
mod restricted;
mod tilted;

pub use complement::Complement;
pub use conditioned::Conditioned;
pub(crate) use conditioned::sample_containing;
pub use isotropic::Isotropic;
pub use restricted::Restricted;
pub use tilted::Tilted;
