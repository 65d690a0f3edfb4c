//! One line's words and punctuation.

use crate::Error;
use crate::formats::ambiguous;
use crate::formats::text::excerpt;

#[derive(Clone, Copy)]
pub(super) enum Token<'a> {
    Word(&'a str),
    /// What stood between quotes, trimmed.
    Quoted(&'a str),
    /// A comma, a semicolon or a tab.
    Separator(char),
    Colon,
    /// `call` is the likes of `array(`, or else empty.
    Open {
        call: &'a str,
        bracket: char,
    },
    Close(char),
}

const COLONS: [&str; 6] = [":=", "=>", "->", "→", ":", "="];

pub(super) struct Tokens<'a> {
    rest: &'a str,
    /// Beside commas or semicolons, tabs only line things up.
    tabs_separate: bool,
    decimal_commas: bool,
}

impl<'a> Tokens<'a> {
    /// `is_top` tells whether the line starts outside all brackets.
    pub(super) fn new(line: &'a str, is_top: bool) -> Result<Self, Error> {
        let decimal_commas = is_top && has_decimal_commas(line)?;
        let tabs_separate = !line.contains(';') && (decimal_commas || !line.contains(','));
        Ok(Self { rest: line, tabs_separate, decimal_commas })
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        taken
    }

    fn quoted(&mut self, quote: char) -> Option<&'a str> {
        let (inside, rest) = self.rest[1..].split_once(quote)?;
        self.rest = rest;
        let inside = inside.trim();
        Some(whole_part(inside).filter(|_| self.decimal_commas).unwrap_or(inside))
    }

    fn word(&mut self) -> Token<'a> {
        let rest = self.rest;
        if rest.starts_with("..") {
            return Token::Word(self.take(rest.len() - rest.trim_start_matches('.').len()));
        }
        let ends_word = |&(at, c): &(usize, char)| match c {
            '.' => rest[at..].starts_with(".."),
            '-' => rest[at..].starts_with("->"),
            ',' | ';' | '|' | ':' | '=' | '→' | '(' | ')' | '[' | ']' | '{' | '}' => true,
            _ => c.is_whitespace(),
        };
        let end = rest.char_indices().skip(1).find(ends_word).map_or(rest.len(), |(at, _)| at);
        let word = self.take(end);
        if self.decimal_commas && self.rest.starts_with(",0") {
            self.rest = self.rest[1..].trim_start_matches('0');
        } else if self.rest.starts_with('(') && word.starts_with(char::is_alphabetic) {
            self.take(1);
            return Token::Open { call: &rest[..=end], bracket: '(' };
        }
        Token::Word(word)
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let is_blank =
            |c: char| c == '|' || (c.is_whitespace() && !(c == '\t' && self.tabs_separate));
        self.rest = self.rest.trim_start_matches(is_blank);
        let first = self.rest.chars().next()?;
        let token = match first {
            ',' | ';' | '\t' => Token::Separator(first),
            '(' | '[' | '{' => Token::Open { call: "", bracket: first },
            ')' | ']' | '}' => Token::Close(first),
            // Without the space it could be part of a name, as in `Node #1`.
            '#' if self.rest.starts_with("# ") => return None,
            '"' | '\'' => {
                return Some(self.quoted(first).map_or_else(|| self.word(), Token::Quoted));
            }
            '0'..='9' => return Some(self.word()),
            _ => {
                let Some(colon) = COLONS.iter().find(|colon| self.rest.starts_with(**colon)) else {
                    return Some(self.word());
                };
                self.take(colon.len());
                return Some(Token::Colon);
            }
        };
        self.take(1);
        Some(token)
    }
}

/// The `3` of `3,0`.
fn whole_part(cell: &str) -> Option<&str> {
    decimal_parts(cell).filter(|(_, fraction)| fraction.bytes().all(|b| b == b'0')).map(|p| p.0)
}

fn decimal_parts(cell: &str) -> Option<(&str, &str)> {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    cell.split_once(',').filter(|&(whole, fraction)| is_digits(whole) && is_digits(fraction))
}

/// Whether the line is like `1,0;2,0`, as a spreadsheet saves it where the comma is the decimal
/// mark.
fn has_decimal_commas(line: &str) -> Result<bool, Error> {
    let cells = line.split([';', '\t']).map(|cell| cell.trim().trim_matches('"'));
    let cells = cells.filter(|cell| !cell.is_empty());
    let mut with_commas = cells.clone().filter(|cell| cell.contains(','));
    let numeric = cells.filter(|cell| cell.starts_with(|c: char| c.is_ascii_digit()));
    let are_pairs = with_commas.clone().all(|cell| decimal_parts(cell).is_some());
    if numeric.take(2).count() < 2 || !are_pairs {
        return Ok(false);
    }
    match with_commas.clone().find(|cell| whole_part(cell).is_none()) {
        Some(cell) => Err(ambiguous(
            format!("`{}` could be a decimal number or two packets", excerpt(cell)),
            "write whole numbers with one kind of separator, or put each set in braces",
        )),
        None => Ok(with_commas.next().is_some()),
    }
}
