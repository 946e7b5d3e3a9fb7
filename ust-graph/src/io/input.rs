use super::decode::text::Text;
use super::message::Notes;
use super::options::Options;

/// What every format reads from, and where it leaves its remarks.
pub(super) struct Input<'r> {
    pub text: Text<'r>,
    pub extension: String,
    pub options: &'r Options,
    pub notes: Notes,
    /// What a table turned out to be.
    pub layout: Option<String>,
}
