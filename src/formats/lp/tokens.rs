//! Cuts LP text into tokens. White space matters only between names, and line ends only to keywords.

use super::REJOIN;
use crate::formats::text::{at_line, quoted};
use crate::model::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Less,
    Greater,
    Equal,
}

impl Relation {
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::Greater => Self::Less,
            Self::Equal => Self::Equal,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Name,
    Number(f64),
    Sign(f64),
    Relation(Relation),
    /// One of `: * ^ / [ ]`.
    Mark(u8),
    Arrow,
    /// See [`REJOIN`].
    Rejoin,
    /// Something that no token begins with, or a number that runs into more.
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub line: usize,
    pub opens_line: bool,
}

impl Token<'_> {
    pub fn begins_as_number(&self) -> bool {
        matches!(self.text.as_bytes(), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..])
    }

    pub fn complaint(&self, message: impl std::fmt::Display) -> Error {
        at_line(self.line, message)
    }

    pub fn unexpected(&self, expected: &str) -> Error {
        match self.kind {
            Kind::End => self.complaint(format!("expected {expected}, but the file ends; it may have been cut short")),
            Kind::Stray if self.text.contains(',') => {
                self.complaint(format!("{} is not a number; write a decimal point, and no commas", quoted(self.text)))
            }
            _ => self.complaint(format!("expected {expected}, found {}", quoted(self.text))),
        }
    }
}

/// A place in the text. A copy of it looks ahead.
#[derive(Clone)]
pub struct Tokens<'a> {
    /// The text from the next token on, and from its end on.
    from_next: &'a str,
    rest: &'a str,
    line: usize,
    pub next: Token<'a>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut tokens = Self {
            from_next: text,
            rest: text,
            line: 1,
            next: Token { kind: Kind::End, text: "", line: 0, opens_line: true },
        };
        tokens.take();
        tokens
    }

    /// The token after the next.
    pub fn second(&self) -> Token<'a> {
        let mut ahead = self.clone();
        ahead.take();
        ahead.next
    }

    /// Whether the next token has no white space after it.
    pub fn runs_on(&self) -> bool {
        !self.rest.starts_with(char::is_whitespace)
    }

    pub fn is_before_colon(&self) -> bool {
        self.rest.starts_with(':')
    }

    /// The words from the next token to the end of its line.
    pub fn words(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.from_next.split(['\n', '\\']).next().unwrap_or_default().split_whitespace()
    }

    /// Makes a name of the next word, which begins as a number does.
    pub fn respell(&mut self) {
        (self.next.text, self.rest) = self.from_next.split_at(name_length(self.from_next));
        self.next.kind = Kind::Name;
    }

    /// Makes the next name go on past each colon that a letter or digit follows, as in `x_10:00:00`.
    pub fn join_colons(&mut self) {
        while let Some(after) = self.rest.strip_prefix(':').filter(|after| after.starts_with(char::is_alphanumeric))
            && self.next.kind == Kind::Name
        {
            (self.next.text, self.rest) = self.from_next.split_at(self.next.text.len() + 1 + name_length(after));
        }
    }

    pub fn take_if(&mut self, kind: Kind) -> bool {
        self.next.kind == kind && self.take().kind == kind
    }

    pub fn expect(&mut self, kind: Kind, expected: &str) -> Result<Token<'a>> {
        if self.next.kind == kind { Ok(self.take()) } else { Err(self.next.unexpected(expected)) }
    }

    pub fn take(&mut self) -> Token<'a> {
        let (kind, length) =
            self.skip_comments().map_or_else(|| first_token(self.rest), |length| (Kind::Rejoin, length));
        let (text, rest) = self.rest.split_at(length);
        let line = if kind == Kind::End { self.next.line.max(1) } else { self.line };
        let token = Token { kind, text, line, opens_line: line > self.next.line || kind == Kind::End };
        (self.from_next, self.rest) = (self.rest, rest);
        std::mem::replace(&mut self.next, token)
    }

    /// Stops at a token; or at the one comment that has a meaning, and gives its length.
    fn skip_comments(&mut self) -> Option<usize> {
        loop {
            let text = self.rest.trim_start();
            let length = if text.starts_with('\\') {
                let line = text.lines().next().unwrap_or_default();
                line.strip_prefix("\\*").and_then(|inside| inside.find("*\\")).map_or(line.len(), |end| end + 4)
            } else {
                text.strip_prefix("/*").map_or(0, |inside| inside.find("*/").map_or(text.len(), |end| end + 4))
            };
            let is_rejoin = length > 0 && text[1..length].trim() == REJOIN;
            let (passed, rest) = self.rest.split_at(self.rest.len() - text.len() + if is_rejoin { 0 } else { length });
            (self.line, self.rest) = (self.line + passed.bytes().filter(|&byte| byte == b'\n').count(), rest);
            if length == 0 || is_rejoin {
                return is_rejoin.then_some(length);
            }
        }
    }
}

fn first_token(text: &str) -> (Kind, usize) {
    match *text.as_bytes() {
        [] => (Kind::End, 0),
        [b'-', b'>', ..] => (Kind::Arrow, 2),
        [b'+', ..] => (Kind::Sign(1.0), 1),
        [b'-', ..] => (Kind::Sign(-1.0), 1),
        [b'<', b'=', ..] | [b'=', b'<', ..] => (Kind::Relation(Relation::Less), 2),
        [b'>', b'=', ..] | [b'=', b'>', ..] => (Kind::Relation(Relation::Greater), 2),
        [b'=', b'=', ..] => (Kind::Relation(Relation::Equal), 2),
        [b'<', ..] => (Kind::Relation(Relation::Less), 1),
        [b'>', ..] => (Kind::Relation(Relation::Greater), 1),
        [b'=', ..] => (Kind::Relation(Relation::Equal), 1),
        [mark @ (b':' | b'*' | b'^' | b'/' | b'[' | b']'), ..] => (Kind::Mark(mark), 1),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => numeric(text),
        _ => match name_length(text) {
            0 => (Kind::Stray, text.chars().next().map_or(0, char::len_utf8)),
            length => (Kind::Name, length),
        },
    }
}

/// Brackets that open within a name belong to it, with all that is between them. So do a dash and a colon in
/// parentheses, as in the dates that linopy writes. Signs from a word
/// processor do not: a name would swallow them.
fn name_length(text: &str) -> usize {
    let (mut depth, mut closed_at) = (0usize, 0);
    let ends = |&(at, letter): &(usize, char)| {
        match letter {
            '(' if at > 0 => {
                let end = text[at..].find(|letter: char| letter.is_whitespace() || ")+*^<>=".contains(letter));
                closed_at = end.map(|end| at + end).filter(|&end| text[end..].starts_with(')')).unwrap_or(closed_at);
            }
            '-' | ':' if at < closed_at => {}
            '[' => depth += 1,
            ']' if depth > 0 => depth -= 1,
            '+' | '-' | '*' | '^' | '<' | '>' | '=' | ':' | '\\' | ']' => return depth == 0,
            '−' | '–' | '—' | '≤' | '≥' | '²' | '×' | '·' => return depth == 0,
            _ => return letter.is_whitespace(),
        }
        false
    };
    text.char_indices().find(ends).map_or(text.len(), |end| end.0)
}

/// A number, which a name may follow at once; or a label that begins with a digit.
fn numeric(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let digits = |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = digits(0);
    if bytes.get(end) == Some(&b'.') {
        end = digits(end + 1);
    }
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => end = digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => end = digits(end + 2),
        _ => {}
    }
    let word = if bytes.get(end) == Some(&b'[') { end } else { end + name_length(&text[end..]) };
    match (bytes.get(end), bytes.get(word)) {
        (_, Some(b':')) => (Kind::Name, word),
        (Some(b',' | b'.' | b'\'' | b'_' | b'/' | b'%'), _) => (Kind::Stray, word),
        _ => (text[..end].parse().map_or(Kind::Stray, Kind::Number), end),
    }
}
