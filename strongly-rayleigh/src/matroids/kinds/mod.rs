mod laminar;
mod linear;
mod oracle;
mod transversal;

pub use laminar::LaminarMatroid;
pub use linear::LinearMatroid;
pub use oracle::OracleMatroid;
pub use transversal::TransversalMatroid;
