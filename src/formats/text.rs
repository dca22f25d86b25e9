//! From a file to text, and the words of a complaint about that text.

use crate::linalg::memory::{self, MIB};
use crate::model::{Error, Result};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use flate2::bufread::GzDecoder;
use std::io::Read;
use std::path::Path;

/// The limit on a file's text, in bytes.
const LONGEST_TEXT: usize = 16 << 30;
/// Models compress about tenfold. Past a lower limit, far more than that is no model.
const MOST_EXPANSION: usize = 200;
const EXPANSION_FLOOR: usize = 128 * MIB;
const SAMPLED_LINES: usize = 10_000;
const PURPOSE: &str = "the file's text";

pub fn load(path: &Path) -> Result<String> {
    let unreadable = |cause| Error::File(format!("cannot read {}: {cause}", path.display()));
    let file = super::streams::open_to_read(path).map_err(unreadable)?;
    let (size, mut bytes) = (file.metadata().map_or(0, |found| found.len() as usize), Vec::new());
    read_all(file, &mut bytes, size, LONGEST_TEXT, unreadable)
        .and_then(|()| if bytes.starts_with(&[0x1f, 0x8b]) { gunzip(&bytes) } else { Ok(bytes) })
        .and_then(decode)
        .and_then(with_plain_line_ends)
        .map_err(|error| in_file(path, error))
}

/// A gzip file may have several members. Tapes and some servers pad them with zeros.
fn gunzip(mut members: &[u8]) -> Result<Vec<u8>> {
    let limit = members.len().saturating_mul(MOST_EXPANSION).clamp(EXPANSION_FLOOR, LONGEST_TEXT);
    let damaged = |cause| Error::Format(format!("the gzip data is damaged or cut short: {cause}"));
    let mut bytes = Vec::new();
    while !members.is_empty() {
        read_all(GzDecoder::new(&mut members), &mut bytes, 0, limit, damaged)?;
        members = &members[members.iter().take_while(|&&byte| byte == 0).count()..];
    }
    Ok(bytes)
}

/// Appends to `bytes`, up to a length of `limit`. A read that a signal interrupts is tried again.
fn read_all(
    mut source: impl Read,
    bytes: &mut Vec<u8>,
    expected: usize,
    limit: usize,
    failed: impl Fn(std::io::Error) -> Error,
) -> Result<()> {
    const CHUNK: usize = MIB / 8;
    while expected.max(bytes.len()) <= limit {
        // The whole size is reserved only once the beginning has looked like text.
        let ahead = if bytes.is_empty() { 0 } else { expected.saturating_sub(bytes.len()) };
        memory::reserve(bytes, CHUNK + ahead, PURPOSE).map_err(Error::from_halt)?;
        let count = source.by_ref().take(CHUNK as u64).read_to_end(bytes).map_err(&failed)?;
        let other_format = match bytes[..] {
            [b'P', b'K', 3, 4, ..] => "zip",
            [b'B', b'Z', b'h', _, b'1', b'A', ..] => "bzip2",
            [0xfd, b'7', b'z', b'X', b'Z', ..] => "xz",
            [0, 0, 0, 0, ..] => "binary",
            _ if count < CHUNK => return Ok(()),
            _ => continue,
        };
        return Err(Error::Format(format!("this is a {other_format} file; only plain text and gzip are read")));
    }
    Err(Error::Format(format!("the text is longer than the limit of {} MiB for this file", limit >> 20)))
}

/// The detector tells UTF-8 from the legacy code pages, of which it expects the Western one, and a byte-order mark
/// overrules it.
fn decode(bytes: Vec<u8>) -> Result<String> {
    memory::probe(bytes.len() * if bytes.is_ascii() { 1 } else { 3 }, PURPOSE).map_err(Error::from_halt)?;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // It is slow, and learns nothing from ASCII.
    let mut lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    lines.clone().take(SAMPLED_LINES).for_each(|line| _ = detector.feed(line, false));
    let (text, encoding, is_damaged) = detector.guess(Some(b"br"), Utf8Detection::Allow).decode(&bytes);
    // In a code page the byte A0 is a space, and would cut a name that is in UTF-8.
    if encoding.is_single_byte() && lines.any(|line| line.contains(&0xa0) && std::str::from_utf8(line).is_ok()) {
        return Err(Error::Format(format!("the text mixes UTF-8 with {}; save it in one encoding", encoding.name())));
    }
    match is_damaged.then(|| text.find('\u{fffd}')).flatten() {
        Some(at) => Err(at_line(
            line_of(&text, at),
            format!("the {} text is damaged, cut short or mixed with another encoding", encoding.name()),
        )),
        None => Ok(text.into_owned()),
    }
}

fn with_plain_line_ends(mut text: String) -> Result<String> {
    // DOS marks the end of a file with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    if text.contains('\r') {
        memory::probe(2 * text.len(), PURPOSE).map_err(Error::from_halt)?;
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    let cause = "a zero byte: this is not text in UTF-8, nor in UTF-16 with a byte-order mark";
    text.find('\0').map(|at| line_of(&text, at)).map_or(Ok(text), |line| Err(at_line(line, cause)))
}

fn line_of(text: &str, at: usize) -> usize {
    1 + text[..at].matches('\n').count()
}

/// Puts the file's name before a complaint about its contents.
pub fn in_file(path: &Path, error: Error) -> Error {
    match error {
        Error::Format(message) | Error::Argument(message) => Error::Format(format!("{}: {message}", path.display())),
        Error::Option(message) => Error::Option(format!("{}: {message}", path.display())),
        other => other,
    }
}

pub fn at_line(line: usize, message: impl std::fmt::Display) -> Error {
    Error::Format(format!("line {line}: {message}"))
}

/// A token for a message: quoted, with control characters escaped, and not too long.
pub fn quoted(token: &str) -> String {
    const LONGEST: usize = 80;
    match token.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{:?}…", &token[..end]),
        None => format!("{token:?}"),
    }
}

/// A number as C or Fortran writes it, or infinity. Never NaN.
#[inline]
pub fn number(token: &str) -> Result<f64, String> {
    let value = token.parse::<f64>().or_else(|_| token.replace(['d', 'D'], "e").parse());
    value.ok().filter(|value| !value.is_nan()).ok_or_else(|| {
        let hint = if token.contains(',') { "; write a decimal point, and no commas" } else { "" };
        format!("{} is not a number{hint}", quoted(token))
    })
}
