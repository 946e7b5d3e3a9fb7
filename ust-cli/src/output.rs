//! Results reach a file whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::TempPath;

use crate::console::Console;
use crate::failure::Failure;

/// The drafts that an interrupt must remove, each with its target.
static DRAFTS: Mutex<Vec<(PathBuf, PathBuf)>> = Mutex::new(Vec::new());

/// Without this an interrupt only leaves a hidden draft behind. A hang-up is left alone, so that
/// `nohup` keeps its effect.
#[cfg(unix)]
pub fn clean_up_on_interrupt() -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    let watch = move || {
        if let Some(signal) = signals.forever().next() {
            let drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
            drafts.iter().for_each(|(draft, _)| drop(fs::remove_file(draft)));
            std::process::exit(128 + signal);
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}

/// A file that was begun and not finished.
pub fn unfinished() -> Option<PathBuf> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner).first().map(|(_, target)| target.clone())
}

/// The file that writing to this path would make or replace.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..40 {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { break };
        let folder = fs::canonicalize(folder)?;
        match fs::read_link(folder.join(name)) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(folder.join(name)),
        }
    }
    fs::canonicalize(path)
}

pub struct Output {
    writer: BufWriter<Named>,
    ending: Ending,
}

enum Ending {
    Flush,
    /// Rename the draft, which is beside its target.
    Replace(File, TempPath, PathBuf),
    /// Copy a nameless file to a stream that is open.
    CopyTo(File, Box<Output>),
    /// Copy it to a file, whose draft is made only then.
    CopyAs(File, PathBuf),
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
        let real = Self::open(path)?;
        let (spool, ending) = if let Ending::Replace(_, _, target) = &real.ending {
            let spool = tempfile::tempfile_in(target.parent().unwrap_or(Path::new(".")))?;
            (spool.try_clone()?, Ending::CopyAs(spool, target.clone()))
        } else {
            let spool = tempfile::tempfile()?;
            (spool.try_clone()?, Ending::CopyTo(spool, Box::new(real)))
        };
        Ok(Self::new(spool, "a temporary file", ending))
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
        let target = resolve(path)?;
        let mut drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
        let create = |draft: &Path| OpenOptions::new().write(true).create_new(true).open(draft);
        let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
        let (file, draft) =
            tempfile::Builder::new().prefix(".ust-").make_in(folder, create)?.into_parts();
        drafts.push((draft.to_path_buf(), target.clone()));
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
                DRAFTS
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .retain(|(_, other)| *other != target);
                let replaced = file.sync_all().and_then(|()| Ok(draft.persist(&target)?));
                replaced.map_err(|error| {
                    Failure::at(format_args!("cannot write {}", target.display()), error)
                })
            }
            Ending::CopyTo(spool, real) => real.finish_with(spool),
            Ending::CopyAs(spool, path) => Self::open(Some(&path))?.finish_with(spool),
        }
    }

    fn finish_with(mut self, mut spool: File) -> Result<(), Failure> {
        spool.rewind()?;
        io::copy(&mut spool, &mut self)?;
        self.finish()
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
