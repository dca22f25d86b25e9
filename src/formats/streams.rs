//! The standard streams, which have the file name `-`.

use std::fs::File;
use std::io;
#[cfg(unix)]
use std::os::fd::AsFd as AsStream;
#[cfg(windows)]
use std::os::windows::io::AsHandle as AsStream;
use std::path::Path;

pub fn open_to_read(path: &Path) -> io::Result<File> {
    if is_named(path, "/dev/stdin") { shared(io::stdin()) } else { File::open(path) }
}

pub fn open_to_append(path: &Path) -> io::Result<File> {
    if is_named(path, "/dev/stdout") { shared(io::stdout()) } else { File::options().append(true).open(path) }
}

/// Whether this is an open stream or a device, which no other file can be renamed over.
pub fn is_stream(path: &Path) -> bool {
    const DEVICES: [&str; 4] = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
    path == Path::new("-")
        || (cfg!(unix) && DEVICES.iter().any(|device| path.starts_with(device)))
        || (cfg!(windows) && path.as_os_str().eq_ignore_ascii_case("nul"))
}

fn is_named(path: &Path, on_unix: &str) -> bool {
    path == Path::new("-") || (cfg!(unix) && path == Path::new(on_unix))
}

/// Opened anew, a stream would lose its place, and a socket would fail.
fn shared(stream: impl AsStream) -> io::Result<File> {
    #[cfg(unix)]
    return stream.as_fd().try_clone_to_owned().map(File::from);
    #[cfg(windows)]
    return stream.as_handle().try_clone_to_owned().map(File::from);
}
