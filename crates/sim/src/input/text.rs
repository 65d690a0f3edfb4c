//! From a file's bytes to plain text, however the file was saved.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use fr_core::formats::text::excerpt;

use crate::units::Size;
use crate::{Error, Place};

/// Reads a text file of at most `limit` bytes.
///
/// It may be in UTF-8 or UTF-16, with or without a byte-order mark, or in Windows-1252. Its lines
/// may end in LF, CRLF or CR; in the result they end in LF.
///
/// # Errors
/// If the file cannot be read, is past the limit, or is not text.
pub fn read_text(path: &Path, limit: Size) -> Result<String, Error> {
    read_decoded(path, limit).map(|file| file.text)
}

/// A file's text, and a notice if its encoding had to be guessed.
#[derive(Debug)]
pub(crate) struct Decoded {
    pub(crate) text: String,
    pub(crate) notice: Option<String>,
}

/// As [`read_text`], for callers that can pass a notice on.
pub(crate) fn read_decoded(path: &Path, limit: Size) -> Result<Decoded, Error> {
    let bytes = read_bytes(path, limit)?;
    decode(bytes).map_err(|error| error.at(Place::new(path.display())))
}

fn read_bytes(path: &Path, limit: Size) -> Result<Vec<u8>, Error> {
    let unreadable = |error| Error::io("read", path, &error);
    let too_large = || {
        let cause = format!("the file is larger than the limit of {limit}");
        Error::input(cause, "check the path, or keep only the part that you need")
            .at(Place::new(path.display()))
    };
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    if length > limit.bytes() {
        return Err(too_large());
    }
    // Pipes and devices claim a length of 0, so the read is bounded too.
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(limit.bytes().saturating_add(1)).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit.bytes() { Err(too_large()) } else { Ok(bytes) }
}

const EXPORT: &str = "save the sheet as CSV";
const UNPACK: &str = "decompress it first";
const RESAVE: &str = "save it as plain text in UTF-8";

/// How files that are not plain text begin, what they are, and what to do with them.
const SIGNATURES: [(&[u8], &str, &str); 12] = [
    (
        b"PK\x03\x04",
        "a workbook (xlsx, ods) or a zip archive",
        "save the sheet as CSV, or unzip it",
    ),
    (b"\xD0\xCF\x11\xE0", "an Excel 97 workbook or a Word document", EXPORT),
    (b"\x1F\x8B", "compressed with gzip", UNPACK),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd", UNPACK),
    (b"\xFD7zXZ\0", "compressed with xz", UNPACK),
    (b"BZh91AY&SY", "compressed with bzip2", UNPACK),
    (b"PAR1\x15", "a Parquet table", "export the table as CSV"),
    (b"\x93NUMPY", "a NumPy array", "write it with numpy.savetxt"),
    (b"%PDF-", "a PDF document", RESAVE),
    (b"{\\rtf", "rich text (RTF)", RESAVE),
    (b"\xFF\xFE\0\0", "in UTF-32", RESAVE),
    (b"\0\0\xFE\xFF", "in UTF-32", RESAVE),
];

pub(crate) fn decode(bytes: Vec<u8>) -> Result<Decoded, Error> {
    if let Some((_, what, remedy)) = SIGNATURES.iter().find(|(start, ..)| bytes.starts_with(start))
    {
        return Err(Error::input(format!("the file is {what}"), *remedy));
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let mut is_guessed = false;
    let text = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .ok_or_else(|| {
                let cause = format!("the file starts as {}, but is damaged", encoding.name());
                Error::input(cause, RESAVE)
            })?
            .into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|not_utf8| {
            is_guessed = true;
            WINDOWS_1252.decode_without_bom_handling(not_utf8.as_bytes()).0.into_owned()
        }),
    };
    if text.contains('\0') {
        return Err(Error::input("the file is binary, not text", RESAVE));
    }
    let text = tidy(text);
    Ok(Decoded { notice: is_guessed.then(|| code_page_notice(&text)), text })
}

/// The bytes do not tell one code page from another, so the user gets a word to check.
fn code_page_notice(text: &str) -> String {
    let (line, example) =
        (1..).zip(text.lines()).find(|(_, line)| !line.is_ascii()).unwrap_or((1, ""));
    let word = example.split([' ', ',', ';', '\t', '|']).find(|word| !word.is_ascii());
    format!(
        "the file is not UTF-8, so it is taken for Windows-1252, in which line {line} has `{}`; if \
         it is in another code page, save it as UTF-8",
        excerpt(word.unwrap_or(example))
    )
}

/// Our files are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    const SAMPLED_BYTES: usize = 4096;
    let pairs = bytes[..bytes.len().min(SAMPLED_BYTES)].chunks_exact(2);
    let mostly_zero = |half: usize| {
        let zeros = pairs.clone().filter(|pair| pair[half] == 0 && pair[1 - half] != 0).count();
        2 * zeros > pairs.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find_map(|(half, to)| mostly_zero(half).then_some(to))
}

/// Makes every line end in LF, and removes the marks that tools leave in a text.
fn tidy(mut text: String) -> String {
    // Joining files with `cat` leaves marks in the middle too.
    if text.contains('\u{FEFF}') {
        text = text.replace('\u{FEFF}', "");
    }
    if text.contains('\r') {
        // Python's csv module writes CR CR LF on Windows unless told otherwise.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // Ctrl-Z ends a file that went through `copy` on Windows.
    text.truncate(text.trim_end_matches('\x1A').len());
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "# Zürich €\n1 2 3\n";

    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    fn refusal(bytes: &[u8]) -> String {
        decode(bytes.to_vec()).unwrap_err().cause().to_owned()
    }

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
            let text = TEXT.replace('\n', line_end);
            let marked = format!("\u{FEFF}{text}");
            let mut files = vec![WINDOWS_1252.encode(&text).0.into_owned()];
            for text in [&text, &marked] {
                files.push(text.clone().into_bytes());
                files.push(utf16(text, u16::to_le_bytes));
                files.push(utf16(text, u16::to_be_bytes));
            }
            for bytes in files {
                assert_eq!(decode(bytes.clone()).unwrap().text, TEXT, "{bytes:?}");
            }
        }
    }

    #[test]
    fn only_a_guessed_code_page_gets_a_notice() {
        let notice = |bytes: &[u8]| decode(bytes.to_vec()).unwrap().notice;
        let polish = notice(b"1 2\nnode \xA3\xF3d\x9F: 2 3").unwrap();
        assert!(polish.contains("Windows-1252, in which line 2 has `£ódŸ:`"), "{polish}");
        assert_eq!(notice(TEXT.as_bytes()), None);
        assert_eq!(notice(&utf16(TEXT, u16::to_le_bytes)), None);
    }

    #[test]
    fn files_that_are_not_text_are_named() {
        assert!(refusal(b"PK\x03\x04\x14\0").contains("xlsx"));
        assert!(refusal(b"\x1F\x8B\x08").contains("gzip"));
        assert!(refusal(b"\x7FELF\x02\x01\0\0\0\0").contains("binary"));
        assert!(refusal(b"\xFF\xFE1\x002").contains("damaged"));
    }

    #[test]
    fn the_limit_is_exact() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "12345").unwrap();
        assert_eq!(read_text(file.path(), Size::from_bytes(5)).as_deref(), Ok("12345"));
        let error = read_text(file.path(), Size::from_bytes(4)).unwrap_err();
        assert_eq!(error.cause(), "the file is larger than the limit of 4 B");
    }

    #[cfg(unix)]
    #[test]
    fn an_endless_device_is_refused() {
        let error = read_text(Path::new("/dev/zero"), Size::from_bytes(1024)).unwrap_err();
        assert!(error.cause().contains("larger than the limit"));
    }
}
