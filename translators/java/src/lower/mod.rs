//! Writes one file as EO.

mod big_numbers;
mod body;
mod call;
mod class;
mod compiled;
mod constructor;
mod creation;
mod emit;
mod exception;
mod expression;
mod flow;
mod function;
mod linker;
mod method;
mod operator;
mod outside;
mod pattern;
mod place;
mod statement;
mod switch;
mod text;
mod value;

use polystat_eo::{Builder, NodeId, Problem, Span, Symbol, Translation, contain};
use rustc_hash::FxHashSet;

use crate::index::{Index, Site, Subject, package_path};
use crate::statistics::{Outcome, Statistics};
use crate::syntax::{Node, Unit};
use crate::types::{ClassId, Type};
use body::Body;

/// A panic costs this file only.
pub fn file<'a>(index: &'a Index<'a>, file: usize, unit: &'a Unit) -> (Translation, Statistics) {
    contain(|| lower_file(index, file, unit)).unwrap_or_else(|cause| (failed(cause), Statistics::default()))
}

pub fn subject<'a>(index: &'a Index<'a>, subject: Subject<'a>) -> (Translation, Statistics) {
    match subject {
        Subject::Source(number, unit) => file(index, number, unit),
        Subject::Compiled(id) => {
            (contain(|| compiled::top_level(index, id)).unwrap_or_else(failed), Statistics::default())
        }
    }
}

fn failed(cause: String) -> Translation {
    Translation::failed(Problem::error(Span::NONE, cause))
}

fn lower_file<'a>(index: &'a Index<'a>, file: usize, unit: &'a Unit) -> (Translation, Statistics) {
    let mut lowering = Lowering::new(index, file, index.files[file].package);
    if is_in_tests(index.files[file].path) {
        lowering.out.meta("test-code", "", Span::NONE);
    }
    lowering.annotations = outside::annotations(unit);
    lowering.problems.clone_from(&unit.problems);
    let classes = || index.files[file].classes.iter().map(|&(_, class)| class);
    for class in classes() {
        lowering.out.reserve(index[class].label);
        lowering.nested_labels.extend(index[class].outer.map(|_| index[class].label));
    }
    let roots =
        classes().filter(|&class| index[class].outer.is_none()).map(|class| lowering.class(class, None)).collect();
    let missing_bases = classes().filter_map(|class| lowering.missing_base(class)).collect();
    (
        Translation { program: lowering.out.finish(roots), problems: lowering.problems, missing_bases },
        lowering.statistics,
    )
}

/// Whether a path lies in a source set of tests, as Maven and Gradle lay them out: `src/test`, `src/androidTest`.
fn is_in_tests(path: &str) -> bool {
    let is_set = |name: &str| matches!(name, "test" | "testFixtures") || name.ends_with("Test");
    let parts = Vec::from_iter(std::iter::once("src").chain(path.split('/')));
    parts.windows(3).any(|folders| folders[0] == "src" && is_set(folders[1]) && folders[2] == "java")
}

struct Lowering<'a> {
    index: &'a Index<'a>,
    file: usize,
    package: Symbol,
    out: Builder,
    problems: Vec<Problem>,
    statistics: Statistics,
    /// Field initializers are lowered for each constructor, but counted once.
    is_repeating: bool,
    /// The method in hand, after those around it if its class is local.
    bodies: Vec<Body>,
    /// Formations that wait to be put in the class around them.
    local_classes: Vec<NodeId>,
    /// The local and anonymous classes that have been written.
    lowered: FxHashSet<ClassId>,
    /// Those of them that have an outer instance.
    inner_locals: FxHashSet<ClassId>,
    /// In EO these would capture the name of a top-level class.
    nested_labels: FxHashSet<Symbol>,
    annotations: outside::Annotations,
}

impl<'a> Lowering<'a> {
    fn new(index: &'a Index<'a>, file: usize, package: Symbol) -> Self {
        let mut out = Builder::default();
        if package != "" {
            out.meta("package", package_path(package.as_str()), Span::NONE);
        }
        out.meta("spell", "self this", Span::NONE);
        Self {
            index,
            file,
            package,
            out,
            problems: Vec::new(),
            statistics: Statistics::default(),
            is_repeating: false,
            bodies: Vec::new(),
            local_classes: Vec::new(),
            lowered: FxHashSet::default(),
            inner_locals: FxHashSet::default(),
            nested_labels: FxHashSet::default(),
            annotations: outside::Annotations::default(),
        }
    }

    fn site(&self) -> Site {
        Site { file: self.file, class: self.body().class }
    }

    fn resolve(&self, node: Node<'a>) -> Type {
        self.index.resolve(self.site(), node)
    }

    fn outcome(&self, class: Option<ClassId>) -> Outcome {
        match class.map(|class| self.index.is_input(class)) {
            Some(true) => Outcome::Input,
            Some(false) => Outcome::Library,
            None => Outcome::Unresolved,
        }
    }
}
