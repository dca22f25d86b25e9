//! The files that the command line names.

use cerne::{Error, Result};
use std::fs::{self, File};
use std::path::Path;

/// Endings of archives, and of other formats for models.
const OTHER_FORMATS: &str = "bz2 xz zip zst 7z lz4 tar tgz min json nl gms mod sav osil qplib";

/// Refuses a name that promises what a model is not written as.
pub fn check_format(path: &Path) -> Result<()> {
    let name = path.to_string_lossy().to_ascii_lowercase();
    let ending = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |parts| parts.1);
    if OTHER_FORMATS.split(' ').any(|other| other == ending) {
        let name = path.display();
        return Err(Error::Argument(format!(
            "cannot write {name} as .{ending}; use .mps, .lp or .cbf, with or without .gz"
        )));
    }
    Ok(())
}

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Finds out now what would otherwise show only after the solve. A file is written beside its target, and renamed.
pub fn check_writable(path: &Path, model: &Path) -> Result<()> {
    let is_model = fs::canonicalize(path).is_ok_and(|path| fs::canonicalize(model).is_ok_and(|model| model == path));
    let probed = match fs::metadata(path) {
        _ if is_standard(path) => Ok(()),
        _ if path.to_string_lossy().ends_with(std::path::is_separator) => Err(std::io::ErrorKind::IsADirectory.into()),
        Ok(found) if found.is_file() && is_model => Err(std::io::Error::other("it is the model's own file")),
        Ok(found) if found.is_dir() => Err(std::io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() || path.starts_with("/dev") || path.starts_with("/proc") => Ok(()),
        _ => {
            let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
            let probe = target.with_file_name(format!(".cerne-{}-probe", std::process::id()));
            File::create_new(&probe).and_then(|_| fs::remove_file(&probe))
        }
    };
    probed.map_err(|cause| Error::File(format!("cannot write {}: {cause}", path.display())))
}
