//! Writing a file so that a failure leaves the old one whole.

use crate::model::{Error, Result};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Writes beside `path` and renames over it at the end. A name that ends in `.gz` is compressed.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let compress = has_extension(path, "gz");
    let existing = fs::metadata(path).ok();
    let outcome = if existing.as_ref().is_some_and(|found| !found.is_file()) || super::streams::is_stream(path) {
        // A device, a pipe or an open stream cannot be replaced, and has nothing to lose.
        super::streams::open_to_append(path).and_then(|file| fill(&file, compress, write))
    } else {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        // Made as any new file is, so that the umask decides who may read it.
        let folder = target.parent().unwrap_or(&target);
        tempfile::Builder::new().prefix(".cerne-").make_in(folder, |path| File::create_new(path)).and_then(|draft| {
            existing.map_or(Ok(()), |found| draft.as_file().set_permissions(found.permissions()))?;
            fill(draft.as_file(), compress, write)?;
            draft.as_file().sync_data()?;
            Ok(draft.persist(&target).map(drop)?)
        })
    };
    outcome.map_err(|cause| Error::File(format!("cannot write {}: {cause}", path.display())))
}

fn fill(file: &File, compress: bool, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    if compress {
        let mut out =
            BufWriter::new(flate2::write::GzEncoder::new(Uninterrupted(file), flate2::Compression::default()));
        write(&mut out)?;
        out.into_inner()?.finish().map(drop)
    } else {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.flush()
    }
}

/// The encoder gives up if a signal interrupts one of its last writes; `write_all` tries again.
struct Uninterrupted<'a>(&'a File);

impl Write for Uninterrupted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Whether the name ends in this extension, in either case and perhaps before `.gz`.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    let name = path.to_string_lossy().to_ascii_lowercase();
    name.ends_with(&format!(".{extension}")) || name.ends_with(&format!(".{extension}.gz"))
}
