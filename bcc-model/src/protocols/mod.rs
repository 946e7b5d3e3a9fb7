mod association;
mod board;
mod boruvka;
mod census;
mod codec;
mod gather_all;
mod identify;
mod inspection;
mod targets;

pub use association::Association;
pub use board::Board;
