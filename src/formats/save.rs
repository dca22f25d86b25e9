//! Writing a file so that a failure leaves the old one whole.

use crate::model::{Error, Result};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

const STREAMS: [&str; 4] = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];

/// Writes beside `path` and renames over it at the end. A name that ends in `.gz` is compressed.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let compress = has_extension(path, "gz");
    let existing = fs::metadata(path).ok();
    let outcome = if existing.as_ref().is_some_and(|found| !found.is_file())
        || STREAMS.iter().any(|stream| path.starts_with(stream))
    {
        // A device, a pipe or an open stream cannot be replaced, and has nothing to lose.
        super::streams::open(path, File::options().append(true)).and_then(|file| fill(&file, compress, write))
    } else {
        static DRAFTS: AtomicUsize = AtomicUsize::new(0);
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let draft =
            target.with_file_name(format!(".cerne-{}-{}", std::process::id(), DRAFTS.fetch_add(1, Ordering::Relaxed)));
        File::create_new(&draft).and_then(|file| {
            let keep_permissions = existing.map_or(Ok(()), |found| file.set_permissions(found.permissions()));
            let written = keep_permissions.and_then(|()| fill(&file, compress, write)).and_then(|()| file.sync_data());
            written.and_then(|()| fs::rename(&draft, &target)).inspect_err(|_| drop(fs::remove_file(&draft)))
        })
    };
    outcome.map_err(|cause| Error::File(format!("cannot write {}: {cause}", path.display())))
}

fn fill(file: &File, compress: bool, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    if compress {
        let mut out = BufWriter::new(flate2::write::GzEncoder::new(file, flate2::Compression::default()));
        write(&mut out)?;
        out.into_inner()?.finish().map(drop)
    } else {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.flush()
    }
}

/// Whether the name ends in this extension, in either case and perhaps before `.gz`.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    let name = path.to_string_lossy().to_ascii_lowercase();
    name.ends_with(&format!(".{extension}")) || name.ends_with(&format!(".{extension}.gz"))
}
