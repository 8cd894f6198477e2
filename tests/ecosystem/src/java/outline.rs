//! As much of a Java class as it takes to write a subclass of it.

use tree_sitter::{Node, Parser, Tree};

use crate::plant::{join, words};

pub struct Class {
    pub name: String,
    /// The file's `package` and `import` lines.
    pub preamble: String,
    pub is_abstract: bool,
    pub type_parameters: String,
    pub type_arguments: String,
    /// The qualified names that its superclass may have.
    pub superclass_candidates: Vec<String>,
    /// The shortest one that a subclass can call. None if there can be no subclass.
    pub constructor: Option<Method>,
    pub methods: Vec<Method>,
}

#[derive(Default)]
pub struct Method {
    pub name: String,
    pub modifiers: String,
    pub type_parameters: String,
    pub result: String,
    pub parameters: Vec<Parameter>,
    pub throws: String,
    /// The name and the number of arguments of each call on `this`.
    pub self_calls: Vec<(String, usize)>,
    /// It has no body, or only throws or returns a constant.
    pub is_stub: bool,
    /// With its comment.
    pub text: String,
}

pub struct Parameter {
    pub name: String,
    pub type_name: String,
}

impl Method {
    pub fn is(&self, modifier: &str) -> bool {
        words(&self.modifiers).any(|word| word == modifier)
    }

    pub fn is_overridable(&self) -> bool {
        !["private", "static", "final"].iter().any(|modifier| self.is(modifier))
    }

    pub fn arguments(&self) -> String {
        join(self.parameters.iter().map(|parameter| &parameter.name))
    }
}

pub fn declare<'a>(parameters: impl IntoIterator<Item = &'a Parameter>) -> String {
    join(parameters.into_iter().map(|parameter| format!("{} {}", parameter.type_name, parameter.name)))
}

pub fn parse(source: &str) -> Tree {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_java::LANGUAGE.into()).expect("the grammar suits the library");
    parser.parse(source, None).expect("nothing cancels the parser")
}

pub fn children(node: Node<'_>) -> Vec<Node<'_>> {
    node.named_children(&mut node.walk()).filter(|child| !child.is_extra()).collect()
}

/// The nodes that run when `node` does: not those in a lambda or a class.
pub fn descendants(node: Node<'_>) -> Vec<Node<'_>> {
    let (mut found, mut pending) = (Vec::new(), vec![node]);
    while let Some(node) = pending.pop() {
        found.push(node);
        let children = children(node).into_iter().rev();
        pending.extend(children.filter(|child| !matches!(child.kind(), "lambda_expression" | "class_body")));
    }
    found
}

/// The text of a node's field, or nothing.
pub fn field<'a>(source: &'a str, node: Node<'_>, name: &str) -> &'a str {
    node.child_by_field_name(name).map_or("", |child| &source[child.byte_range()])
}

fn part<'a>(source: &'a str, node: Node<'_>, kind: &str) -> &'a str {
    children(node).iter().find(|child| child.kind() == kind).map_or("", |child| &source[child.byte_range()])
}

/// The file's first top-level class.
pub fn class(source: &str) -> Option<Class> {
    let tree = parse(source);
    let top = children(tree.root_node());
    let node = *top.iter().find(|node| node.kind() == "class_declaration")?;
    let header = top.iter().filter(|node| matches!(node.kind(), "package_declaration" | "import_declaration"));
    let header = Vec::from_iter(header.map(|node| &source[node.byte_range()]));
    let has = |modifier| words(part(source, node, "modifiers")).any(|word| word == modifier);
    let members = children(node.child_by_field_name("body")?);
    let all = |kind| {
        Vec::from_iter(members.iter().filter(|member| member.kind() == kind).map(|member| method(source, *member)))
    };
    let mut constructors = all("constructor_declaration");
    if constructors.is_empty() {
        constructors.push(Method::default());
    }
    constructors.retain(|constructor| !constructor.is("private") && !has("final") && !has("sealed"));
    let variables = node.child_by_field_name("type_parameters").map(children).unwrap_or_default();
    let variables = join(variables.iter().map(|variable| part(source, *variable, "type_identifier")));
    Some(Class {
        name: field(source, node, "name").to_owned(),
        preamble: header.join("\n"),
        is_abstract: has("abstract"),
        type_parameters: field(source, node, "type_parameters").to_owned(),
        type_arguments: if variables.is_empty() { variables } else { format!("<{variables}>") },
        superclass_candidates: qualified(&header, field(source, node, "superclass")),
        constructor: constructors.into_iter().min_by_key(|constructor| constructor.parameters.len()),
        methods: all("method_declaration"),
    })
}

fn qualified(header: &[&str], extends: &str) -> Vec<String> {
    let Some(name) = extends.split(['<', ' ', '\n']).filter(|word| !word.is_empty()).nth(1) else { return Vec::new() };
    if name.contains('.') {
        return vec![name.to_owned()];
    }
    let paths = header.iter().filter_map(|line| line.trim_end_matches(';').rsplit(' ').next());
    let imported = paths.clone().filter(|path| path.ends_with(&format!(".{name}"))).map(str::to_owned);
    imported.chain(paths.map(|path| format!("{}.{name}", path.trim_end_matches(".*")))).collect()
}

pub fn method(source: &str, node: Node<'_>) -> Method {
    let body = node.child_by_field_name("body");
    let calls = body.map(descendants).unwrap_or_default().into_iter();
    let calls = calls.filter(|call| call.kind() == "method_invocation");
    let self_calls = calls.filter(|call| matches!(field(source, *call, "object"), "" | "this")).map(|call| {
        let arguments = call.child_by_field_name("arguments").map_or(0, |list| children(list).len());
        (field(source, call, "name").to_owned(), arguments)
    });
    let is_constant = |value: &Node<'_>| value.kind().ends_with("literal") || matches!(value.kind(), "true" | "false");
    let is_stub = match body.map(children).unwrap_or_default()[..] {
        [] => true,
        [only] if only.kind() == "return_statement" => children(only).iter().all(is_constant),
        [only] => only.kind() == "throw_statement",
        _ => false,
    };
    let parameters = node.child_by_field_name("parameters").map(children).unwrap_or_default();
    let comment = node.prev_sibling().filter(Node::is_extra).unwrap_or(node);
    Method {
        name: field(source, node, "name").to_owned(),
        modifiers: part(source, node, "modifiers").to_owned(),
        type_parameters: field(source, node, "type_parameters").to_owned(),
        result: field(source, node, "type").to_owned(),
        parameters: parameters.into_iter().map(|node| parameter(source, node)).collect(),
        throws: part(source, node, "throws").to_owned(),
        self_calls: self_calls.collect(),
        is_stub,
        text: source[comment.start_byte()..node.end_byte()].to_owned(),
    }
}

fn parameter(source: &str, node: Node<'_>) -> Parameter {
    if node.kind() == "spread_parameter" {
        let element = children(node).into_iter().find(|child| child.kind() != "modifiers").unwrap_or(node);
        let type_name = format!("{}[]", &source[element.byte_range()]);
        return Parameter { name: part(source, node, "variable_declarator").to_owned(), type_name };
    }
    let type_name = [field(source, node, "type"), field(source, node, "dimensions")].concat();
    Parameter { name: field(source, node, "name").to_owned(), type_name }
}
