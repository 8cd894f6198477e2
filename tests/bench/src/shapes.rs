//! Programs that grow in one direction, with work in them for every rule.

use std::fs;
use std::io;
use std::path::Path;

pub struct Shape {
    pub name: &'static str,
    /// The smaller of the two sizes compared.
    pub size: usize,
    classes: fn(usize) -> Vec<Class>,
}

pub const SHAPES: [Shape; 5] = [
    Shape {
        name: "files",
        size: 1000,
        classes: |size| {
            (0..size / 2).flat_map(|pair| [base(2 * pair, 2, 1), heir(2 * pair + 1, 2 * pair, 2, 1)]).collect()
        },
    },
    Shape { name: "methods", size: 1000, classes: |size| vec![base(0, size / 2, 1), heir(1, 0, size / 2, 1)] },
    Shape { name: "depth", size: 100, classes: |size| family(size, |number| number - 1) },
    Shape { name: "subclasses", size: 1000, classes: |size| family(size, |_| 0) },
    Shape { name: "branches", size: 200, classes: |size| vec![base(0, 2, size), heir(1, 0, 2, size)] },
];

struct Class {
    number: usize,
    parent: Option<usize>,
    methods: Vec<Method>,
}

/// Takes `x`, counts in `y` the thresholds that it passes, and returns `result`.
struct Method {
    name: String,
    branches: usize,
    result: String,
}

/// Each of `pairs` is a method and the step that it calls on itself.
fn base(number: usize, pairs: usize, branches: usize) -> Class {
    let pair = |pair| {
        [
            Method { name: format!("run{pair}"), branches: 1, result: format!("self.step{pair}(y) + self._count") },
            Method { name: format!("step{pair}"), branches, result: "100 / y".into() },
        ]
    };
    Class { number, parent: None, methods: (0..pairs).flat_map(pair).collect() }
}

/// Overrides each step, harmlessly but for the first, and adds as many methods of its own.
fn heir(number: usize, parent: usize, pairs: usize, branches: usize) -> Class {
    let pair = |pair| {
        let result = if pair == 0 { "self.run0(x) + self._count" } else { "200 / y" };
        [
            Method { name: format!("step{pair}"), branches, result: result.into() },
            Method { name: format!("own{number}_{pair}"), branches: 1, result: format!("self.run{pair}(y)") },
        ]
    };
    Class { number, parent: Some(parent), methods: (0..pairs).flat_map(pair).collect() }
}

fn family(size: usize, parent: fn(usize) -> usize) -> Vec<Class> {
    [base(0, 2, 1)].into_iter().chain((1..size).map(|number| heir(number, parent(number), 2, 1))).collect()
}

pub struct Language {
    pub name: &'static str,
    pub command: &'static str,
    extension: &'static str,
    text: fn(&Class) -> String,
}

pub const JAVA: Language = Language { name: "Java", command: "java", extension: "java", text: java };
pub const PYTHON: Language = Language { name: "Python", command: "python", extension: "py", text: python };

impl Language {
    pub fn file_name(&self, class: usize) -> String {
        format!("C{class}.{}", self.extension)
    }
}

impl Shape {
    pub fn write(&self, language: &Language, size: usize, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        (self.classes)(size)
            .iter()
            .try_for_each(|class| fs::write(folder.join(language.file_name(class.number)), (language.text)(class)))
    }
}

fn java(class: &Class) -> String {
    let mut text = match class.parent {
        Some(parent) => format!("class C{} extends C{parent} {{\n", class.number),
        None => format!("class C{} {{\n  protected int _count;\n", class.number),
    };
    for Method { name, branches, result } in &class.methods {
        text += &format!("  int {name}(int x) {{\n    int y = 1;\n");
        text.extend((0..*branches).map(|threshold| format!("    if (x > {threshold}) y += 1;\n")));
        text += &format!("    return {};\n  }}\n", result.replace("self", "this"));
    }
    text + "}\n"
}

fn python(class: &Class) -> String {
    let mut text = match class.parent {
        Some(parent) => format!("from C{parent} import C{parent}\nclass C{}(C{parent}):\n", class.number),
        None => format!("class C{}:\n  def __init__(self):\n    self._count = 0\n", class.number),
    };
    for Method { name, branches, result } in &class.methods {
        text += &format!("  def {name}(self, x: int):\n    y = 1\n");
        text.extend((0..*branches).map(|threshold| format!("    if x > {threshold}: y += 1\n")));
        text += &format!("    return {result}\n");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ten_times_the_size_is_ten_times_the_source() {
        for shape in &SHAPES {
            let lines = |size| (shape.classes)(size).iter().map(|class| java(class).lines().count()).sum::<usize>();
            let growth = lines(10 * shape.size) as f64 / lines(shape.size) as f64;
            assert!((9.5..10.1).contains(&growth), "{}: {growth}", shape.name);
        }
    }
}
