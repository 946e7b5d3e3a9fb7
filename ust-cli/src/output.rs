//! Results reach a file whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::console::Console;
use crate::ending::{drafts, forget_draft_of};
use crate::failure::Failure;
use crate::target::{Target, dress_as, duplicate};

pub struct Output {
    writer: BufWriter<Named>,
    ending: Ending,
}

enum Ending {
    Flush,
    /// Rename the draft, which is beside its target.
    Replace(File, TempPath, PathBuf),
    /// Copy the draft over a target that a rename would alter or could not replace.
    Overwrite(File, TempPath, PathBuf),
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
            Some(path) => Self::create(path).map_err(|error| cannot_write(path, &error)),
        }
    }

    /// As [`Output::open`], but nothing shows before the end, even if the process is killed.
    pub fn spooled(path: Option<&Path>) -> Result<Self, Failure> {
        let real = Self::open(path)?;
        let (spool, ending) =
            if let Ending::Replace(_, _, target) | Ending::Overwrite(_, _, target) = &real.ending {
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
        let target = match Target::of(path)? {
            Target::Descriptor(number) => {
                return Ok(Self::new(duplicate(number)?, path.display(), Ending::Flush));
            }
            Target::File(target) => target,
        };
        let existing = match fs::metadata(path) {
            Ok(found) => Some(found),
            Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => {
                return Err(io::ErrorKind::IsADirectory.into());
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        if let Some(found) = &existing {
            // This also keeps a rename from replacing a file that is protected from writing.
            let opened = OpenOptions::new().append(true).open(path)?;
            if !found.is_file() {
                // Devices and pipes cannot be replaced.
                return Ok(Self::new(opened, path.display(), Ending::Flush));
            }
        }
        let mut drafts = drafts();
        let create =
            |draft: &Path| OpenOptions::new().read(true).write(true).create_new(true).open(draft);
        let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
        let (file, draft) =
            tempfile::Builder::new().prefix(".ust-").make_in(folder, create)?.into_parts();
        drafts.push((draft.to_path_buf(), target.clone()));
        let can_replace = existing.map_or(Ok(true), |old| dress_as(&file, &old))?;
        let ending = if can_replace { Ending::Replace } else { Ending::Overwrite };
        Ok(Self::new(file.try_clone()?, path.display(), ending(file, draft, target)))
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
                forget_draft_of(&target);
                replaced.map_err(|error| cannot_write(&target, &error))
            }
            Ending::Overwrite(mut file, _draft, target) => {
                // A signal waits for this lock, and so cannot cut the copy short.
                let lock = drafts();
                let copied =
                    file.rewind().and_then(|()| io::copy(&mut file, &mut File::create(&target)?));
                drop(lock);
                forget_draft_of(&target);
                copied.map(drop).map_err(|error| cannot_write(&target, &error))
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

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::at(format_args!("cannot write {}", path.display()), error)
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
