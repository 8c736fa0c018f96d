// What the views share. Users' text only ever goes into text nodes.

/** The last overview, and what each view does when the next has come. */
export const live = { overview: null, subjects: new Map(), refresh: () => {}, poll: async () => {} };

export function el(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const node = ["svg", "rect"].includes(name) ? document.createElementNS("http://www.w3.org/2000/svg", name) : document.createElement(name);
  node.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (value != null) node.setAttribute(key, value);
  }
  node.append(...children.flat().filter((child) => child != null));
  return node;
}

/** Leaves the node alone if it says so already, so that a selection in it lasts. */
export function say(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export async function request(route, body) {
  const token = localStorage.getItem("token");
  const headers = { ...(token && { Authorization: `Bearer ${token}` }), ...(body && { "Content-Type": "application/json" }) };
  const options = { method: body ? "POST" : "GET", headers, body: body && JSON.stringify(body) };
  const response = await fetch(`api/${route}`, { ...options, signal: AbortSignal.timeout(route === "overview" ? 8000 : 120000) }).catch(() => {
    throw new Error("The pipe does not answer.");
  });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({ error: `HTTP ${response.status}` }));
  throw Object.assign(new Error(capital(error)), { status: response.status });
}

export const api = async (route, body) => (await request(route, body)).json();

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const number = (count) => count.toLocaleString();
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const sureness = (confidence) => (confidence >= 0.6 ? "a clear fit" : confidence >= 0.25 ? "a fair fit" : "a weak fit");

export function when(time) {
  const date = new Date(time);
  const today = date.toDateString() === new Date().toDateString();
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : "numeric";
  return date.toLocaleString(undefined, { ...(today ? { second: "2-digit" } : { day: "numeric", month: "short", year }), hour: "numeric", minute: "2-digit" });
}

/** Of a subject or a piece of news. */
export function title({ name, words, key, cluster }) {
  if (name != null) return name;
  if (key === "-1") return "No subject";
  return words.length ? capital(words.slice(0, 3).join(", ")) : `Cluster ${key ?? cluster}`;
}

/** By a cluster's id where there is one, since that outlasts a new name. */
export function href(key) {
  return `#/subject/${encodeURIComponent(live.subjects.get(key)?.clusters[0] ?? key)}`;
}

export function link(key, otherwise) {
  const subject = live.subjects.get(key);
  return subject ? el("a", { href: href(key) }, title(subject)) : otherwise;
}

export function bars(kind = "") {
  return el(`svg.bars${kind}`, { preserveAspectRatio: "none", "aria-hidden": true });
}

export function draw(svg, counts) {
  if (svg.dataset.counts === String(counts)) return;
  svg.dataset.counts = counts;
  const most = Math.max(1, ...counts);
  svg.setAttribute("viewBox", `0 0 ${counts.length} ${most}`);
  svg.replaceChildren(...counts.flatMap((count, at) => (count ? el("rect", { x: at + 0.08, width: 0.84, y: most - count, height: count }) : [])));
}

/** Fewer, wider bars for a small chart. */
export const coarse = (counts, by = 3) => Array.from({ length: counts.length / by }, (_, at) => counts.slice(at * by, (at + 1) * by).reduce((a, b) => a + b));

/**
 * Brings a list up to date. Each item's node is made once, by a function that also gives the one that fills it. A list that is being read
 * keeps its rows where they are: new ones go to its end, and those that have gone stay until it is left.
 */
export function sync(list, items, keyOf, make, hold = list.matches(":hover, :focus-within") || list.scrollTop > 0) {
  const rows = (list.rows ??= new Map());
  const nodes = items.map((item) => {
    if (!rows.has(keyOf(item))) rows.set(keyOf(item), make(item));
    const [node, fill] = rows.get(keyOf(item));
    fill(item);
    return node;
  });
  if (hold) {
    list.append(...nodes.filter((node) => !node.parentNode));
  } else if (nodes.length !== list.children.length || nodes.some((node, at) => list.children[at] !== node)) {
    list.replaceChildren(...nodes);
    for (const [key, [node]] of rows) if (!node.parentNode) rows.delete(key);
  }
}

export function toast(text, undo) {
  const box = document.getElementById("toast");
  const close = el("button.small", { onclick: () => box.replaceChildren() }, "Close");
  const back = undo && el("button.small", { onclick: () => undo().then(() => toast("Undone."), (error) => toast(error.message)) }, "Undo");
  box.replaceChildren(el("span", {}, text), ...(back ? [back] : []), close);
  if (!undo) setTimeout(() => close.isConnected && box.replaceChildren(), 6000);
}

/** Asks for one line, until the action takes it or the question is put away. */
export function ask({ question, hint, value = "", secret = false }, action) {
  const [dialog, input, problem] = ["ask", "answer", "problem"].map((id) => document.getElementById(id));
  say(document.getElementById("question"), question);
  say(document.getElementById("hint"), hint);
  say(problem, "");
  Object.assign(input, { value, type: secret ? "password" : "text", maxLength: secret ? 4096 : 100 });
  input.setAttribute("list", secret ? "" : "names");
  const save = dialog.querySelector(".primary");
  document.getElementById("cancel").onclick = () => dialog.close();
  dialog.querySelector("form").onsubmit = async (event) => {
    event.preventDefault();
    if (!input.value.trim()) return;
    save.disabled = true;
    try {
      await action(input.value.trim());
      dialog.close();
    } catch (error) {
      say(problem, error.message);
    }
    save.disabled = false;
  };
  if (!dialog.open) dialog.showModal();
  input.select();
}

/** Stores edits, and offers to take them back. The view is told of both. */
export async function edit(edits, inverse, message, changed = () => {}) {
  const store = async (some, undone) => {
    await api("edit", { edits: some });
    changed(undone);
    for (const wait of [300, 900]) setTimeout(live.poll, wait);
  };
  await store(edits, false);
  toast(message, () => store(inverse, true));
}
