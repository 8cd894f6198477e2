//! What a docstring says of exceptions and parameters.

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

/// What is said of a parameter: its entry in the Sphinx, Google or NumPy style, or else the first sentence that
/// starts with its name in back quotes.
pub fn description(docstring: &str, name: &str) -> Option<String> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut lines = docstring.lines();
    while let Some(line) = lines.next() {
        let (is_sphinx, entry) = line.trim_start().strip_prefix(":param ").map_or((false, line), |entry| (true, entry));
        let Some((head, text)) = entry.split_once(':') else { continue };
        let named = if is_sphinx { head.split(' ').next_back() } else { head.split('(').next() };
        if named.map(str::trim) == Some(name) {
            let more = lines.take_while(|next| indent(next) > indent(line) && !next.trim().is_empty());
            return Some(more.fold(text.to_owned(), |all, next| all + next));
        }
    }
    let (_, sentence) = docstring.split_once(&format!("`{name}`"))?;
    sentence.split('.').next().map(str::to_owned)
}

const MAX_NAMES: usize = 32;
const MAX_PARTS: usize = 8;

fn is_class_name(word: &str) -> bool {
    let last = word.rsplit('.').next().unwrap_or(word);
    last.starts_with(char::is_uppercase) && last.contains(char::is_lowercase) && word.split('.').count() <= MAX_PARTS
}
