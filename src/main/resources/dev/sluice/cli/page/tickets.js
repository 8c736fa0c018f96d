// The views that list records: one subject's, and those that a search finds. A list stays as it is until its reader asks for more.
import { subjectRow, spiking } from "./overview.js";
import { api, ask, bars, capital, counted, draw, edit, el, link, live, number, say, sureness, sync, title, toast, when } from "./parts.js";

const ORDERS = { typical: "Typical", newest: "Newest", unsure: "Least sure" };

function ticketRow(line, withSubject) {
  const [facts, buttons] = [el("div.quiet"), el("div.buttons")];
  const change = (name, message) => {
    const before = { name: line.name, own: line.own, moved: line.moved };
    return edit([{ id: line.id, name }], [{ id: line.id, name: line.own ? line.name : "" }], message, (undone) => {
      Object.assign(line, undone ? before : { name, own: name !== "", moved: name ? `moved to “${name}”` : "back with its cluster" });
      fill();
    });
  };
  const correct = el("button.small", {
    "aria-label": `Correct ${line.id}`,
    onclick: () => ask({ question: "Which subject is this?", hint: `${line.text || line.id}\n— Later records like it will follow.` }, (name) => change(name, `Moved to “${name}”.`)),
  }, "Correct");
  const restore = el("button.small", { onclick: () => change("", "The correction is removed.").catch((error) => toast(error.message)) }, "Undo correction");
  const fill = () => {
    const fit = line.moved ?? (line.own ? "by a correction" : line.confidence == null || line.cluster < 0 ? null : sureness(line.confidence));
    const parts = [withSubject && !line.moved ? link(line.key, null) : null, line.id, when(line.time), fit].filter((part) => part != null);
    facts.replaceChildren(...parts.flatMap((part, at) => (at ? [" · ", part] : [part])));
    restore.hidden = !line.own;
  };
  fill();
  buttons.append(restore, correct);
  return el("li", {}, el("div.text", {}, line.text ? line.text + (line.text.length >= 499 ? "…" : "") : line.id), facts, buttons);
}

function rename(subject, name) {
  const edits = (to) => subject.clusters.map((cluster) => ({ cluster, name: to }));
  const joins = name !== subject.name && live.subjects.has(`n:${name}`);
  return edit(edits(name), edits(subject.name ?? ""), name === "" ? "The name is removed." : joins ? `Joined with “${name}”.` : `Named “${name}”.`);
}

async function copyLink() {
  try {
    await navigator.clipboard.writeText(location.href);
    toast("The link is copied.");
  } catch {
    toast(`Copy this link: ${location.href}`);
  }
}

export function showSubject(main, wanted, order = "typical") {
  const [heading, facts, words, chart, from, peak, to] = [el("h1"), el("p.quiet"), el("ul.words"), bars(".large"), el("span"), el("span"), el("span")];
  const [list, more] = [el("ul.tickets"), el("button.small.idle", { onclick: () => load() }, "Show new records")];
  let subject;
  let key;
  let shown = -1;
  const question = { question: "Name this subject", hint: "Give two subjects the same name, and they count as one." };
  const name = el("button.primary", { onclick: () => ask({ ...question, value: subject.name ?? "" }, (text) => rename(subject, text)) });
  const unname = el("button", { onclick: () => rename(subject, "").catch((error) => toast(error.message)) }, "Remove name");
  const tabs = Object.entries(ORDERS).map(([id, label]) => el("a", { href: `#/subject/${encodeURIComponent(wanted)}/${id}`, "aria-current": id === order ? "page" : null }, label));
  const back = () => el("a", { href: "#/" }, "← All subjects");
  const view = [
    el("section.card.stack.tight", {}, back(),
      el("div.heading", {}, el("div", {}, heading, facts), el("div.buttons", {}, name, unname, el("button", { onclick: copyLink }, "Copy link"))), words),
    el("section.card", {}, el("h2", {}, "Arrivals"), chart, el("div.axis.quiet", {}, from, peak, to)),
    el("section.card", {}, el("nav.tabs", { "aria-label": "Order of the records" }, tabs, more), list)];

  const refresh = () => {
    // Its cluster may have been named since.
    subject = live.overview.subjects.find((other) => other.clusters.includes(Number(wanted))) ?? live.subjects.get(key) ?? subject;
    if (!subject) return;
    const theme = live.overview.themes[subject.theme]?.slice(0, 3).join(", ");
    const spike = spiking().find((item) => item.key === subject.key);
    say(heading, title(subject));
    document.title = `${title(subject)} · ${live.overview.stream}`;
    say(facts, [
      live.subjects.has(subject.key) ? `${counted(subject.points, "record")}, ${((100 * subject.points) / live.overview.points).toFixed(1)}% of all` : "This subject has merged or faded",
      subject.clusters.length && `cluster${subject.clusters.length > 1 ? "s" : ""} ${subject.clusters.join(", ")}`,
      theme && `theme: ${capital(theme)}`,
      spike && `spiking since ${when(spike.since)}`].filter(Boolean).join(" · "));
    say(name, subject.name == null ? "Name it" : "Rename");
    name.hidden = subject.clusters.length === 0;
    unname.hidden = name.hidden || subject.name == null;
    if (!words.children.length) words.replaceChildren(...subject.words.map((word) => el("li", {}, word)));
    draw(chart, subject.arrivals);
    say(from, when(live.overview.from));
    say(peak, `at most ${number(Math.max(...subject.arrivals))} in a bar`);
    say(to, when(live.overview.to));
    more.classList.toggle("idle", subject.points === shown);
  };
  const load = async () => {
    const answer = await api(`subject?key=${encodeURIComponent(wanted)}&order=${encodeURIComponent(order)}`).catch((error) => ({ error }));
    if (live.refresh !== refresh) return;
    if (answer.key == null) {
      main.replaceChildren(el("section.card.empty", {}, el("p", {}, answer.error?.message ?? "There is no such subject now: it has faded, or has lost its name."), back()));
      return;
    }
    [key, shown] = [answer.key, answer.total];
    list.replaceChildren(...answer.lines.map((line) => ticketRow(line, false)));
    refresh();
    if (!list.isConnected) main.replaceChildren(...view);
    if (main.dataset.subject === wanted) tabs.find((tab) => tab.hasAttribute("aria-current"))?.focus({ preventScroll: true });
    main.dataset.subject = wanted;
  };
  load();
  return refresh;
}

export function showSearch(main, query) {
  const [subjects, heading, list] = [el("ul.themes"), el("h2", {}, "Searching…"), el("ul.tickets")];
  const words = query.toLowerCase().split(/\s+/);
  const matching = live.overview.subjects.filter((subject) => words.every((word) => `${title(subject)} ${subject.words.join(" ")}`.toLowerCase().includes(word)));
  sync(subjects, matching.slice(0, 8), (subject) => subject.key, subjectRow);
  main.replaceChildren(
    el("a", { href: "#/" }, "← All subjects"),
    ...(matching.length ? [el("section.card", {}, el("h2", {}, "Subjects"), subjects)] : []),
    el("section.card", {}, heading, list));
  api(`search?q=${encodeURIComponent(query)}`).then(({ total, lines }) => {
    say(heading, `${counted(total, "record")} with “${query}”${total > lines.length ? `: the newest ${lines.length}` : ""}`);
    list.replaceChildren(...lines.map((line) => ticketRow(line, true)));
  }, (error) => say(heading, error.message));
  return () => {};
}
