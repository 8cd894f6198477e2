//! The exceptions that a docstring documents.

/// The dotted names after the first mention of raising that could be exception classes.
///
/// This covers prose and the Sphinx, Google and NumPy styles alike. Names that turn out not to be
/// classes are dropped when they are resolved.
pub fn raised(docstring: &str) -> Vec<&str> {
    let mentions_raising = |line: &&str| ["aise", "aising", ":except"].iter().any(|word| line.contains(word));
    let words = docstring
        .lines()
        .skip_while(|line| !mentions_raising(line))
        .flat_map(|line| line.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == '.')))
        .map(|word| word.trim_matches('.'));
    let mut names = Vec::new();
    for word in words.filter(|word| is_class_name(word)) {
        if !names.contains(&word) && names.len() < MAX_NAMES {
            names.push(word);
        }
    }
    names
}

const MAX_NAMES: usize = 32;
const MAX_PARTS: usize = 8;

fn is_class_name(word: &str) -> bool {
    let last = word.rsplit('.').next().unwrap_or(word);
    last.starts_with(char::is_uppercase) && last.contains(char::is_lowercase) && word.split('.').count() <= MAX_PARTS
}
