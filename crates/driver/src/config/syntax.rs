//! From a HOCON or TOML file to a tree.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use hocon::{HoconError, HoconValue, ParseOptions, ScalarType, TokenKind};
use serde_json::Value;

/// hocon-parser limits the nesting of brackets, but recurses on the parts of `a.b.c` before it counts them.
const MOST_DOTS: usize = 200;

/// `folder` is where included files are looked for.
pub fn hocon(text: &str, folder: &Path) -> Result<Value> {
    parse(text, folder, ParseOptions::defaults())
}

/// The same, but a substitution sees no environment variable.
pub fn hocon_without_environment(text: &str, folder: &Path) -> Result<Value> {
    parse(text, folder, ParseOptions::defaults().with_env(Default::default()))
}

fn parse(text: &str, folder: &Path, options: ParseOptions) -> Result<Value> {
    screen(text, folder, &mut Vec::new())?;
    let options = options.with_base_dir(folder.to_owned());
    let config = hocon::parse_string_with_options(text, options).map_err(|error| match error {
        HoconError::Parse(error) => anyhow!(
            "line {}: invalid HOCON: {}\nput a value with any of * ? ! @ : in double quotes, and write \\ as \\\\ or /",
            error.line,
            error.message
        ),
        HoconError::Resolve(error) => anyhow!("{}", error.message),
        other => anyhow!("{other}"),
    })?;
    let field = |key: &str| Some((key.to_owned(), tree(config.get(&Value::from(key).to_string())?)));
    Ok(config.keys().into_iter().filter_map(field).collect())
}

/// Refuses, in a text and the files that it includes, what hocon-parser would mishandle. It stops at a stray `}` with
/// no error, which would lose the keys that follow.
fn screen(text: &str, folder: &Path, seen: &mut Vec<PathBuf>) -> Result<()> {
    let (mut depth, mut dots, mut is_include) = (0_usize, 0, false);
    for token in hocon::tokenize(text).unwrap_or_default() {
        match token.kind {
            TokenKind::LBrace => depth += 1,
            TokenKind::RBrace if depth == 0 => bail!("line {}: invalid HOCON: this `}}` closes nothing", token.line),
            TokenKind::RBrace => depth -= 1,
            TokenKind::Newline | TokenKind::Comma => (dots, is_include) = (0, false),
            TokenKind::QuotedString if is_include => {
                for path in [folder.join(&token.value), folder.join(token.value.clone() + ".conf")] {
                    let Some(real) = path.canonicalize().ok().filter(|it| it.is_file() && !seen.contains(it)) else {
                        continue;
                    };
                    seen.push(real);
                    let mut check = || screen(&crate::input::read_text(&path)?, path.parent().unwrap_or(folder), seen);
                    check().with_context(|| format!("included file {}", token.value))?;
                }
            }
            TokenKind::Unquoted | TokenKind::Substitution => {
                is_include |= token.value == "include";
                dots += token.value.matches('.').count();
            }
            _ => {}
        }
        if dots > MOST_DOTS {
            bail!("line {}: a key or value has more than {MOST_DOTS} dots", token.line);
        }
    }
    Ok(())
}

fn tree(value: &HoconValue) -> Value {
    match value {
        HoconValue::Object(fields) => fields.iter().map(|(key, value)| (key.clone(), tree(value))).collect(),
        HoconValue::Array(items) => items.iter().map(tree).collect(),
        HoconValue::Scalar(scalar) => match (scalar.value_type, scalar.raw.parse::<u64>()) {
            (ScalarType::Null, _) => Value::Null,
            // Any other number is wanted only as text, where 1.10 must not become 1.1.
            (ScalarType::Number, Ok(number)) if number.to_string() == scalar.raw => number.into(),
            _ => scalar.raw.as_str().into(),
        },
        _ => Value::Null,
    }
}

/// The table `tool.polystat`, if the text has it. A broken file that does not mention it is no concern of ours.
pub fn pyproject(text: &str) -> Result<Option<Value>> {
    if !text.contains("polystat") {
        return Ok(None);
    }
    let tree: Value = toml::from_str(text).map_err(|error| anyhow!("{}", error.to_string().trim_end()))?;
    Ok(tree.pointer("/tool/polystat").cloned())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    /// One for each section of the HOCON specification that a config is likely to use.
    #[test]
    fn hocon_follows_its_specification() {
        for (text, expected) in [
            ("a { x = 1 }, a { y = 2 }", json!({ "a": { "x": 1, "y": 2 } })),
            ("a { x = 1 }, a = null, a { y = 2 }", json!({ "a": { "y": 2 } })),
            ("a = one  two \"three\" # C:\\users", json!({ "a": "one  two three" })),
            ("a = [x] [y], b = {c = 1} {d = 2}", json!({ "a": ["x", "y"], "b": { "c": 1, "d": 2 } })),
            ("a = [x\ny,\n]", json!({ "a": ["x", "y"] })),
            ("a.\"b.c\" = 1, \"d.e\" = 2, f g = 3", json!({ "a": { "b.c": 1 }, "d.e": 2, "f g": 3 })),
            ("a = \"\"\"x\\n\"\"\"\"", json!({ "a": "x\\n\"" })),
            ("a = error\na = ${?POLYSTAT_UNSET}", json!({ "a": "error" })),
            ("a = ${?POLYSTAT_UNSET}, b = [${?POLYSTAT_UNSET}], c = x${?POLYSTAT_UNSET}", json!({ "b": [], "c": "x" })),
            ("a = [x]\na = ${a} [y]\na += z", json!({ "a": ["x", "y", "z"] })),
            ("a = ${b}, b = 1, b = 2", json!({ "a": 2, "b": 2 })),
            ("a = ${missing}, a = 1", json!({ "a": 1 })),
            ("a { x = 1 }, b = ${a} { y = 2 }", json!({ "a": { "x": 1 }, "b": { "x": 1, "y": 2 } })),
            ("includeRules = [x], include \"absent.conf\"", json!({ "includeRules": ["x"] })),
        ] {
            assert_eq!(hocon(text, Path::new(".")).unwrap(), expected, "{text}");
        }
        for text in ["a = [x,,y]", "a = ${b}, b = ${a}", "a = 1 }", "include required(\"absent.conf\")"] {
            assert!(hocon(text, Path::new(".")).is_err(), "{text}");
        }
    }
}
