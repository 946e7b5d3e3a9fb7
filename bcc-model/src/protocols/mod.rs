mod association;
mod board;
mod boruvka;
mod codec;
mod gather_all;
mod identify;

pub use association::Association;
pub use board::Board;
