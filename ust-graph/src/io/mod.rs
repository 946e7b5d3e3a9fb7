//! Graphs, points and pairs from files as people have them.
//!
//! The format comes from the content and the name. Gzip, UTF-16, Windows code pages and all three
//! line endings are read in every format. What is merged, dropped or guessed leaves a note, and
//! what is ambiguous is an error. Either is a [`Message`], which holds the settings of [`Reader`] that
//! would settle it.
//!
//! An edge's id is the number of its record in the file, from 0. Records u→v and v→u of equal
//! weight pair up as one edge under the first one's id.
//!
//! ```
//! use ust_graph::io::Reader;
//!
//! let file = "Weight;Source;Target\r\n0,5;ash;elm\r\n2;elm;\"fir; silver\"\r\n";
//! let loaded = Reader::new().graph("wood.csv", file.as_bytes())?;
//! let edge = loaded.content.edge(1).unwrap();
//! assert_eq!(loaded.labels.get(edge.target), "fir; silver");
//! assert_eq!(edge.weight, 2.0);
//! # Ok::<(), ust_graph::io::Error>(())
//! ```
//!
//! # Limits
//! A file may have 2²⁸ vertices, 2³¹ − 1 records, lines of 64 MiB (except in JSON, GML and XML) and
//! 128 levels of nesting. Gzip may expand to 256 MiB plus 200 times its size. A header may declare
//! 2²² more vertices than the records could touch.

mod decode;
mod detect;
mod error;
mod fields;
mod format;
mod formats;
mod in_memory;
mod input;
mod labels;
mod limits;
mod message;
mod number;
mod options;
mod reader;
mod records;
mod table;

pub use self::error::{Error, ErrorKind};
pub use self::format::Format;
pub use self::labels::Labels;
#[doc(hidden)]
pub use self::labels::confusable::confusable_labels;
pub use self::message::{Message, Remedy, Setting};
pub use self::number::Decimal;
pub use self::options::Delimiter;
pub use self::reader::{Loaded, Reader};
pub use self::records::repeats::Repeats;
pub use self::records::share::Share;
pub use self::table::{Columns, cell};
