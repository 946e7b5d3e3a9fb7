mod laminar;
mod linear;
mod transversal;

pub use laminar::LaminarMatroid;
pub use linear::LinearMatroid;
pub use transversal::TransversalMatroid;
