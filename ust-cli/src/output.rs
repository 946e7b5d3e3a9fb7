//! Results reach a file whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::TempPath;

use crate::console::Console;
use crate::failure::Failure;

/// The files that an interrupt must remove.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub fn clean_up_on_interrupt() {
    // Without the handler an interrupt only leaves a hidden draft behind.
    ctrlc::set_handler(|| {
        let drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
        drafts.iter().for_each(|draft| drop(fs::remove_file(draft)));
        std::process::exit(130);
    })
    .ok();
}

pub struct Output {
    writer: BufWriter<Named>,
    ending: Ending,
}

enum Ending {
    Flush,
    /// Rename the draft, which is beside its target.
    Replace(File, TempPath, PathBuf),
    /// Copy a nameless file to the real output.
    Copy(File, Option<PathBuf>),
}

/// A writer whose errors say where it leads.
struct Named(Box<dyn Write + Send + Sync>, String);

impl Output {
    /// Standard output, or a file. Open it before the work, so that a bad path fails at once.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        match path.filter(|&path| path != Path::new("-")) {
            None => Ok(Self::new(io::stdout(), "standard output", Ending::Flush)),
            Some(path) => Self::create(path).map_err(|error| {
                Failure::at(format_args!("cannot write {}", path.display()), error)
            }),
        }
    }

    /// As [`Output::open`], but nothing shows before the end, even if the process is killed.
    pub fn spooled(path: Option<&Path>) -> Result<Self, Failure> {
        let spool = match &Self::open(path)?.ending {
            Ending::Replace(_, draft, _) => {
                tempfile::tempfile_in(draft.parent().unwrap_or(Path::new(".")))?
            }
            _ => tempfile::tempfile()?,
        };
        Ok(Self::new(
            spool.try_clone()?,
            "a temporary file",
            Ending::Copy(spool, path.map(Path::to_owned)),
        ))
    }

    pub fn discard() -> Self {
        Self::new(io::sink(), "nothing", Ending::Flush)
    }

    fn new(
        writer: impl Write + Send + Sync + 'static,
        name: impl ToString,
        ending: Ending,
    ) -> Self {
        Self {
            writer: BufWriter::with_capacity(1 << 16, Named(Box::new(writer), name.to_string())),
            ending,
        }
    }

    fn create(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        // Devices, pipes and open descriptors cannot be replaced.
        if existing.as_ref().is_some_and(|found| {
            !found.is_file()
                || ["/dev/stdout", "/dev/stderr", "/dev/fd"]
                    .iter()
                    .any(|open| path.starts_with(open))
        }) {
            return Ok(Self::new(
                OpenOptions::new().append(true).open(path)?,
                path.display(),
                Ending::Flush,
            ));
        }
        if existing.is_some() {
            // Renaming would replace a file that is protected from writing.
            OpenOptions::new().append(true).open(path)?;
        }
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let mut drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
        let create = |draft: &Path| OpenOptions::new().write(true).create_new(true).open(draft);
        let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
        let (file, draft) =
            tempfile::Builder::new().prefix(".ust-").make_in(folder, create)?.into_parts();
        drafts.push(draft.to_path_buf());
        existing.map(|found| file.set_permissions(found.permissions())).transpose()?;
        Ok(Self::new(file.try_clone()?, path.display(), Ending::Replace(file, draft, target)))
    }

    /// A progress line would mix with results on the same terminal.
    pub fn take_over(&self, console: &Console) {
        if matches!(self.ending, Ending::Flush) && io::stdout().is_terminal() {
            console.finish();
        }
    }

    pub fn finish(mut self) -> Result<(), Failure> {
        self.writer.flush()?;
        match self.ending {
            Ending::Flush => Ok(()),
            Ending::Replace(file, draft, target) => {
                let replaced = file.sync_all().and_then(|()| Ok(draft.persist(&target)?));
                replaced.map_err(|error| {
                    Failure::at(format_args!("cannot write {}", target.display()), error)
                })
            }
            Ending::Copy(mut spool, path) => {
                let mut real = Self::open(path.as_deref())?;
                spool.rewind()?;
                io::copy(&mut spool, &mut real)?;
                real.finish()
            }
        }
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Named {
    fn explain(&self, error: &io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.1))
    }
}

impl Write for Named {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(|error| self.explain(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(|error| self.explain(&error))
    }
}
