//! A git URL, whose credentials only git gets to see.

use std::cmp::Reverse;

use percent_encoding::percent_decode_str;

/// Shorter parts of a secret would match ordinary words of a message.
const LEAST_SECRET_CHARS: usize = 3;

/// It has neither `Debug` nor `Display`, so that it cannot be printed by mistake.
pub struct Address {
    whole: String,
    shown: String,
    /// The longest first.
    secrets: Vec<String>,
}

impl Address {
    /// No URL parser is used: a password with a bare `/`, `#` or `@` makes a wrong URL, and is still a password.
    pub fn new(whole: &str) -> Self {
        let is_scheme = |end: &usize| whole[..*end].chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
        let (scheme, rest) = whole.split_at(whole.find("://").filter(is_scheme).map_or(0, |end| end + "://".len()));
        if scheme == "file://" && rest.starts_with('/') {
            return Self { whole: whole.into(), shown: whole.into(), secrets: Vec::new() };
        }
        let starts_query = |&at: &usize| match rest[at..].split_once('@') {
            Some((before, _)) => before.contains('=') && rest[..at].contains('/'),
            None => true,
        };
        let end = rest.match_indices(['?', '#']).map(|(at, _)| at).find(starts_query).unwrap_or(rest.len());
        let (rest, query) = rest.split_at(end);
        // A token often stands in the place of the user's name.
        let (user, place) = rest.rsplit_once('@').filter(|(user, _)| *user != "git").unwrap_or(("", rest));
        let parts = [user, query].into_iter().flat_map(|secret| {
            let halves = secret.split_once(':').into_iter().flat_map(<[&str; 2]>::from);
            secret.split([':', '/', '@', '?', '#', '&', '=']).chain(halves).chain([secret])
        });
        let spellings = parts.flat_map(|part| [part.to_owned(), percent_decode_str(part).decode_utf8_lossy().into()]);
        let mut secrets = Vec::from_iter(spellings.filter(|secret| secret.len() >= LEAST_SECRET_CHARS));
        secrets.sort_by_key(|secret| Reverse(secret.len()));
        Self { whole: whole.into(), shown: format!("{scheme}{place}"), secrets }
    }

    pub fn with_credentials(&self) -> &str {
        &self.whole
    }

    pub fn shown(&self) -> &str {
        &self.shown
    }

    /// What git or a server said, without the credentials.
    pub fn redact(&self, text: &str) -> String {
        let text = text.replace(&self.whole, &self.shown);
        self.secrets.iter().fold(text, |text, secret| text.replace(secret, "***"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credentials_are_dropped_wherever_they_stand() {
        for url in [
            "https://me:secret@example.org/a/b.git",
            "https://secret@example.org/a/b.git",
            "https://me:x/secret#y@z?@example.org/a/b.git",
            "https://me:sec%72et@example.org/a/b.git",
            "https://example.org/a/b.git?mail=a@b&token=secret",
            "https://me:secret@example.org/a/b.git#secret",
        ] {
            let address = Address::new(url);
            assert_eq!(address.shown(), "https://example.org/a/b.git");
            assert_eq!(address.redact(&format!("{url}: bad secret")), "https://example.org/a/b.git: bad ***");
        }
        assert_eq!(Address::new("me:secret@example.org:a/b").shown(), "example.org:a/b");
        for url in ["git@example.org:a/b.git", "ssh://git@example.org/a", "file:///srv/a@2#b"] {
            assert_eq!(Address::new(url).shown(), url);
        }
    }
}
