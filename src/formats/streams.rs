//! The standard streams, under their names in `/dev`.

use std::fs::{File, OpenOptions};
use std::io;
use std::path::Path;

/// Opens a file, but shares a standard stream. Opened anew, one would lose its place, and a socket would fail.
pub fn open(path: &Path, options: &OpenOptions) -> io::Result<File> {
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        match path.to_str() {
            Some("/dev/stdin") => return io::stdin().as_fd().try_clone_to_owned().map(File::from),
            Some("/dev/stdout") => return io::stdout().as_fd().try_clone_to_owned().map(File::from),
            _ => {}
        }
    }
    options.open(path)
}
