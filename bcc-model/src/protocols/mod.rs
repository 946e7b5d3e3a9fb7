mod association;
mod board;
pub(crate) mod boruvka;
mod census;
mod codec;
mod gather_all;
mod identify;
mod inspection;
mod rough;
mod targets;

pub use association::Association;
pub use board::Board;
