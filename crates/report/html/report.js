// Shows the data that html.rs puts into the page. All of it is inserted as text, never as markup.

/**
 * @typedef {[line: number, column: number]} Position Both from 1, with columns in code points.
 * @typedef {{file: number, cell: Position | null, start: Position, end: Position, text: string}} Step
 * @typedef {"rule" | "level" | "confidence" | "status"} Facet
 * @typedef {Record<Facet | "reason" | "method" | "message" | "help" | "test", string>
 *   & {witness: string[], code: string[], trial: [string, string] | null, site: Step, trace: Step[]}} Finding
 * @typedef {{name: string, lines: Record<number, string>}} SourceFile
 * @typedef {object} Data
 * @property {string} project
 * @property {string[]} leftOut
 * @property {string} version
 * @property {number} analyzed
 * @property {number} failed
 * @property {number} baseless How many classes have a base that was not found.
 * @property {number} lines
 * @property {{id: string, summary: string}[]} rules
 * @property {[level: string, text: string][]} gaps
 * @property {Finding[]} findings
 * @property {Record<number, SourceFile>} files
 */

/** Rows and the headings of their files have fixed heights, so that only those in view have to exist. */
const ROW_HEIGHT = 78;
const HEADING_HEIGHT = 30;
/** The choice of level that stands for errors and warnings. */
const ALARMS = "alarms";
const LEVELS = ["error", "warning", "note"];
const KEYWORDS =
  "abstract|and|assert|break|case|catch|class|continue|def|default|elif|else|enum|except|extends|final|finally|for|" +
  "from|if|implements|import|in|instanceof|interface|is|lambda|new|not|or|package|pass|private|protected|public|" +
  "raise|return|self|static|super|switch|this|throw|throws|try|void|while|with|yield";
const CODE = String.raw`(?<string>"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|(?<keyword>\b(?:${KEYWORDS})\b)`;
// Lines are coloured one by one, since the page holds only parts of files.
const JAVA_TOKEN = new RegExp(String.raw`(?<comment>//.*|/\*.*?(?:\*/|$)|^\s*\*(?:[ /].*)?$)|${CODE}`, "g");
const OTHER_TOKEN = new RegExp(`(?<comment>#.*)|${CODE}`, "g");

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement | HTMLSelectElement} */ (byId(id));

/** @type {Data} */
const data = JSON.parse(byId("data").textContent);
const haystacks = data.findings.map((it) => `${it.rule} ${it.method} ${it.message} ${nameOf(it.site)}`.toLowerCase());
/** @type {Record<Facet, string[]>} */
const facets = {
  rule: data.rules.map((rule) => rule.id),
  level: LEVELS,
  confidence: ["high", "medium", "low"],
  status: ["open", "in the baseline", "suppressed"],
};
const facetNames = /** @type {Facet[]} */ (Object.keys(facets));

/** The findings that pass the filters. @type {Finding[]} */
let shown = [];
/** Where the row of each starts. @type {number[]} */
let tops = [];
/** The index in `shown` of the selected finding. */
let selected = 0;
/** The stop in view: 0 is the finding's own place, and the steps of its trace follow. */
let stop = 0;

/**
 * @param {string} tag
 * @param {string} className
 * @param {(string | Node)[]} children
 * @returns {HTMLElement}
 */
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** @param {number} count @param {string} noun @returns {string} */
function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {Step} step @returns {string} */
function nameOf(step) {
  return data.files[step.file].name;
}

/** @param {Step} step @returns {string} */
function shortPlace(step) {
  return `${nameOf(step).split("/").pop()}:${lineOf(step)}`;
}

/** Sets what stands in backticks as code. @param {string} text @returns {(string | Node)[]} */
function prose(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? element("code", "", part) : part));
}

function showTotals() {
  const open = data.findings.filter((finding) => finding.status === "open");
  const totals = LEVELS.map((level) => element("b", level, counted(open.filter((it) => it.level === level).length, level)));
  byId("totals").replaceChildren(...totals);
  const scope = [counted(data.analyzed, "file"), counted(data.lines, "line"), ...data.leftOut, `Polystat ${data.version}`];
  byId("scope").textContent = scope.join(" · ");
  byId("project").textContent = data.project;
  document.title = `${data.project} · Polystat`;
  const gaps = byId("gaps");
  const [summary, list] = gaps.children;
  gaps.hidden = data.gaps.length === 0;
  summary.className = data.gaps.some(([level]) => level === "error") ? "error" : "warning";
  const failed = data.failed > 0 ? `${counted(data.failed, "file")} not analyzed; ` : "";
  const classes = `${data.baseless.toLocaleString("en")} ${data.baseless === 1 ? "class" : "classes"}`;
  const baseless = data.baseless > 0 ? `${classes} with a missing base; ` : "";
  summary.textContent = `${failed}${baseless}${counted(data.gaps.length, "message")} about the analysis`;
  for (const [level, text] of data.gaps) list.append(element("li", level, text));
}

function fillFilters() {
  for (const facet of facetNames) {
    const count = (/** @type {string} */ value) => data.findings.filter((finding) => finding[facet] === value).length;
    const options = facets[facet].map((value) => new Option(`${value} (${count(value).toLocaleString("en")})`, value));
    field(facet).replaceChildren(new Option("any", ""), ...options);
  }
  field("status").value = "open";
  const alarms = data.findings.filter((finding) => finding.level !== "note");
  field("level").children[0].after(new Option(`errors and warnings (${alarms.length.toLocaleString("en")})`, ALARMS));
  field("level").value = alarms.some((finding) => finding.status === "open") ? ALARMS : "";
}

/** Whether a finding is the first that is shown of its file. @param {number} index */
function opensFile(index) {
  return shown[index].site.file !== shown[index - 1]?.site.file;
}

function filter() {
  const previous = shown[selected];
  const words = field("search").value.toLowerCase().split(/\s+/);
  const path = field("path").value.trim().toLowerCase();
  const chosen = facetNames.map((facet) => ({ facet, value: field(facet).value })).filter(({ value }) => value);
  shown = data.findings.filter(
    (finding, index) =>
      chosen.every(({ facet, value }) => (value === ALARMS ? finding.level !== "note" : finding[facet] === value)) &&
      words.every((word) => haystacks[index].includes(word)) &&
      (!path || nameOf(finding.site).toLowerCase().includes(path)),
  );
  byId("count").textContent = `${shown.length.toLocaleString("en")} of ${counted(data.findings.length, "finding")}`;
  let bottom = 0;
  tops = shown.map((_, index) => (bottom += ROW_HEIGHT + (opensFile(index) ? HEADING_HEIGHT : 0)) - ROW_HEIGHT);
  byId("rows").style.height = `${bottom}px`;
  byId("empty").textContent = data.findings.length ? "No finding passes these filters." : "No findings.";
  byId("empty").hidden = shown.length > 0;
  byId("detail").hidden = shown.length === 0;
  select(shown.indexOf(previous));
}

function showRows() {
  const list = byId("list");
  const first = Math.max(0, tops.findIndex((top) => top + ROW_HEIGHT > list.scrollTop));
  const rows = shown.slice(first, first + Math.ceil(list.clientHeight / ROW_HEIGHT) + 1).flatMap((finding, offset) => {
    const index = first + offset;
    const row = element(
      "div",
      "row",
      element("div", "", element("b", finding.level, finding.level), ` ${finding.rule}`),
      element("div", "", ...prose(finding.message)),
      element("div", "faint", shortPlace(finding.site)),
    );
    Object.assign(row, { id: `finding-${index}`, role: "option", title: nameOf(finding.site) });
    Object.assign(row, { ariaSelected: index === selected, ariaPosInSet: index + 1, ariaSetSize: shown.length });
    Object.assign(row.style, { top: `${tops[index]}px`, height: `${ROW_HEIGHT}px` });
    row.addEventListener("click", () => select(index));
    if (!opensFile(index)) return [row];
    const heading = element("div", "heading", element("bdi", "", nameOf(finding.site)));
    Object.assign(heading, { role: "presentation", title: nameOf(finding.site) });
    Object.assign(heading.style, { top: `${tops[index] - HEADING_HEIGHT}px`, lineHeight: `${HEADING_HEIGHT}px` });
    return [heading, row];
  });
  byId("rows").replaceChildren(...rows);
}

/** @param {number} index */
function select(index) {
  selected = Math.max(0, Math.min(index, shown.length - 1));
  const list = byId("list");
  const top = tops[selected] ?? 0;
  list.scrollTop = Math.min(top - HEADING_HEIGHT, Math.max(list.scrollTop, top + ROW_HEIGHT - list.clientHeight));
  list.setAttribute("aria-activedescendant", `finding-${selected}`);
  showRows();
  if (shown.length > 0) showFinding(shown[selected]);
}

/** @param {Finding} finding */
function showFinding(finding) {
  const rule = element("span", "", finding.rule);
  rule.title = data.rules.find(({ id }) => id === finding.rule)?.summary ?? "";
  const status = finding.status === "open" ? [] : [finding.status + (finding.reason && `: ${finding.reason}`)];
  const others = [`${finding.confidence} confidence`, finding.method, ...status].map((it) => element("span", "faint", it));
  byId("facts").replaceChildren(element("b", finding.level, finding.level), rule, ...others);
  byId("message").replaceChildren(...prose(finding.message));
  const values = finding.witness.map((binding) => element("code", "", binding));
  byId("witness").replaceChildren(...(values.length ? [element("b", "", "Witness:"), ...values] : []));
  byId("help").replaceChildren(element("b", "", "Help: "), ...prose(finding.help));
  const hasTest = finding.test !== "" || finding.code.length > 0;
  byId("test").replaceChildren(...(hasTest ? [element("b", "", "Test: "), ...prose(finding.test)] : []));
  byId("reproducer").textContent = finding.code.join("\n");
  const [outcome, detail] = finding.trial ?? [];
  byId("trial").replaceChildren(...(outcome ? [element("b", "", `${outcome}: `), ...prose(detail ?? "")] : []));
  const stops = [finding.site, ...finding.trace].map((step, index) => {
    const number = index ? element("span", "faint", `${index}.`) : element("span", finding.level, "●");
    const text = element("span", "", ...prose(step.text));
    const button = element("button", "", number, text, element("span", "faint", shortPlace(step)));
    button.addEventListener("click", () => goTo(index));
    return element("li", "", button);
  });
  byId("steps").replaceChildren(...stops);
  goTo(0);
  byId("story").scrollTop = 0;
}

/** @param {number} index */
function goTo(index) {
  const finding = shown[selected];
  if (!finding) return;
  stop = Math.max(0, Math.min(index, finding.trace.length));
  const buttons = [...byId("steps").querySelectorAll("button")];
  buttons.forEach((button, at) => (button.ariaCurrent = at === stop ? "step" : null));
  const story = byId("story");
  const hidden = buttons[stop].getBoundingClientRect().bottom - story.getBoundingClientRect().bottom;
  story.scrollTop += Math.max(hidden, Math.min(0, hidden + story.clientHeight - buttons[stop].offsetHeight));
  showSource(stop ? finding.trace[stop - 1] : finding.site);
}

/** @param {Step} step */
function lineOf({ cell, start }) {
  return cell ? `cell ${cell[0]}:${cell[1]}` : String(start[0]);
}

/** @param {Step} step */
function showSource(step) {
  const { name, lines } = data.files[step.file];
  const [line, column] = step.start;
  byId("file").textContent = `${name}:${lineOf(step)}:${column}`;
  // The lines at hand may run on for thousands where a file has many findings.
  const reach = 60;
  // Of a notebook the lines are numbered from the start of the cell, which hides the cells before it.
  const top = step.cell ? line - step.cell[1] + 1 : 1;
  let first = line;
  while (first > Math.max(top, line - reach) && first - 1 in lines) first--;
  const source = byId("source");
  source.replaceChildren();
  for (let number = first; number <= line + reach && number in lines; number++) {
    source.append(sourceLine(lines[number], number, step, name.endsWith(".java") ? JAVA_TOKEN : OTHER_TOKEN));
    if (number === line && step.text) source.append(element("div", "remark", ...prose(step.text)));
  }
  const current = source.querySelector("mark");
  const overflow = (current?.offsetLeft ?? 0) - source.clientWidth * 0.8;
  source.scrollTo(Math.max(0, overflow), (current?.offsetTop ?? 0) - source.clientHeight / 2);
}

/**
 * @param {string} text
 * @param {number} number
 * @param {Step} step The part to mark.
 * @param {RegExp} tokens
 * @returns {HTMLElement}
 */
function sourceLine(text, number, { start, end, cell }, tokens) {
  const shownNumber = cell ? number - start[0] + cell[1] : number;
  const line = element("div", "line", element("span", "number", String(shownNumber)));
  if (number < start[0] || number > end[0]) {
    line.append(...coloured(text, tokens));
    return line;
  }
  const characters = [...text];
  const from = number === start[0] ? start[1] - 1 : text.length - text.trimStart().length;
  const to = number === end[0] ? end[1] - 1 : characters.length;
  const [before, marked, after] = [characters.slice(0, from), characters.slice(from, to), characters.slice(to)].map(
    (part) => coloured(part.join(""), tokens),
  );
  line.classList.add("current");
  line.append(...before, element("mark", "", ...marked), ...after);
  return line;
}

/** @param {string} text @param {RegExp} tokens @returns {(string | Node)[]} */
function coloured(text, tokens) {
  const parts = [];
  let done = 0;
  for (const { 0: token, index, groups = {} } of text.matchAll(tokens)) {
    parts.push(text.slice(done, index), element("span", Object.keys(groups).find((kind) => groups[kind]) ?? "", token));
    done = index + token.length;
  }
  return [...parts, text.slice(done)];
}

/** @param {KeyboardEvent} event @returns {(() => void) | undefined} */
function actionFor({ key, target }) {
  if (key === "Escape" || (key === "Enter" && target instanceof HTMLInputElement)) return () => byId("list").focus();
  if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) return undefined;
  const page = Math.floor(byId("list").clientHeight / ROW_HEIGHT);
  /** @type {Record<string, () => void>} */
  const letters = {
    j: () => select(selected + 1),
    k: () => select(selected - 1),
    n: () => goTo(stop + 1),
    p: () => goTo(stop - 1),
    "/": () => byId("search").focus(),
  };
  /** @type {Record<string, () => void>} */
  const arrows = {
    ArrowDown: letters.j,
    ArrowUp: letters.k,
    ArrowRight: letters.n,
    ArrowLeft: letters.p,
    PageDown: () => select(selected + page),
    PageUp: () => select(selected - page),
    Home: () => select(0),
    End: () => select(shown.length - 1),
  };
  // In the source, the arrows keep their job of scrolling.
  return letters[key] ?? (target === byId("source") ? undefined : arrows[key]);
}

document.addEventListener("keydown", (event) => {
  const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : actionFor(event);
  if (action) {
    event.preventDefault();
    action();
  }
});
byId("filters").addEventListener("input", filter);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("list").addEventListener("scroll", showRows);
new ResizeObserver(showRows).observe(byId("list"));
showTotals();
fillFilters();
filter();
