//! Names in files: a quick table to look them up, and an escape for those that a format cannot hold.

use crate::model::Model;
use std::borrow::Cow;
use std::collections::HashSet;

/// The comment that marks a file whose names are escaped.
pub const ESCAPE_NOTICE: &str = "cerne: %XX in a name is a byte of UTF-8, and %~ ends the name";

/// The comment that marks a file whose constant is written as a column. Readers of MPS disagree on the sign of a
/// constant, and in an LP file Gurobi takes one for a name.
pub const UNIT_NOTICE: &str = "cerne: the last column, fixed at 1, carries the objective's constant";

/// The standard hasher would take most of the time of reading a file.
pub type NameTable<'a> = foldhash::HashMap<&'a str, u32>;

/// Whether a format cannot hold a letter, given the name, the letter's place in it, and the letter.
pub type Awkward = fn(&str, usize, char) -> bool;

pub fn is_plain(name: &str, is_awkward: Awkward) -> bool {
    !name.char_indices().any(|(place, letter)| is_awkward(name, place, letter))
}

pub fn escape(name: &str, is_awkward: Awkward) -> String {
    let mut escaped = String::new();
    for (place, letter) in name.char_indices() {
        if is_awkward(name, place, letter) || letter == '%' {
            letter.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| escaped += &format!("%{byte:02X}"));
        } else {
            escaped.push(letter);
        }
    }
    escaped
}

/// The name, with as many underscores after it as make it new.
pub fn unlike(name: &str, is_taken: impl Fn(&String) -> bool) -> String {
    let mut name = name.to_owned();
    while is_taken(&name) {
        name.push('_');
    }
    name
}

/// The names as a file will hold them: each a single token, and no two alike.
pub struct Spelling {
    pub escaped: bool,
    pub model: String,
    pub columns: Vec<String>,
    pub rows: Vec<String>,
    pub objective: String,
    /// See [`UNIT_NOTICE`].
    pub unit: Option<String>,
}

impl Spelling {
    pub fn of(model: &Model, is_awkward: Awkward) -> Self {
        let mut columns: Vec<String> =
            (0..model.columns() + model.rows()).map(|k| model.variable_name(k).into()).collect();
        let mut rows = columns.split_off(model.columns());
        let objective = if model.objective_name.is_empty() { "COST" } else { &model.objective_name };
        let objective = unlike(objective, |name| rows.contains(name));
        rows.push(objective);
        let usable = |list: &[String]| {
            let mut seen = HashSet::new();
            list.iter().all(|name| is_plain(name, is_awkward) && seen.insert(name.as_str()))
        };
        let escaped = !usable(&columns)
            || !usable(&rows)
            || model.name.contains(char::is_control)
            || model.name.trim() != model.name;
        for list in [&mut columns, &mut rows].into_iter().filter(|_| escaped) {
            let mut seen = HashSet::new();
            for (k, name) in list.iter_mut().enumerate() {
                *name = escape(name, is_awkward);
                if !seen.insert(name.clone()) {
                    *name += &format!("%~{}", k + 1);
                }
            }
        }
        let unit = (model.constant() != 0.0).then(|| unlike("Constant", |name| columns.contains(name)));
        let model = if escaped { escape(&model.name, is_awkward) } else { model.name.clone() };
        Self { escaped, model, columns, objective: rows.pop().unwrap_or_default(), rows, unit }
    }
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
