// The page: its summary, its filters, and the facts of the chosen finding. Text from a file only ever becomes text nodes.

/** How many products, entities or diagnostics are spelt out before the rest are counted. The filter knows them all. */
const MOST_LISTED = 50;

const byId = (id) => document.getElementById(id);
const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const sum = (list, measure) => list.reduce((total, member) => total + measure(member), 0);

function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

/** The first members of a list as `make` shows them, and a count of the rest. */
function abridged(list, make) {
  const rest = list.length - MOST_LISTED;
  return [...list.slice(0, MOST_LISTED).map(make), ...(rest > 0 ? [`and ${rest.toLocaleString("en")} more`] : [])];
}

const viewer = new Viewer(byId("view"));
const list = new VirtualList(byId("list"), makeRow, showFinding);
/** What `showReport` was last given, and what it read there. */
let source, onChoose, severities, files, byRule, findings, minorCount;
let chosenRule, shown, isUnfolded;

/**
 * Shows the report whose data is in a document, in place of any other. `listener` hears of each finding that is chosen.
 * @param {Document} reportDocument
 * @param {(finding: object | undefined) => void} [listener]
 */
function showReport(reportDocument, listener) {
  [source, onChoose, shown, isUnfolded] = [reportDocument, listener, null, false];
  severities = new Map(readData(source, "severities"));
  files = readData(source, "files");
  byRule = new Map([...severities.keys()].map((rule) => [rule, []]));
  for (const file of files) {
    for (const item of file.items) {
      for (const finding of item.findings) byRule.get(finding.rule).push(Object.assign(finding, { item, file }));
    }
  }
  // What changes a shape or a quantity comes first, and then the largest. A finding's number is its index here, from 1.
  findings = [...byRule.values()].flat().sort((a, b) => b.major - a.major || b.length - a.length);
  minorCount = sum(findings, ({ major }) => !major);
  findings.forEach((finding, index) => { finding.number = index + 1; });

  showFiles();
  byId("main").hidden = !findings.length;
  showFilters();
  showLinked();
}

function showLinked() {
  clearFilters(findings[Number(location.hash.slice(1)) - 1]);
}

function verdictOf(someFiles) {
  const items = someFiles.flatMap((file) => file.items);
  const count = (severity) => sum(items, (item) => sum(item.findings, ({ rule }) => severities.get(rule) === severity));
  const checked = plural(sum(someFiles, (file) => file.checked), "item");
  if (!items.length) return `No findings in ${checked}`;
  return `${plural(count("error"), "error")} and ${plural(count("warning"), "warning")} in ${items.length.toLocaleString("en")} of ${checked}`;
}

function showFiles() {
  const name = files.length === 1 ? files[0].name : plural(files.length, "file");
  document.title = `${name} – brepsmith report`;
  byId("title").textContent = name;
  byId("verdict").textContent = verdictOf(files);

  const unreadable = sum(files, (file) => !file.readable);
  const troubled = sum(files, (file) => file.readable && file.diagnostics.length > 0);
  const notes = [
    unreadable && `${plural(unreadable, "file")} could not be read`,
    troubled && `${plural(troubled, "file")} had problems in reading`,
  ].filter(Boolean).join(", and ");
  byId("files").hidden = !notes;
  byId("files-summary").textContent = notes;
  byId("file-list").replaceChildren();
  for (const file of files.filter((each) => each.diagnostics.length).sort((a, b) => a.readable - b.readable)) {
    const diagnostics = abridged(file.diagnostics, ([severity, text]) => element("p", severity, text));
    const verdict = file.readable ? verdictOf([file]) : "Not checked";
    byId("file-list").append(element("li", "", element("b", "", file.name), `: ${verdict}`, ...diagnostics));
  }

  const checked = sum(files, (file) => file.checked);
  Object.assign(byId("all-clear"), { hidden: findings.length > 0, className: notes || !checked ? "" : "sound" });
  byId("all-clear-text").textContent =
    (checked ? `${plural(checked, "item")} passed every rule that was applied.` : "There was no B-rep, surface model or mesh to check.") +
    (notes && ` But ${notes}: see above.`);
}

function showFilters() {
  byId("rules").replaceChildren();
  byId("file-filter").length = 1;
  for (const [rule, members] of [[null, findings], ...byRule].filter(([, members]) => members.length)) {
    const severity = severities.get(rule) ?? "";
    const count = element("b", severity, members.length.toLocaleString("en"));
    const button = element("button", "", element("span", "", rule ?? "All rules"), element("small", "", severity), count);
    byId("rules").append(Object.assign(button, { value: rule ?? "", title: RULES[rule]?.text ?? "" }));
    button.onclick = () => {
      chosenRule = chosenRule === rule ? null : rule;
      applyFilters();
    };
  }
  files.forEach((file, index) => {
    const count = sum(file.items, (item) => item.findings.length);
    const option = new Option(`${file.name} (${file.readable ? count.toLocaleString("en") : "not checked"})`, index);
    byId("file-filter").append(Object.assign(option, { disabled: !count }));
  });
  Object.assign(byId("file-filter"), { hidden: files.length < 2, onchange: () => applyFilters() });
  byId("search").oninput = () => applyFilters();
  byId("clear").onclick = () => clearFilters();
  byId("fold").onclick = () => {
    isUnfolded = !isUnfolded;
    applyFilters();
  };
}

/** Whether a finding, its item or its products hold a word. `#12` is a whole id, and does not match `#120`. */
function mentions(finding, word) {
  const { item } = finding;
  finding.text ??= `${finding.rule} ${severities.get(finding.rule)} ${finding.message} #${finding.entities.join(" #")} `.toLowerCase();
  item.text ??= `#${item.id} ${item.type} ${item.products.map((p) => `#${p.id} ${p.type} ${p.guid} ${p.name ?? ""} `).join("")}`.toLowerCase();
  const needle = /^#\d+$/.test(word) ? `${word} ` : word;
  return finding.text.includes(needle) || item.text.includes(needle);
}

function applyFilters(wanted = shown) {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const file = files[byId("file-filter").value];
  // A filter asks for something, so it folds nothing away.
  const mayFold = !chosenRule && !file && !words.length && minorCount > 0 && minorCount < findings.length;
  const matches = findings.filter((finding) => (finding.major || isUnfolded || !mayFold) && (!chosenRule || finding.rule === chosenRule) &&
    (!file || finding.file === file) && words.every((word) => mentions(finding, word)));
  const label = `${isUnfolded ? "Hide" : "Show"} ${minorCount.toLocaleString("en")} that change no shape or quantity`;
  Object.assign(byId("fold"), { hidden: !mayFold, textContent: label }).setAttribute("aria-expanded", isUnfolded);
  for (const button of byId("rules").children) button.setAttribute("aria-pressed", button.value === (chosenRule ?? ""));
  const outOf = matches.length < findings.length ? `${matches.length.toLocaleString("en")} of ` : "";
  byId("count").textContent = outOf + plural(findings.length, "finding");
  list.show(matches, wanted);
}

function clearFilters(wanted) {
  chosenRule = null;
  isUnfolded ||= wanted?.major === false;
  byId("search").value = byId("file-filter").value = "";
  applyFilters(wanted);
}

function makeRow({ item, rule, message, size }) {
  const [product] = item.products;
  const name = element("b", "", product ? product.name || product.type : `${item.type} #${item.id}`);
  return element("div", "row", element("div", "", name, element("small", severities.get(rule), rule)), element("p", "", size ? `${size}: ${message}` : message));
}

async function copy(code, button) {
  getSelection().selectAllChildren(code);
  // The clipboard API is missing on plain HTTP, and may be refused.
  const copied = await navigator.clipboard?.writeText(code.textContent).then(() => true, () => false) || document.execCommand("copy");
  button.textContent = copied ? "Copied" : "Press Ctrl+C";
  setTimeout(() => { button.textContent = "Copy GlobalId"; }, 2000);
}

function describeProduct({ type, name, guid }) {
  const [code, button] = [element("code", "", guid), element("button", "", "Copy GlobalId")];
  button.onclick = () => copy(code, button);
  return element("div", "", ...(name ? [element("b", "", name), " "] : []), type, " ", code, button);
}

const formatPoint = (point) => point.map((value) => Number(value?.toFixed(6))).join(", ");

function showFacts({ item, file, entities, faces, at, size, positions, mendable }, mesh) {
  const places = positions.map(({ guid, at }) => element("div", "", formatPoint(at), positions.length > 1 ? ` in ${guid}` : " (metres)"));
  const extent = mesh && !mesh.facesLeftOut ? `, ${mesh.size.map(formatLength).join(" × ")}` : "";
  const others = entities.filter((id) => id !== item.id);
  const facts = [
    [item.products.length > 1 ? plural(item.products.length, "product") : "Product",
      item.products.length ? abridged(item.products, describeProduct) : ["None uses this item"]],
    ["Item", [`${item.type} #${item.id}${extent}${files.length > 1 ? `, in ${file.name}` : ""}`]],
    size && ["Size", [size]],
    at && ["Point", [`${formatPoint(at)} (metres, in the item's own coordinates)`]],
    places.length && ["In the world", places],
    mendable !== null && ["Repair", [mendable ? "Mends it" : "Leaves it"]],
    others.length && ["Entities", [abridged(others, (id) => `#${id}`).join(" ")]],
    !others.length && faces.length && ["Faces", [abridged(faces, String).join(", ")]],
  ];
  byId("facts").replaceChildren(...facts.filter(Boolean).flatMap(([name, parts]) => [element("dt", "", name), element("dd", "", ...parts)]));
}

function showFinding(finding) {
  byId("finding").hidden = !finding;
  byId("no-match").hidden = Boolean(finding);
  if (finding === shown) return;
  shown = finding;
  onChoose?.(finding);
  if (!finding) return;
  const { item, rule } = finding;
  byId("message").textContent = finding.message;
  Object.assign(byId("rule"), { textContent: `${severities.get(rule)}: ${rule}`, className: `badge ${severities.get(rule)}` });
  byId("explanation").textContent = RULES[rule].text;

  const isLoaded = viewer.mesh?.source === source && viewer.mesh.index === item.drawing;
  const mesh = item.drawing === null ? null : isLoaded ? viewer.mesh : loadMesh(source, item.drawing);
  showFacts(finding, mesh);
  byId("left-out").textContent = mesh?.facesLeftOut
    ? `This item is large, so ${plural(mesh.facesLeftOut, "face")} away from its faults are not drawn. The gaps that they leave are not faults.`
    : "";
  byId("stage").hidden = byId("legend").hidden = !mesh;
  Object.assign(byId("no-drawing"), { hidden: Boolean(mesh), textContent: `This ${item.type} has nothing to draw.` });
  if (mesh) {
    viewer.show(mesh, faultOf(mesh, finding));
    byId("show-fault").disabled = !viewer.fault.focus;
  }
  try {
    history.replaceState(null, "", `#${finding.number}`);
  } catch {
    // Some browsers refuse this in a sandbox, or when it is done often. Only the link to the finding is lost.
  }
}

function connectControls() {
  byId("show-item").onclick = () => viewer.showItem();
  byId("show-fault").onclick = () => viewer.showFault();
  byId("see-through").onclick = () => {
    viewer.seeThrough = !viewer.seeThrough;
    byId("see-through").setAttribute("aria-pressed", viewer.seeThrough);
    viewer.redraw();
  };
  byId("search").onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== "ArrowDown") return;
    event.preventDefault();
    byId("list").focus();
  };
  const press = (button) => button?.offsetParent && button.click();
  const shortcuts = {
    "/": () => byId("search").focus(),
    j: () => list.choose(list.chosen + 1),
    k: () => list.choose(list.chosen - 1),
    c: () => press(byId("facts").querySelector("button")),
    f: () => press(byId("show-fault")),
    x: () => press(byId("see-through")),
    0: () => press(byId("show-item")),
  };
  addEventListener("keydown", (event) => {
    const action = shortcuts[event.key.toLowerCase()];
    const isElsewhere = !byId("main").offsetParent || event.target.matches("input, select");
    if (!action || isElsewhere || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}

connectControls();
addEventListener("hashchange", () => findings && showLinked());
