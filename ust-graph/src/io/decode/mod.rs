//! From bytes to lines of text: gzip, encodings and line endings.

pub(crate) mod bytes;
pub(crate) mod encoding;
pub(crate) mod text;
