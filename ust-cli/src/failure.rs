use std::fmt::Display;
use std::io::Write;

/// Why the program ends early.
#[derive(Debug)]
pub enum Failure {
    Input(String),
    Usage(String),
    /// Whoever read the output has had enough.
    ClosedPipe,
}

impl Failure {
    pub fn at(place: impl Display, cause: impl Display) -> Self {
        Self::Input(format!("{place}: {cause}"))
    }

    /// Prints the message, and returns the exit code.
    pub fn show(&self) -> u8 {
        let (message, code) = match self {
            Self::Input(message) => (message, 1),
            Self::Usage(message) => (message, 2),
            Self::ClosedPipe => {
                let lost = crate::ending::drafts().first().map(|(_, target)| target.clone());
                return lost.map_or(0, |file| {
                    Self::at(file.display(), "not written, since the output was closed early")
                        .show()
                });
            }
        };
        // One write, so that the messages of several ranks do not mix.
        std::io::stderr().write_all(format!("error: {message}\n").as_bytes()).ok();
        code
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        match (&error as &dyn std::error::Error).downcast_ref::<std::io::Error>() {
            Some(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Input(error.to_string()),
        }
    }
}
