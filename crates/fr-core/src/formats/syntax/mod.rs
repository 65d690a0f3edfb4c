//! The punctuation that all the forms share: lines of labels and bracketed lists.
//!
//! The parser keeps its own stack, so no input can overflow the program's.

mod list;
mod tokens;

use super::Reading;
use super::label::{Label, Word};
use super::text::is_remark;
use crate::limits::MAX_NESTING;
use crate::{Error, ErrorKind};
use list::Open;
use tokens::{Token, Tokens};

/// With [`MAX_LISTS`], this holds memory to about a gigabyte, however far ranges expand.
const MAX_ENTRIES: usize = 12_000_000;
/// Lines and brackets together.
const MAX_LISTS: usize = 2_000_000;

pub(super) enum Item<'a> {
    Label(Label<'a>),
    List(List<'a>),
    /// What follows a name: `:`, `=`, `:=` or an arrow.
    Colon,
    /// An empty cell with a filled one after it.
    Gap,
}

pub(super) struct List<'a> {
    pub(super) line: usize,
    pub(super) items: Vec<Item<'a>>,
}

/// A line with something on it. A bracket left open joins the next lines to it.
pub(super) struct Line<'a> {
    pub(super) number: usize,
    /// As written, up to the first line end.
    pub(super) text: &'a str,
    pub(super) items: Vec<Item<'a>>,
}

impl<'a> Item<'a> {
    pub(super) fn label(&self) -> Option<&Label<'a>> {
        match self {
            Self::Label(label) => Some(label),
            _ => None,
        }
    }

    pub(super) fn is_colon(&self) -> bool {
        matches!(self, Self::Colon)
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(self, Self::List(_))
    }

    /// Whether it is a list of lists, or a dictionary.
    pub(super) fn is_nested(&self) -> bool {
        matches!(self, Self::List(list) if list.items.iter().any(|item| item.is_list() || item.is_colon()))
    }
}

/// The lines that are neither blank nor remarks, with their numbers.
pub(super) fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !is_remark(line))
}

pub(super) fn parse(text: &str, reading: Reading) -> Result<Vec<Line<'_>>, Error> {
    let is_packed = reading != Reading::Blocks && is_packed_matrix(text);
    let mut parser = Parser { brackets: Vec::new(), top: Open::line(0), entries: 0, lists: 0 };
    let (mut lines, mut first_text) = (Vec::new(), "");
    for (number, line) in content_lines(text) {
        if parser.brackets.is_empty() {
            (parser.top, first_text) = (Open::line(number), line);
        }
        let scanned = if is_packed { parser.scan_bits(line) } else { parser.scan(line, number) };
        scanned.map_err(|error| error.at_line(number))?;
        if parser.brackets.is_empty() {
            let number = parser.top.line;
            let items = std::mem::replace(&mut parser.top, Open::line(0)).into_line();
            if !items.is_empty() {
                parser.count(0, 1).map_err(|error| error.at_line(number))?;
                lines.push(Line { number, text: first_text, items });
            }
        }
    }
    match parser.brackets.last() {
        Some(open) => Err(Error::invalid(
            format!("a `{}` is never closed", open.bracket),
            "close it; was the file cut short?",
        )
        .at_line(open.line)),
        None => Ok(lines),
    }
}

/// Whether the text has only rows such as `1110000`, with nothing between the digits.
fn is_packed_matrix(text: &str) -> bool {
    let mut rows = content_lines(text).map(|(_, line)| line.trim());
    let width = rows.clone().next().map_or(0, str::len);
    width >= 3
        && rows.all(|row| row.len() == width && row.bytes().all(|byte| b"01".contains(&byte)))
}

/// Refuses a file with too many entries, or too many lines and brackets.
pub(super) fn check_file_size(entries: usize, lists: usize) -> Result<(), Error> {
    let past = if entries > MAX_ENTRIES {
        format!("{MAX_ENTRIES} entries")
    } else if lists > MAX_LISTS {
        format!("{MAX_LISTS} lines and brackets")
    } else {
        return Ok(());
    };
    Err(Error::new(
        ErrorKind::TooLarge,
        format!("the file is past the limit of {past}"),
        "use a smaller placement, or name its family instead",
    ))
}

struct Parser<'a> {
    top: Open<'a>,
    /// The brackets that are open, outermost first.
    brackets: Vec<Open<'a>>,
    entries: usize,
    lists: usize,
}

impl<'a> Parser<'a> {
    fn innermost(&mut self) -> &mut Open<'a> {
        self.brackets.last_mut().unwrap_or(&mut self.top)
    }

    fn count(&mut self, entries: usize, lists: usize) -> Result<(), Error> {
        self.entries = self.entries.saturating_add(entries);
        self.lists += lists;
        check_file_size(self.entries, self.lists)
    }

    fn push(&mut self, item: Item<'a>) -> Result<(), Error> {
        self.count(1, 0)?;
        self.innermost().items.push(item);
        Ok(())
    }

    fn scan_bits(&mut self, line: &str) -> Result<(), Error> {
        let bit = |digit| Item::Label(Label::Number(i64::from(digit == b'1')));
        line.trim().bytes().try_for_each(|digit| self.push(bit(digit)))
    }

    fn scan(&mut self, line: &'a str, number: usize) -> Result<(), Error> {
        let mut cell_is_empty = true;
        for token in Tokens::new(line, self.brackets.is_empty())? {
            let is_top = self.brackets.is_empty();
            let is_filler = matches!(token, Token::Separator(_) | Token::Quoted(""));
            match token {
                Token::Separator(_) if cell_is_empty && is_top => self.push(Item::Gap)?,
                Token::Separator(';') => {
                    self.count(1, 0)?;
                    self.innermost().mark_semicolon();
                }
                Token::Separator(_) | Token::Quoted("") => {}
                Token::Colon => self.push(Item::Colon)?,
                Token::Quoted(cell) if is_top => self.push_cell(cell, number)?,
                Token::Word(word) | Token::Quoted(word) => {
                    self.push(Item::Label(Label::parse(word)))?;
                }
                Token::Open { call, bracket } => self.open(call, bracket, number)?,
                Token::Close(bracket) => self.close(bracket)?,
            }
            cell_is_empty = is_filler;
        }
        Ok(())
    }

    /// A quoted cell may hold a whole set, as in `node1,"1, 2, 3"`.
    fn push_cell(&mut self, cell: &'a str, number: usize) -> Result<(), Error> {
        let is_separator = |c: char| c.is_whitespace() || ",;[](){}".contains(c);
        let is_set = cell.contains(is_separator)
            && cell.chars().all(|c| c.is_ascii_digit() || is_separator(c));
        if !is_set {
            return self.push(Item::Label(Label::parse(cell)));
        }
        self.open("", '[', number)?;
        for part in cell.split(is_separator).filter(|part| !part.is_empty()) {
            self.push(Item::Label(Label::parse(part)))?;
        }
        self.close(']')
    }

    fn open(&mut self, call: &'a str, bracket: char, number: usize) -> Result<(), Error> {
        if self.brackets.len() == MAX_NESTING {
            return Err(Error::new(
                ErrorKind::TooLarge,
                format!("brackets are nested deeper than the limit of {MAX_NESTING}"),
                "a placement needs two levels: [[1, 2, 3], [3, 4, 5], …]",
            ));
        }
        self.brackets.push(Open::bracket(call, bracket, number));
        self.count(0, 1)
    }

    fn close(&mut self, bracket: char) -> Result<(), Error> {
        let pairs = [('(', ')'), ('[', ']'), ('{', '}')];
        let Some(mut open) = self.brackets.pop_if(|open| pairs.contains(&(open.bracket, bracket)))
        else {
            return Err(Error::invalid(
                format!("a `{bracket}` closes no bracket of its kind"),
                "balance the brackets; a node's name ends in a colon, as in `1: 2 3 4`",
            ));
        };
        if let Some(range) = open.range()? {
            self.count(range.len, 0)?;
            open.items = range.expand();
        }
        let call = open.call;
        self.push(open.into_value().unwrap_or(Item::Label(Label::Word(Word(call)))))
    }
}
