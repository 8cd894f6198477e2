//! Tells comments from code and from strings, which is all the syntax that suppressions need.

use std::ops::Range;

use crate::language::Language;

#[derive(Clone, Copy)]
pub struct Syntax {
    line: &'static str,
    block: Option<(&'static str, &'static str)>,
}

impl Syntax {
    /// `// ...` and `/* ... */`
    pub const SLASHES: Self = Self { line: "//", block: Some(("/*", "*/")) };
    /// `# ...`
    pub const HASH: Self = Self { line: "#", block: None };

    pub fn of(language: Language) -> Self {
        if language == Language::Java { Self::SLASHES } else { Self::HASH }
    }

    /// The byte ranges of the comments, with their delimiters.
    pub fn comments(self, text: &str) -> Vec<Range<usize>> {
        let bytes = text.as_bytes();
        let mut comments = Vec::new();
        let mut at = 0;
        while at < bytes.len() {
            let starts = |mark: &str| bytes[at..].starts_with(mark.as_bytes());
            if starts(self.line) {
                comments.push(at..text[at..].find('\n').map_or(text.len(), |length| at + length));
            } else if let Some((open, close)) = self.block.filter(|(open, _)| starts(open)) {
                let inside = at + open.len();
                comments
                    .push(at..text[inside..].find(close).map_or(text.len(), |length| inside + length + close.len()));
            } else {
                at += string_length(&bytes[at..]).unwrap_or(1);
            }
            at = at.max(comments.last().map_or(0, |comment| comment.end));
        }
        comments
    }

    pub fn line_comment(self, text: &str) -> String {
        format!("{} {text}", self.line)
    }

    /// A comment's line without the closing delimiter.
    pub fn without_end(self, line: &str) -> &str {
        self.block.and_then(|(_, close)| line.strip_suffix(close)).unwrap_or(line)
    }
}

/// A quote that is not closed on its line opens no string: in EO, `x'` is a copy.
fn string_length(bytes: &[u8]) -> Option<usize> {
    let quote = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| bytes.starts_with(quote.as_bytes()))?;
    let mut at = quote.len();
    while !bytes.get(at..)?.starts_with(quote.as_bytes()) {
        match bytes.get(at)? {
            b'\n' if quote.len() == 1 => return None,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
    Some(at + quote.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn comments(syntax: Syntax, text: &str) -> Vec<&str> {
        syntax.comments(text).into_iter().map(|range| &text[range]).collect()
    }

    #[test]
    fn marks_inside_strings_open_no_comment() {
        let java = "a(\"\\\"// no\", '\"'); // it's é\n\"\"\"\n/* no */\"\"\" /*/ yes\n*/ b /* cut";
        assert_eq!(comments(Syntax::SLASHES, java), ["// it's é", "/*/ yes\n*/", "/* cut"]);
        assert_eq!(comments(Syntax::HASH, "'''\n# no\n''' + '# no' # yes\nx' > y # too"), ["# yes", "# too"]);
    }
}
