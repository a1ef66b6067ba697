//! A file that appears whole or not at all.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// The temporary file, where a signal's thread can reach it. Dropping it removes the file.
static TEMPORARY: Mutex<Option<TempPath>> = Mutex::new(None);

/// A temporary file beside its destination. There is one at a time.
pub(crate) struct Staged {
    destination: PathBuf,
    replace: bool,
}

impl Staged {
    /// The file gets the nine permission bits of `mode`, or else those of any new file.
    pub(crate) fn create(
        destination: PathBuf,
        mode: Option<u32>,
        replace: bool,
    ) -> io::Result<(File, Self)> {
        #[cfg(unix)]
        remove_on_signals();
        let folder = destination.parent().unwrap_or(Path::new(""));
        let mut temporary = temporary();
        let create = |path: &Path| create_new(path, mode);
        let (file, path) = tempfile::Builder::new()
            .prefix(".rumple-")
            .make_in(folder, create)?
            .into_parts();
        *temporary = Some(path);
        Ok((
            file,
            Self {
                destination,
                replace,
            },
        ))
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        let mut temporary = temporary();
        let Some(path) = temporary.take() else {
            return Err(io::ErrorKind::Interrupted.into());
        };
        let renamed = if self.replace {
            path.persist(&self.destination)
        } else {
            path.persist_noclobber(&self.destination)
        };
        renamed.map_err(|failure| failure.error)
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        *temporary() = None;
    }
}

fn temporary() -> MutexGuard<'static, Option<TempPath>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
fn create_new(path: &Path, mode: Option<u32>) -> io::Result<File> {
    use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
    let bits = mode.map(|mode| mode & 0o777);
    let file = File::options()
        .write(true)
        .create_new(true)
        .mode(bits.unwrap_or(0o666))
        .open(path)?;
    if let Some(bits) = bits {
        // This only gives back what the umask took, and some file systems refuse it.
        let _ = file.set_permissions(PermissionsExt::from_mode(bits));
    }
    Ok(file)
}

#[cfg(not(unix))]
fn create_new(path: &Path, _mode: Option<u32>) -> io::Result<File> {
    File::create_new(path)
}

/// Starts a thread that, on Ctrl-C or a like signal, removes the file and then dies of that signal.
#[cfg(unix)]
fn remove_on_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    static STARTED: std::sync::Once = std::sync::Once::new();
    STARTED.call_once(|| {
        let hang_up = (!under_nohup()).then_some(SIGHUP);
        let watched = [SIGINT, SIGQUIT, SIGTERM, SIGXFSZ]
            .into_iter()
            .chain(hang_up);
        let Ok(mut signals) = signal_hook::iterator::Signals::new(watched) else {
            return;
        };
        std::thread::spawn(move || {
            // Once it is caught, a passed file size limit is an ordinary failed write.
            if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
                // The lock is kept, so that no other file is made or renamed in the meantime.
                let mut temporary = temporary();
                *temporary = None;
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    });
}

/// Whether hang-ups are ignored, which a handler would undo. Linux says so in a mask whose lowest
/// bit is theirs. Elsewhere the sign is that `nohup` has taken the terminal away.
#[cfg(unix)]
fn under_nohup() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(ignored) => ignored & 1 == 1,
        None => !io::IsTerminal::is_terminal(&io::stderr()),
    }
}
