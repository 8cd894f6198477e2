//! The user's own names for what the model holds.

use polystat_eo::{Span, Symbol, names};
use rustc_hash::FxHashMap;

use crate::lower::Idiom;
use crate::reads::apart;
use crate::{Class, ClassId, ClassRef, Derived, FieldId, MethodId, Model, Traits};

fn package_prefix(package: Symbol) -> String {
    let parts = package.as_str().split('.').filter(|part| !part.is_empty());
    parts.map(|part| format!("{}.", names::display(part))).collect()
}

fn name_of(class: &Class) -> String {
    class.called.map_or_else(|| names::display(class.name.as_str()).into_owned(), |name| name.to_string())
}

impl Model {
    pub fn class_name(&self, class: ClassId) -> String {
        name_of(&self[class])
    }

    pub fn qualified_class_name(&self, class: ClassId) -> String {
        let nesting = std::iter::successors(Some(class), |&class| self[class].outer);
        let mut parts: Vec<String> = nesting.map(|class| self.class_name(class)).collect();
        parts.reverse();
        package_prefix(self[class].package) + &parts.join(".")
    }

    pub fn reference_name(&self, class: ClassRef) -> Option<String> {
        match class {
            ClassRef::Known(class) => Some(self.class_name(class)),
            ClassRef::Absent(name) => name.as_str().rsplit('.').next().map(|name| names::display(name).into_owned()),
            ClassRef::Unknown => None,
        }
    }

    /// The method's name alone.
    pub fn short_name(&self, id: MethodId) -> String {
        let method = &self[id];
        match (method.called, method.class) {
            (Some(name), _) => name.to_string(),
            (None, Some(class)) if method.name.as_str().starts_with("new--") => self.class_name(class),
            _ => names::display(method.name.as_str()).into_owned(),
        }
    }

    /// `Class.method`
    pub fn method_name(&self, method: MethodId) -> String {
        let name = self.short_name(method);
        match self[method].class.map(|class| self.class_name(class)) {
            Some(class) if class == name && self[method].is(Traits::CONSTRUCTOR) => format!("new {class}"),
            Some(class) => format!("{class}.{name}"),
            None => name,
        }
    }

    /// Whether its class has another method of the same short name, which it neither overrides nor is overridden by.
    fn is_overloaded(&self, method: MethodId) -> bool {
        let (name, Some(class)) = (self.short_name(method), self[method].class) else { return false };
        // This counts as a read of all that the class inherits too.
        self.slots(class);
        let namesakes = |class: ClassId| {
            let mut by_name: FxHashMap<String, Vec<MethodId>> = FxHashMap::default();
            for &(_, method) in self.slots(class) {
                by_name.entry(self.short_name(method)).or_default().push(method);
            }
            by_name
        };
        let of_class = |&class: &ClassId| self.ancestor(class).namesakes.get_or_init(|| apart(|| namesakes(class)));
        let own_name = self[method].name;
        self[class].order.iter().filter_map(|class| of_class(class).get(&name)).flatten().any(|&other| {
            self.methods[other.index()].name != own_name
                && !self.overridden(method).contains(&other)
                && !self.overridden(other).contains(&method)
        })
    }

    /// The name of a class, with its package or else its line where an ancestor or a subclass has that name too.
    pub fn distinct_class_name(&self, class: ClassId) -> String {
        let name = self.class_name(class);
        // The names of heirs count among the heirs, of which there may be thousands.
        let namesakes = Derived::once(&self[class].named_alike, || {
            let kin = self[class].order[1..].iter().chain(self.heirs(class));
            kin.copied().filter(|&other| name_of(self.ancestor(other)) == name).collect()
        });
        let qualified = self.qualified_class_name(class);
        match &namesakes[..] {
            [] => name,
            _ if namesakes.iter().all(|&other| self.qualified_class_name(other) != qualified) => qualified,
            _ => {
                self.note_places(self[class].origin.file);
                format!("{name}@{}", self[class].origin.span.start.line)
            }
        }
    }

    /// `Class.method`, told apart from the methods and classes of those names that are related to it.
    pub fn distinct_name(&self, method: MethodId) -> String {
        let name = self.short_name(method);
        let plain = match self[method].class.filter(|_| !self[method].is(Traits::CONSTRUCTOR)) {
            Some(class) => format!("{}.{name}", self.distinct_class_name(class)),
            None => self.method_name(method),
        };
        // An overload's suffix starts with the types of its parameters.
        let is_needed = |_: &_| !self[method].is(Traits::LATE_BOUND) && self.is_overloaded(method);
        let Some((_, suffix)) = self[method].name.as_str().split_once(names::SUFFIX_MARK).filter(is_needed) else {
            return plain;
        };
        if Idiom::of(self[method].traits) == Idiom::J2eo {
            // j2eo drops those types.
            let parameters = self.signature(method).parameters.iter().map(|parameter| parameter.name.as_str());
            return format!("{plain}({})", parameters.collect::<Vec<_>>().join(", "));
        }
        let types = suffix.split('-').take(self.signature(method).parameters.len());
        let spelled = types.map(|listed| {
            let element = listed.trim_end_matches('_');
            element.to_owned() + &"[]".repeat(listed.len() - element.len())
        });
        format!("{plain}({})", spelled.collect::<Vec<_>>().join(", "))
    }

    /// `package.Outer.Class.method`
    pub fn qualified_name(&self, method: MethodId) -> String {
        match self[method].class {
            Some(class) => format!("{}.{}", self.qualified_class_name(class), self.short_name(method)),
            None => package_prefix(self[method].package) + &self.short_name(method),
        }
    }

    /// The qualified name with what tells overloads apart. It does not depend on any position.
    pub fn identity(&self, method: MethodId) -> String {
        let suffix = self[method].name.as_str().split_once(names::SUFFIX_MARK).map_or("", |(_, suffix)| suffix);
        // Baselines hold j2eo's methods by their bare names.
        let suffix = if Idiom::of(self[method].traits) == Idiom::J2eo { "" } else { suffix };
        format!("{}({suffix})", self.qualified_name(method))
    }

    /// Whether a method lies in a package or a module of tests.
    pub fn is_test_code(&self, method: MethodId) -> bool {
        let parts: Vec<_> = self[method].package.as_str().split('.').map(names::display).collect();
        let Some((last, outer)) = parts.split_last() else { return false };
        self[method].is(Traits::TEST_CODE)
            || outer.iter().any(|part| part == "test" || part == "tests")
            || last == "tests"
            || (!outer.is_empty() && last.starts_with("test_"))
    }

    /// `self`, `null`, `true` or `false` as the language of `method` writes it.
    pub fn spell(&self, method: MethodId, word: &'static str) -> &'static str {
        let spellings = &self.files[self[method].origin.file.0 as usize].spellings;
        spellings.iter().find(|(spelled, _)| *spelled == word).map_or(word, |(_, text)| text.as_str())
    }

    pub fn field_name(&self, field: FieldId) -> String {
        names::display(self[field].name.as_str()).into_owned()
    }

    /// The extents of a method and of the classes around it, innermost first.
    pub fn scopes(&self, method: MethodId) -> Vec<Span> {
        let classes = std::iter::successors(self[method].class, |&class| self[class].outer);
        let extents = std::iter::once(self[method].origin.extent).chain(classes.map(|class| self[class].origin.extent));
        extents.filter(|extent| !extent.is_none()).collect()
    }
}
