use polystat_eo::{Dialect, parse};
use polystat_interpreter::{Code, Console, Failure, Limits, Role, Unit};

#[track_caller]
pub fn linked(input: &[&str], library: &[&str]) -> Code {
    let roles = input.iter().map(|text| (text, Role::Input)).chain(library.iter().map(|text| (text, Role::Library)));
    let units = roles.enumerate().map(|(index, (text, role))| {
        let parsed = parse(text, Dialect::Auto);
        assert_eq!(parsed.problems, [], "in\n{text}");
        Unit { name: format!("{index}.eo"), text: (*text).to_owned(), program: parsed.program, role }
    });
    Code::link(units.collect(), Dialect::Auto)
}

/// What `app` prints, and then its value.
pub fn run(code: &Code, arguments: &[&str], limits: Limits) -> Result<String, Failure> {
    let arguments: Vec<String> = arguments.iter().map(|&word| word.to_owned()).collect();
    let mut output = Vec::new();
    let console = Console { input: &mut &b"first\r\nsecond\n"[..], output: &mut output, errors: &mut Vec::new() };
    let value = code.dataize("app", &arguments, console, limits).expect("there is an `app`")?;
    Ok(format!("{}{value}", String::from_utf8_lossy(&output)))
}

/// The program whose `app` has these lines, after `metas` that decide its dialect.
pub fn app(metas: &str, lines: &str) -> Code {
    linked(&[&format!("{metas}\n\n[] > app\n  {}\n", lines.replace('\n', "\n  "))], &[])
}

pub const CLASSIC: &str = "+alias org.eolang.io.stdout\n+alias org.eolang.txt.sprintf";
pub const MODERN: &str = "+spdx none";

/// Each case is the lines of `app`, or one expression, and its result. A failure is `! ` and its message's start.
#[track_caller]
pub fn assert_gives(metas: &str, cases: &[(&str, &str)]) {
    for &(lines, expected) in cases {
        let lines = if lines.contains('\n') { lines.to_owned() } else { format!("{lines} > @") };
        match run(&app(metas, &lines), &[], Limits::DEFAULT) {
            Ok(result) => assert_eq!(result, expected, "for\n{lines}"),
            Err(failure) => {
                let agrees = expected.strip_prefix("! ").is_some_and(|start| failure.message.starts_with(start));
                assert!(agrees, "for\n{lines}\nexpected {expected}, but: {failure}");
            }
        }
    }
}
