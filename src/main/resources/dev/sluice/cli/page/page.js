// Keeps the overview fresh, says what the pipe is doing, and shows the view that the address names.
import { showOverview } from "./overview.js";
import { api, ask, counted, el, live, number, request, say, toast } from "./parts.js";
import { showSearch, showSubject } from "./tickets.js";

const POLL_MS = 2000;
const [state, notice, names] = ["state", "notice", "names"].map((id) => document.getElementById(id));
const main = document.querySelector("main");
const search = document.querySelector("#search input");
let wasEmpty;

const STATES = {
  STARTING: () => "Starting",
  CUT_OFF: () => "Cut off: not up to date",
  STANDING_BY: ({ points }) => `Standing by: another copy does the work · ${counted(points, "record")}`,
  CATCHING_UP: ({ lag }) => `Catching up: ${number(lag)} to go`,
  LIVE: ({ points }) => `Live · ${counted(points, "record")}`,
};

function showEmpty() {
  const [heading, detail] = [el("h1"), el("p.quiet")];
  main.replaceChildren(el("section.card.empty", {}, heading, detail));
  return () => {
    const busy = live.overview.state === "CATCHING_UP";
    say(heading, busy ? "Reading the first records" : "No subjects yet");
    say(detail, busy ? "The subjects will show here once they are read." : "They will show here, by themselves, once records have come.");
  };
}

function route() {
  if (!live.overview) return;
  let parts = [];
  try {
    parts = location.hash.split("/").slice(1).map(decodeURIComponent);
  } catch {
    toast("The link is damaged.");
  }
  const [view, first, second] = parts;
  document.title = `${live.overview.stream} · Sluice`;
  search.value = view === "search" ? first ?? "" : "";
  if (view !== "subject") delete main.dataset.subject;
  wasEmpty = live.overview.subjects.length === 0;
  live.refresh = wasEmpty ? showEmpty() : view === "subject" && first ? showSubject(main, first, second) : view === "search" && first ? showSearch(main, first) : showOverview(main);
  live.refresh();
}

function askForToken() {
  if (document.getElementById("ask").open) return;
  ask({ question: "This page needs its token", hint: "Whoever runs the pipe has it.", secret: true }, async (token) => {
    localStorage.setItem("token", token);
    await api("overview").catch((error) => {
      localStorage.removeItem("token");
      throw error.status === 401 ? new Error("That is not the token.") : error;
    });
    live.poll();
  });
}

live.poll = async () => {
  let overview;
  try {
    overview = await api("overview");
  } catch (error) {
    state.className = "CUT_OFF";
    say(state, error.status === 401 ? "Locked" : STATES.CUT_OFF());
    say(notice, error.status === 401 ? "" : `${error.message} This page keeps trying.`);
    if (error.status === 401) askForToken();
    return;
  }
  live.overview = overview;
  live.subjects = new Map(overview.subjects.map((subject) => [subject.key, subject]));
  state.className = overview.state;
  // A count that changes all the time is not read out.
  state.setAttribute("aria-live", ["LIVE", "CATCHING_UP"].includes(overview.state) ? "off" : "polite");
  say(state, STATES[overview.state](overview));
  say(notice, overview.concerns.join("\n"));
  say(document.getElementById("stream"), overview.stream);
  const given = overview.subjects.map((subject) => subject.name).filter((name) => name != null).sort();
  if (names.textContent !== given.join("")) names.replaceChildren(...given.map((name) => el("option", {}, name)));
  if (wasEmpty !== (overview.subjects.length === 0)) route();
  else live.refresh();
};

addEventListener("hashchange", () => {
  const sameSubject = main.dataset.subject != null && location.hash.split("/")[2] === encodeURIComponent(main.dataset.subject);
  route();
  if (!sameSubject) {
    scrollTo(0, 0);
    main.focus({ preventScroll: true });
  }
});

search.form.addEventListener("submit", (event) => {
  event.preventDefault();
  location.hash = search.value.trim() ? `#/search/${encodeURIComponent(search.value.trim())}` : "#/";
});

document.getElementById("download").addEventListener("click", async () => {
  try {
    const url = URL.createObjectURL(await (await request("table.csv")).blob());
    el("a", { href: url, download: `${live.overview.stream}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(url), 60000);
  } catch (error) {
    toast(error.message);
  }
});

for (;;) {
  if (!document.hidden || !live.overview) await live.poll();
  await new Promise((resolve) => setTimeout(resolve, POLL_MS));
}
