//! The one decoder, for source and config files alike.

use anyhow::{Result, bail};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How many bytes at the start decide whether a file is UTF-16 or binary.
const SAMPLE: usize = 4096;

/// Gives text with no byte-order mark and with `\n` ending every line.
/// With `coding_line`, a comment at the top may name the encoding, as in Python.
pub fn decode(bytes: Vec<u8>, coding_line: bool) -> Result<String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        bail!("it is in UTF-32, which is not read; save it as UTF-8");
    }
    let mut encoding = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    if encoding.is_none() && coding_line && !bytes.is_ascii() {
        encoding = declared(&bytes)?;
    }
    let mut text = match encoding {
        Some(encoding) => encoding.decode_with_bom_removal(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| legacy(error.as_bytes())),
    };
    if is_binary(&text) {
        bail!("it is binary, not text");
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    Ok(text)
}

/// Source code is mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    memchr::memchr(0, sample)?;
    let pairs = sample.chunks_exact(2);
    let mostly =
        |zero: usize| 2 * pairs.clone().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count() > pairs.len();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(zero, _)| mostly(zero)).map(|(_, encoding)| encoding)
}

/// Text that is not UTF-8 and does not say what it is. Windows-1252 covers Latin-1's letters, and keeps
/// the lines and the ASCII of any other code page. UTF-8 with a few stray bytes stays UTF-8.
fn legacy(bytes: &[u8]) -> String {
    let valid: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let invalid: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    (if valid > invalid { UTF_8 } else { WINDOWS_1252 }).decode_without_bom_handling(bytes).0.into_owned()
}

/// A string literal may hold a stray NUL, but text is not a twentieth control characters.
fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    let controls = sample.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    sample.contains(&0) && controls.count() * 20 > sample.len()
}

/// The encoding that a comment on one of the first two lines names (PEP 263).
fn declared(bytes: &[u8]) -> Result<Option<&'static Encoding>> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(SAMPLE)]).replace("\r\n", "\n");
    let lines = head.split(['\n', '\r']).take(2).map(str::trim_start);
    let mut comments = lines.take_while(|line| line.is_empty() || line.starts_with('#'));
    let Some(name) = comments.find_map(coding_name) else { return Ok(None) };
    match by_python_name(&name.to_lowercase().replace('_', "-")) {
        Some(encoding) => Ok(Some(encoding)),
        None => bail!("its coding line names `{name}`, an encoding that is not read; save it as UTF-8"),
    }
}

fn coding_name(comment: &str) -> Option<&str> {
    let rest = comment.split("coding").skip(1).find_map(|rest| rest.strip_prefix([':', '=']))?.trim_start();
    rest.split(|c: char| !c.is_ascii_alphanumeric() && !"-_.".contains(c)).next().filter(|name| !name.is_empty())
}

fn by_python_name(name: &str) -> Option<&'static Encoding> {
    let label = match name {
        _ if name.starts_with("utf-8") => "utf-8",
        _ if name.starts_with("latin-1-") => "latin1",
        "latin" | "iso-latin-1" => "latin1",
        "latin9" | "latin-9" => "iso-8859-15",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "mac-roman" | "macroman" => "macintosh",
        "mac-cyrillic" => "x-mac-cyrillic",
        _ => name,
    };
    let spellings = [label.to_owned(), label.replace('-', ""), label.replacen("euc", "euc-", 1)];
    spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: &[u8]) -> String {
        decode(bytes.to_vec(), true).unwrap_or_else(|error| format!("error: {error}"))
    }

    #[test]
    fn unicode_is_read_with_or_without_a_mark() {
        for source in ["größe = 1\n", "\u{feff}größe = 1\n"] {
            let little: Vec<u8> = source.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = source.encode_utf16().flat_map(u16::to_be_bytes).collect();
            assert_eq!([source.as_bytes(), &little, &big].map(text), ["größe = 1\n"; 3]);
        }
    }

    #[test]
    fn other_bytes_are_windows_1252() {
        assert_eq!(text(b"gr\xf6\xdfe \x80"), "größe €");
        assert_eq!(text(&["größe ".as_bytes(), b"\xff"].concat()), "größe \u{fffd}");
    }

    #[test]
    fn every_line_break_becomes_a_newline() {
        assert_eq!(text(b"a\r\nb\rc\n\r\nd\x1a"), "a\nb\nc\n\nd");
    }

    #[test]
    fn a_coding_line_counts_on_the_first_two_lines() {
        assert!(text(b"#!/bin/python\r\n# -*- coding: koi8_r -*-\r\n\xc4\xc1").ends_with("да"));
        assert!(text(b"# vim: set fileencoding=cp1251 :\n\xe4\xe0").ends_with("да"));
        assert!(text(b"# coding=shift_jis\n\x95\x5c").ends_with('表'));
        assert!(text(b"# coding: latin-1\n\xc3\xa9").ends_with("Ã©"));
        assert!(text(b"x = 1\n# coding: cp1251\n\xe4\xe0").ends_with("äà"));
        assert!(text(b"# coding: klingon\n\xe4").starts_with("error: its coding line names `klingon`"));
    }

    #[test]
    fn binary_files_are_refused_but_a_stray_nul_is_not() {
        assert_eq!(text(b"\xca\xfe\xba\xbe\0\0\0\x3d\0\x1d\x0a\0\x02"), "error: it is binary, not text");
        assert_eq!(text(&[0; 64]), "error: it is binary, not text");
        assert_eq!(text(b"class Terminator { char nul = '\0'; }"), "class Terminator { char nul = '\0'; }");
        assert!(text(b"\xff\xfe\0\0a\0\0\0").contains("UTF-32"));
    }
}
