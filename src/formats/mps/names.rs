//! Names in MPS: a quick table to look them up, and an escape for those that the format cannot hold.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// The comment that marks a file whose names are escaped.
pub const ESCAPE_NOTICE: &str = "* cerne: %XX in a name is a byte of UTF-8, and %~ ends the name";

pub type NameTable<'a> = HashMap<&'a str, u32, BuildHasherDefault<NameHasher>>;

/// The standard hasher would take most of the time of reading a file.
#[derive(Default)]
pub struct NameHasher(u64);

impl Hasher for NameHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks::<8>();
        let last = rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        for word in words.iter().map(|&word| u64::from_le_bytes(word)).chain([last]) {
            let product = u128::from(self.0 ^ word) * 0x9e37_79b9_7f4a_7c15;
            self.0 = product as u64 ^ (product >> 64) as u64;
        }
    }

    fn write_u8(&mut self, _terminator: u8) {}

    fn finish(&self) -> u64 {
        self.0
    }
}

fn is_awkward(letter: char) -> bool {
    letter.is_whitespace() || letter.is_control() || matches!(letter, '\'' | '\u{feff}')
}

/// Whether every reader of free MPS takes this for one name.
pub fn is_plain(name: &str) -> bool {
    !name.starts_with(['$', '*']) && !name.contains(is_awkward)
}

pub fn escape(name: &str) -> String {
    let mut escaped = String::new();
    for letter in name.chars() {
        if is_awkward(letter) || matches!(letter, '%' | '$' | '*') {
            letter.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| escaped += &format!("%{byte:02X}"));
        } else {
            escaped.push(letter);
        }
    }
    escaped
}

pub fn unescape(name: &str) -> Cow<'_, str> {
    let name = name.split_once("%~").map_or(name, |pair| pair.0);
    let mut parts = name.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&part.as_bytes()[2..])),
            None => return name.into(),
        }
    }
    String::from_utf8(bytes).map_or(name.into(), Cow::Owned)
}
