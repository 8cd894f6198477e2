//! What the EO of the input leaves out or leaves undefined, so that such a file does not pass for clean.

use polystat_eo::{Dialect, FileId, Problem, Program, Symbol};
use rayon::prelude::*;

use crate::declare::about;
use crate::lower::{Idiom, j2eo};
use crate::resolve::{Resolver, Target};
use crate::{ClassId, Model};

/// The libraries of classic EO, of j2eo and of py2eo. They are seldom a part of the input.
const LIBRARIES: [&str; 4] = ["org.eolang", "stdlib", "eo/org/polystat/stdlib", "preface"];

/// Modern EO's library has no common package. These are its top-level names in 0.62.1, and its packages before that.
const MODERN_LIBRARY: &str = "bool buffer bytes chunk clock console dataized directory e eol false file getenv i8 i16 \
    i32 i64 input malloc map mktemp nan ninf nop number os output path pi pinf posix range recovered seq set socket \
    stderr stdin stdout string switch true tuple u16 u32 u64 u8 uri while win32 fs io ms nk sm ss tt";

/// The classes of one circle that a message names.
const MAX_NAMED: usize = 4;

pub(crate) fn find(resolver: Resolver<'_>, circles: &[Vec<ClassId>]) -> Vec<(FileId, Problem)> {
    let of_file = |file: FileId| {
        let problems = match resolver.names.files[file.0 as usize].j2eo {
            Some(_) => Vec::from_iter(j2eo::placeholders::notice(resolver.program(file))),
            None => unresolved_aliases(resolver, file),
        };
        problems.into_iter().map(move |problem| (file, problem))
    };
    let files = (0..resolver.model.input_count as u32).into_par_iter().map(FileId);
    let mut gaps: Vec<_> = files.flat_map_iter(of_file).collect();
    gaps.extend(circles.iter().filter_map(|circle| circular_decoration(resolver.model, circle)));
    gaps
}

/// In a translation or a model, an alias that leads nowhere is how a class with no source is written.
fn is_encoded(program: &Program) -> bool {
    program.metas.iter().any(|meta| meta.head == "spell")
        || program.roots().iter().any(|&root| about(program, root).is_some())
}

fn is_standard(program: &Program, name: &str) -> bool {
    let is_in = |package: &str| name.strip_prefix(package).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
    name.starts_with("QQ.")
        || LIBRARIES.into_iter().any(is_in)
        || (program.dialect() == Dialect::Modern && MODERN_LIBRARY.split(' ').any(is_in))
}

fn unresolved_aliases(resolver: Resolver<'_>, file: FileId) -> Vec<Problem> {
    let program = resolver.program(file);
    if is_encoded(program) {
        return Vec::new();
    }
    // What a jar wrote has no lines of its own.
    let lines = program.metas.iter().filter(|meta| meta.head == "alias").map(|meta| meta.span);
    let aliases =
        lines.zip(program.aliases()).filter(|(line, (_, name))| !line.is_none() && !is_standard(program, name));
    aliases
        .filter(|(_, (_, name))| matches!(resolver.alias(file, Symbol::new(name)), Target::Absent(_)))
        .map(|(line, (_, name))| {
            let message = format!(
                "the alias `{name}` leads to no object, so what uses it was not checked; \
                 correct it, or add its file to the input or to --models"
            );
            Problem::warning(line, message)
        })
        .collect()
}

fn circular_decoration(model: &Model, circle: &[ClassId]) -> Option<(FileId, Problem)> {
    let is_users =
        |&class: &ClassId| model.is_input(&model[class].origin) && Idiom::of(model[class].traits) == Idiom::Written;
    let start = circle.iter().position(is_users)?;
    let round = circle.iter().cycle().skip(start);
    let mut names: Vec<String> = round.take(circle.len().min(MAX_NAMED)).map(|&it| model.class_name(it)).collect();
    names.extend((circle.len() > MAX_NAMED).then(|| "...".to_owned()));
    let message = format!(
        "`{first}` decorates itself ({} -> {first}), so a search for an attribute that it lacks never ends, and what \
         it inherits was not checked",
        names.join(" -> "),
        first = names[0],
    );
    let origin = model[circle[start]].origin;
    Some((origin.file, Problem::warning(origin.span, message)))
}
