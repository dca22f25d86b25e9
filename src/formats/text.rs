//! From a file to text: gzip, byte-order marks, UTF-16, legacy code pages and line ends.

use crate::linalg::memory::{self, MIB};
use crate::model::{Error, Result};
use flate2::bufread::GzDecoder;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

/// The limits on a line and on the whole text, in bytes.
const LONGEST_LINE: usize = MIB;
const LONGEST_TEXT: u64 = 16 << 30;
/// Models compress about tenfold. Past a lower limit, far more than that is no model.
const MOST_EXPANSION: u64 = 200;
const EXPANSION_FLOOR: u64 = 128 << 20;

/// A file's text, and what its reader has had to assume.
pub struct Text {
    pub content: String,
    pub warnings: Vec<String>,
}

pub fn load(path: &Path) -> Result<Text> {
    let unreadable = |cause| Error::File(format!("cannot read {}: {cause}", path.display()));
    let file = super::streams::open(path, std::fs::File::options().read(true)).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    let mut file = BufReader::with_capacity(1 << 16, file);
    let bytes = if file.fill_buf().map_err(unreadable)?.starts_with(&[0x1f, 0x8b]) {
        // A pipe has no size to compare with.
        let limit = if size == 0 {
            LONGEST_TEXT
        } else {
            size.saturating_mul(MOST_EXPANSION).clamp(EXPANSION_FLOOR, LONGEST_TEXT)
        };
        let damaged = |cause| Error::Format(format!("the gzip data is damaged or cut short: {cause}"));
        read_all(Members(Some(GzDecoder::new(file))), 0, limit, damaged)
    } else {
        read_all(file, size, LONGEST_TEXT, unreadable)
    };
    bytes.and_then(decode).map_err(|error| in_file(path, error))
}

/// The members of a gzip file, one after another. Tapes and some servers pad them with zeros.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        while let Some(mut member) = self.0.take() {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                self.0 = Some(member);
                return Ok(count);
            }
            let mut rest = member.into_inner();
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            self.0 = (!rest.fill_buf()?.is_empty()).then(|| GzDecoder::new(rest));
        }
        Ok(0)
    }
}

/// Puts the file's name before a complaint about its contents.
pub fn in_file(path: &Path, error: Error) -> Error {
    match error {
        Error::Format(message) | Error::Argument(message) => Error::Format(format!("{}: {message}", path.display())),
        Error::Option(message) => Error::Option(format!("{}: {message}", path.display())),
        other => other,
    }
}

fn read_all(
    mut source: impl Read,
    expected: u64,
    limit: u64,
    failed: impl Fn(std::io::Error) -> Error,
) -> Result<Vec<u8>> {
    const CHUNK: usize = LONGEST_LINE / 2;
    let too_long = || Error::Format(format!("the text is longer than the limit of {} MiB for this file", limit >> 20));
    if expected > limit {
        return Err(too_long());
    }
    let (mut bytes, mut line_start) = (Vec::new(), 0);
    loop {
        let known = bytes.len();
        // The whole size is reserved only once the beginning has looked like text.
        let ahead = if known > LONGEST_LINE { (expected as usize).saturating_sub(known) } else { 0 };
        memory::reserve(&mut bytes, CHUNK + ahead, "the file's text").map_err(Error::from_halt)?;
        if source.by_ref().take(CHUNK as u64).read_to_end(&mut bytes).map_err(&failed)? == 0 {
            return Ok(bytes);
        }
        // Other programs write JSON on one line.
        let is_json = bytes.starts_with(b"{");
        let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        if bytes[known..].iter().position(is_end).map_or(bytes.len(), |k| known + k) - line_start > LONGEST_LINE
            && !is_json
        {
            let line = 1 + bytes[..line_start].iter().filter(|&&byte| byte == b'\n').count();
            return Err(Error::Format(format!("line {line} is longer than the limit of {LONGEST_LINE} bytes")));
        } else if bytes.len() as u64 > limit {
            return Err(too_long());
        }
        line_start = bytes[known..].iter().rposition(is_end).map_or(line_start, |k| known + k + 1);
    }
}

pub fn decode(bytes: Vec<u8>) -> Result<Text> {
    let room = |bytes: usize| memory::probe(bytes, "the file's text").map_err(Error::from_halt);
    let mut warnings = Vec::new();
    let other_format =
        |name: &str| Err(Error::Format(format!("this is a {name} file; only plain text and gzip are read")));
    let mut content = match bytes[..] {
        [b'P', b'K', 3, 4, ..] => return other_format("zip"),
        [b'B', b'Z', b'h', _, b'1', b'A', ..] => return other_format("bzip2"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => return other_format("xz"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return other_format("UTF-32"),
        [0xff, 0xfe, ..] | [1..=255, 0, _, 0, ..] => {
            room(2 * bytes.len()).and_then(|()| utf16(&bytes, u16::from_le_bytes))?
        }
        [0xfe, 0xff, ..] | [0, 1..=255, 0, _, ..] => {
            room(2 * bytes.len()).and_then(|()| utf16(&bytes, u16::from_be_bytes))?
        }
        _ => String::from_utf8(bytes).or_else(|error| {
            let bytes = error.as_bytes();
            room(3 * bytes.len())?;
            let line = 1 + bytes[..error.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
            warnings.push(format!(
                "line {line} is not UTF-8, so the file is read as Windows-1252; only the spelling of names can differ"
            ));
            Ok(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).iter().map(|&byte| windows_1252(byte)).collect())
        })?,
    };
    content.drain(..content.len() - content.trim_start_matches('\u{feff}').len());
    // DOS marks the end of a file with Ctrl-Z.
    content.truncate(content.trim_end_matches(['\u{1a}', '\0']).len());
    if content.contains('\r') {
        room(2 * content.len())?;
        content = content.replace("\r\n", "\n").replace('\r', "\n");
    }
    if let Some(at) = content.find('\0') {
        return Err(at_line(content[..=at].lines().count(), "a zero byte: this is not a text file"));
    }
    Ok(Text { content, warnings })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let text = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect::<Result<String, _>>();
    text.ok()
        .filter(|_| rest.is_empty())
        .ok_or_else(|| Error::Format("the file begins as UTF-16 but is damaged or cut short".into()))
}

/// Distinct bytes stay distinct, so a model in any other code page is still the same model.
fn windows_1252(byte: u8) -> char {
    const FROM_128: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(128).and_then(|k| FROM_128.chars().nth(k.into())).unwrap_or(byte.into())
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
