//! The texts of a large input, compressed from the start of its analysis until the report needs them.

use std::borrow::Cow;

use polystat_eo::Source;
use rayon::prelude::*;

use super::{Input, InputFile};

/// Of less text, the memory that is saved is not worth the time.
pub const LEAST_COMPRESSED_BYTES: usize = 64 << 20;

impl Input {
    /// Says whether it did. Until [`Self::restore`], only [`InputFile::whole_source`] and the report have the texts.
    pub(crate) fn compress(&mut self, least_bytes: usize) -> bool {
        let is_large = self.files.iter().map(|file| file.source.text.len()).sum::<usize>() >= least_bytes;
        self.files.par_iter_mut().filter(|_| is_large).for_each(|file| {
            let text = std::mem::take(&mut file.source.text);
            file.compressed = Some(lz4_flex::compress_prepend_size(text.as_bytes()).into());
        });
        is_large
    }

    pub(crate) fn restore(&mut self) {
        self.files.par_iter_mut().for_each(|file| {
            if let Some(bytes) = file.compressed.take() {
                file.source.text = text_of(&bytes);
            }
        });
    }
}

impl InputFile {
    pub(crate) fn whole_source(&self) -> Cow<'_, Source> {
        match &self.compressed {
            Some(bytes) => Cow::Owned(Source { path: self.source.path.clone(), text: text_of(bytes) }),
            None => Cow::Borrowed(&self.source),
        }
    }
}

pub(super) fn text_of(compressed: &[u8]) -> String {
    let bytes = lz4_flex::decompress_size_prepended(compressed).ok();
    bytes.and_then(|bytes| String::from_utf8(bytes).ok()).expect("it was text when this process compressed it")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_large_input_is_compressed_and_its_texts_come_back() {
        let texts = ["class É {}\n".repeat(100), String::new()];
        let file = |text: &String| InputFile::new("a".into(), "a".into(), "a".into(), Ok(text.clone()));
        let mut input = Input { files: texts.iter().map(file).collect(), ..Input::default() };
        assert!(!input.compress(texts[0].len() + 1) && input.files[0].source.text == texts[0]);
        assert!(input.compress(texts[0].len()) && input.files[0].source.text.is_empty());
        let shown = input.files[0].clone().take_for_report();
        assert_eq!((shown.line_count(), shown.peek(str::len), shown.line(2)), (100, texts[0].len(), "class É {}"));
        assert_eq!(input.files[0].whole_source().text, texts[0]);
        input.restore();
        assert!(input.files.iter().map(|file| &file.source.text).eq(&texts));
    }
}
