// The first view: what is spiking, new and largest, then all the subjects by theme, and the news.
import { api, bars, capital, coarse, counted, draw, el, href, link, live, number, say, sureness, sync, title, when } from "./parts.js";

const HEADLINES = 12;
const NEW_FOR_MS = 7 * 86400e3;
/** Which themes are open, also after a visit to a subject. */
const opened = new Set();

function distinct(items) {
  return items.filter((item, at) => live.subjects.has(item.key) && items.findIndex((other) => other.key === item.key) === at);
}

export const spiking = () => distinct(live.overview.news.filter((item) => item.ongoing));
const fresh = () => distinct(live.overview.news.filter((item) => item.kind === "BORN" && item.time > live.overview.now - NEW_FOR_MS));
const times = ({ points, expected }) => (expected < 1 ? "where under 1 is usual" : `where ${number(Math.round(expected))} would be usual`);

/** A row is filled with a subject, and any of the detail, figure and badge to show in place of the usual ones. */
export function subjectRow() {
  const [name, badge, detail, figure, chart] = [el("span.title"), el("span.badge"), el("div.quiet.line"), el("span.figure"), bars()];
  const row = el("a.row", {}, el("div", {}, el("div.line", {}, name, badge), detail), chart, figure);
  return [el("li", {}, row), (subject) => {
    row.href = href(subject.key);
    say(name, title(subject));
    name.classList.toggle("unnamed", subject.name == null);
    say(badge, subject.badge ?? "");
    badge.className = `badge ${subject.badge === "new" ? "fresh" : "hot"}`;
    say(detail, subject.detail ?? (subject.sample || "\u00a0"));
    say(figure, subject.figure ?? number(subject.points));
    draw(chart, coarse(subject.arrivals));
  }];
}

function themeRow({ id }) {
  const [name, detail, figure, chart, list] = [el("div.title.line"), el("div.quiet.line"), el("span.figure"), bars(), el("ul")];
  const details = el("details", { open: opened.has(id) ? "" : null }, el("summary", {}, el("div", {}, name, detail), chart, figure), list);
  let subjects = [];
  const show = (hold) => details.open && sync(list, subjects, rowKey, subjectRow, hold);
  details.addEventListener("toggle", () => {
    opened[details.open ? "add" : "delete"](id);
    show(false);
  });
  return [el("li", {}, details), (theme) => {
    subjects = theme.subjects;
    say(name, theme.title);
    say(detail, `${counted(subjects.length, "subject")}: ${subjects.slice(0, 6).map((subject) => subject.name ?? (subject.words.slice(0, 2).join(", ") || title(subject))).join(" · ")}`);
    say(figure, number(theme.points));
    draw(chart, coarse(subjects.reduce((sum, subject) => sum.map((count, at) => count + subject.arrivals[at]), subjects[0].arrivals.map(() => 0))));
    show(true);
  }];
}

/** A subject that gets a name keeps its row. */
const rowKey = (subject) => subject.clusters[0] ?? subject.key;

function themesOf(subjects) {
  const themes = new Map();
  for (const subject of subjects) {
    const id = subject.theme ?? "none";
    const words = live.overview.themes[id] ?? [];
    if (!themes.has(id)) themes.set(id, { id, points: 0, subjects: [], title: id === "none" ? "Others" : capital(words.slice(0, 4).join(", ")) || `Theme ${id}` });
    themes.get(id).subjects.push(subject);
    themes.get(id).points += subject.points;
  }
  return [...themes.values()].sort((a, b) => (a.id === "none") - (b.id === "none") || b.points - a.points);
}

function sentence(item) {
  const subject = link(item.key, `“${title({ ...item, key: null })}”`);
  const other = link(item.otherKey, "a subject that has gone since");
  switch (item.kind) {
    case "FOUND": return [`${counted(item.points, "subject")} found in the first records.`];
    case "BORN": return ["A new subject, ", subject, `, has ${counted(item.points, "record")}.`];
    case "SPLIT": return  [subject, " split off from ", other, "."];
    case "MERGED": return [subject, " became part of ", other, "."];
    case "GONE": return [subject, " has faded away."];
    default: return [subject, ` spiked: ${counted(item.points, "record")} since ${when(item.since)}, ${times(item)}.`];
  }
}

function newsRow(item) {
  const text = el("span");
  return [el("li", {}, el("time.quiet", {}, when(item.time)), text), (now) => {
    const next = el("span", {}, sentence(now));
    if (next.textContent !== text.textContent) text.replaceChildren(next);
  }];
}

function trial() {
  const input = el("input", { maxlength: 4000, required: "", placeholder: "Type a sentence", "aria-label": "A sentence to try" });
  const verdict = el("p.verdict", { role: "status" });
  const onsubmit = async (event) => {
    event.preventDefault();
    say(verdict, "Looking…");
    try {
      const { key, name, cluster, confidence } = await api("place", { text: input.value });
      verdict.replaceChildren(...(key == null ? ["It is like none of the subjects."] : ["It would go to ", link(key, name ?? `cluster ${cluster}`), `, as ${sureness(confidence)}.`]));
    } catch (error) {
      say(verdict, error.message);
    }
  };
  return el("section.card", {}, el("h2", {}, "Where would it go?"), el("form.try", { onsubmit }, input, el("button", {}, "Try")), verdict);
}

export function showOverview(main) {
  const list = (none) => el("ul", { "data-none": none });
  const [hot, born, largest] = [list("Nothing is far above its usual share."), list("No new subject in the last seven days."), list("")];
  const [themes, feed] = [el("ul.themes"), el("ul.feed", { "data-none": "Nothing yet.", tabindex: 0, "aria-label": "What has happened" })];
  const card = (kind, heading, ...content) => el(`section.card${kind}`, {}, el("h2", {}, heading), content);
  const [all, tryIt] = [el("h2"), trial()];
  main.replaceChildren(
    el("div.headlines", {}, card(".spiking", "Spiking", hot), card(".new", "New", born), card(".largest", "Largest", largest)),
    el("div.columns", {}, el("section.card", {}, all, themes), el("div.stack", {}, tryIt, card("", "What has happened", feed))));
  let themed;
  return () => {
    const { subjects, news, embeds } = live.overview;
    const about = (item, more) => ({ ...live.subjects.get(item.key), ...more });
    const ratio = (item) => (item.expected < 1 ? "↑" : `×${Math.round(item.points / item.expected)}`);
    sync(hot, spiking().map((item) => about(item, { figure: ratio(item), detail: `${counted(item.points, "record")} since ${when(item.since)}` })), rowKey, subjectRow);
    sync(born, fresh().slice(0, HEADLINES).map((item) => about(item, {})), rowKey, subjectRow);
    sync(largest, subjects.filter((subject) => subject.key !== "-1").slice(0, HEADLINES), rowKey, subjectRow);
    const badges = new Map([...fresh().map((item) => [item.key, "new"]), ...spiking().map((item) => [item.key, "spiking"])]);
    const marked = subjects.map((subject) => ({ ...subject, badge: badges.get(subject.key) }));
    const hasThemes = subjects.some((subject) => subject.theme != null);
    const grouped = hasThemes ? themesOf(marked) : [];
    const count = counted(subjects.filter((subject) => subject.key !== "-1").length, "subject");
    say(all, hasThemes ? `${count} in ${counted(grouped.filter((theme) => theme.id !== "none").length, "theme")}` : count);
    const hold = themed === hasThemes && (themes.matches(":hover, :focus-within") || scrollY > 0 || opened.size > 0);
    if (hasThemes) sync(themes, grouped, (theme) => `theme ${theme.id}`, themeRow, hold);
    else sync(themes, marked, rowKey, subjectRow, hold);
    themed = hasThemes;
    // Newest first, so a feed that is being read takes no new rows.
    if (!feed.matches(":hover, :focus-within") && feed.scrollTop === 0) sync(feed, news, (item) => item.number, newsRow, false);
    tryIt.hidden = !embeds;
  };
}
