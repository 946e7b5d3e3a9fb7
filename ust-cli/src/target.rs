//! What the path of an output leads to.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

pub enum Target {
    /// One of this process's open descriptors, such as `/dev/stdout`.
    Descriptor(i32),
    /// The file that writing would make or replace.
    File(PathBuf),
}

impl Target {
    /// Follows links one at a time, since one to a descriptor must not be followed further.
    pub fn of(path: &Path) -> io::Result<Self> {
        let descriptors =
            ["/proc/self/fd", "/proc/thread-self/fd", "/dev/fd"].map(fs::canonicalize);
        let mut path = std::path::absolute(path)?;
        for _ in 0..40 {
            let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { break };
            let folder = fs::canonicalize(folder)?;
            if descriptors.iter().flatten().any(|own| *own == folder)
                && let Some(number) = name.to_str().and_then(|name| name.parse().ok())
            {
                return fs::symlink_metadata(folder.join(name)).map(|_| Self::Descriptor(number));
            }
            match fs::read_link(folder.join(name)) {
                Ok(link) => path = folder.join(link),
                Err(_) => return Ok(Self::File(folder.join(name))),
            }
        }
        fs::canonicalize(path).map(Self::File)
    }
}

/// A copy of the descriptor, which shares its offset and its flags.
#[cfg(unix)]
pub fn duplicate(descriptor: i32) -> io::Result<File> {
    #[expect(unsafe_code, reason = "no safe interface names a descriptor by its number")]
    // SAFETY: `Target::of` has just found it open, and nothing closes it during this call.
    let borrowed = unsafe { std::os::fd::BorrowedFd::borrow_raw(descriptor) };
    let mut file = File::from(borrowed.try_clone_to_owned()?);
    // Writing nothing fails if it is open only for reading.
    io::Write::write(&mut file, &[]).map(|_| file)
}

#[cfg(not(unix))]
pub fn duplicate(_: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Gives a draft the owner and permissions of the file that it is to replace. Returns whether a
/// rename would then leave all as it was: not so for a file with other names, or one mounted there.
pub fn dress_as(draft: &File, old: &Metadata) -> io::Result<bool> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let new = draft.metadata()?;
        let is_owned = (new.uid(), new.gid()) == (old.uid(), old.gid())
            || fchown(draft, Some(old.uid()), Some(old.gid())).is_ok();
        if !is_owned || old.nlink() > 1 || old.dev() != new.dev() && is_mounted(old) {
            return Ok(false);
        }
    }
    draft.set_permissions(old.permissions()).map(|()| true)
}

/// Layered file systems also give a file and its folder different devices, but mount no file there.
#[cfg(unix)]
fn is_mounted(file: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    let mounts = fs::read_to_string("/proc/self/mountinfo").unwrap_or_default();
    let points = mounts.lines().filter_map(|line| line.split(' ').nth(4));
    let mut mounted = points.filter_map(|point| fs::metadata(point.replace("\\040", " ")).ok());
    mounted.any(|point| (point.dev(), point.ino()) == (file.dev(), file.ino()))
}
