"use strict";
const TABLE_COLUMNS = 6;
const TIP_COLUMNS = 12;
const MOST_CAPTIONS = 40;
const FADED = "#e3e7ec";
const axes = data.views.concat(data.columns, data.columns.length === 1 ? [{ name: "row", values: d3.range(data.ids.length) }] : []);
const state = { answer: data.answers[0], picked: null, theme: null, matches: null };
let plot;
let searched;

const colourOf = (label) => (label < 0 ? GREY : label < PALETTE.length ? PALETTE[label] : d3.hcl(137.5 * label, 55, 45 + 15 * (label % 3)).formatHex());
const nameOf = (label) => state.answer.clusters[label].name;
const textOf = (point) => data.texts[point] || data.ids[point];
const isShown = (label) => (state.picked !== null ? state.picked === label : state.theme === null || state.theme.clusters.includes(label));

/** Picks out a cluster, or lets go of it. */
function pick(label) {
  state.picked = label === state.picked ? null : label;
  if (state.picked !== null) state.theme = state.answer.themes.find((theme) => theme.clusters.includes(label)) ?? null;
  show();
}

/** A theme opens into its clusters. */
function themes() {
  const { themes, clusters } = state.answer;
  d3.select("#themes").property("hidden", !themes.length);
  d3.select("#themes tbody").selectAll("tr").data(themes).join("tr")
    .classed("picked", (theme) => theme === state.theme)
    .on("click", (event, theme) => {
      Object.assign(state, { theme: theme === state.theme ? null : theme, picked: null });
      show();
    })
    .selectAll("td")
    .data((theme, number) => {
      const size = d3.sum(theme.clusters, (label) => clusters[label].size);
      return [number, whole(size), d3.format(".1%")(size / data.ids.length), theme.clusters.length, theme.words.join(", ")];
    })
    .join("td").text((cell) => cell).classed("prose", (cell, column) => column === 4);
}

function table() {
  const names = data.columns.slice(0, TABLE_COLUMNS).map((column) => column.name);
  const prose = [
    ...(data.texts.length ? [["words", (cluster) => cluster.words.join(", ")]] : []),
    ...(names.length ? [["set apart by", (cluster) => cluster.marks.join(", ")]] : []),
    ...(data.texts.length || !names.length ? [["most typical", (cluster) => cluster.examples.slice(0, data.texts.length ? 1 : 5).map(textOf).join(", ")]] : []),
  ];
  const isProse = (cell, column) => column >= 3 + names.length;
  d3.select("#clusters thead tr").selectAll("th").data(["cluster", "points", "share", ...names, ...prose.map(([name]) => name)]).join("th")
    .text((name) => name).attr("title", (name) => name).classed("prose", isProse);
  const rows = d3.select("#clusters tbody").selectAll("tr").data(state.theme?.clusters ?? d3.range(state.answer.clusters.length)).join("tr")
    .classed("picked", (label) => label === state.picked)
    .on("click", (event, label) => pick(label));
  rows.selectAll("td")
    .data((label) => {
      const cluster = state.answer.clusters[label];
      return [cluster.name, whole(cluster.size), d3.format(".1%")(cluster.size / data.ids.length), ...cluster.typical.slice(0, TABLE_COLUMNS), ...prose.map(([, cell]) => cell(cluster))];
    })
    .join("td").text((cell) => cell).attr("title", (cell) => cell).classed("prose", isProse);
  rows.select("td").each(function (label) {
    this.prepend(d3.create("span").attr("class", "swatch").style("background", colourOf(label)).node());
  });
  const some = names.length < data.dimension ? `, in ${names.length} of the columns that differ most` : "";
  d3.select("#legend").text(`${names.length ? `Values are medians${some}. ` : ""}Click a row, a point or a leaf to pick out its cluster. Grey points are in none.`);
}

function layOut() {
  const [across, up] = ["#across", "#up"].map((id) => d3.select(id).property("selectedIndex"));
  plot = pointPlot(axes[across], axes[up], Math.max(across, up) < data.views.length);
  d3.select("#caution").text(data.views.length && Math.min(across, up) < 2 ? "The map keeps neighbours together. Its longer distances and its areas mean little." : "");
  plot.svg
    .on("click", (event) => pick(state.answer.labels[plot.find(event)] ?? null))
    .on("pointerleave", () => d3.select("#tip").property("hidden", true))
    .on("pointermove", (event) => {
      const point = plot.find(event);
      const [left, top] = d3.pointer(event, d3.select("#plot").node());
      d3.select("#tip").property("hidden", point === undefined).style("left", `${left + 14}px`).style("top", `${top + 14}px`)
        .text(point === undefined ? "" : describe(point));
    });
}

function describe(point) {
  const label = state.answer.labels[point];
  const values = data.columns.slice(0, TIP_COLUMNS).map((column) => `${column.name}: ${column.levels[column.values[point]] ?? column.values[point]}`);
  return [`${data.ids[point]}: ${label < 0 ? "in no cluster" : `cluster ${nameOf(label)}, confidence ${(state.answer.confidence[point] / 100).toFixed(2)}`}`, ...data.texts.slice(point, point + 1), ...values].join("\n");
}

function points() {
  const { labels, clusters } = state.answer;
  const pixels = d3.range(NOISE, clusters.length).map((label) => pixelOf(isShown(label) ? colourOf(label) : FADED));
  const all = d3.range(labels.length);
  const faded = pixelOf(FADED);
  const onTop = all.filter((point) => (state.matches ? state.matches[point] : (state.picked !== null || state.theme !== null) && isShown(labels[point])));
  plot.paint(labels.map((label, point) => (state.matches && !state.matches[point] ? faded : pixels[label - NOISE])), all.concat(onTop));
  captions();
}

/** A cluster's first words at its middle, the largest first, where they cover no others. */
function captions() {
  const { labels, clusters } = state.answer;
  const placed = [];
  const members = d3.group(d3.range(labels.length), (point) => labels[point]);
  d3.sort(d3.range(clusters.length), (label) => -clusters[label].size).filter((label) => isShown(label) && clusters[label].words.length).forEach((label) => {
    const [x, y] = plot.middle(members.get(label));
    const text = clusters[label].words.slice(0, 2).join(", ");
    if (placed.length < MOST_CAPTIONS && placed.every((other) => Math.abs(other.y - y) > 13 || Math.abs(other.x - x) > 3.8 * (text.length + other.text.length))) {
      placed.push({ x, y, text });
    }
  });
  plot.svg.selectAll(".caption").data(placed).join("text").attr("class", "caption").attr("x", (at) => at.x).attr("y", (at) => at.y - 8).text((at) => at.text);
}

function search(query) {
  searched ??= data.ids.map((id, point) => `${id} ${data.texts[point] ?? ""}`.toLowerCase());
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  state.matches = words.length ? searched.map((text) => words.every((word) => text.includes(word))) : null;
  const found = state.matches ? state.answer.labels.filter((label, point) => state.matches[point]) : [];
  const most = d3.mode(found.filter((label) => label >= 0));
  d3.select("#matches").text(state.matches ? `${counted(found.length, "point")}${most === undefined ? "" : `, most in cluster ${nameOf(most)}`}` : "");
  points();
}

function tree() {
  const root = d3.hierarchy(state.answer.tree);
  const leaves = root.leaves();
  const lambdas = root.descendants().map((node) => node.data.lambda).filter(Boolean);
  d3.select("#joins").style("visibility", lambdas.length ? null : "hidden");
  const step = Math.max(12, Math.min(36, 560 / leaves.length));
  const [width, height, left] = [480, step * leaves.length + 44, 110];
  const x = lambdaScale([state.answer.lambda, ...lambdas], [left, width - 30]);
  leaves.forEach((leaf, i) => Object.assign(leaf, { x: left, y: step * (i + 0.5) + 4 }));
  root.eachAfter((node) => node.children && Object.assign(node, { x: node.data.lambda ? x(node.data.lambda) : width - 4, y: d3.mean(node.children, (child) => child.y) }));
  const svg = d3.select("#tree").attr("viewBox", [0, 0, width, height]);
  svg.selectChildren().remove();
  svg.append("g").attr("transform", `translate(0,${height - 32})`).call(d3.axisBottom(x).ticks(4, ".6~g"));
  svg.append("g").attr("fill", "none").attr("stroke", "#5b6676").selectAll("path").data(root.links()).join("path")
    .attr("d", ({ source, target }) => `M${source.x},${source.y}V${target.y}H${target.x}`)
    .attr("stroke-dasharray", ({ source }) => (source.data.lambda ? null : "2 3"));
  const sizeOf = (leaf) => state.answer.clusters[leaf.data.cluster].size;
  const tips = svg.append("g").selectAll("g").data(leaves).join("g").attr("transform", (leaf) => `translate(${leaf.x},${leaf.y})`);
  tips.append("circle").attr("r", (leaf) => 3 + (step / 2 - 3) * Math.sqrt(sizeOf(leaf) / d3.max(leaves, sizeOf)) * 0.7)
    .attr("fill", (leaf) => (isShown(leaf.data.cluster) ? colourOf(leaf.data.cluster) : FADED))
    .on("click", (event, leaf) => pick(leaf.data.cluster));
  tips.append("text").attr("x", -18).attr("dy", 4).attr("text-anchor", "end").text((leaf) => `${nameOf(leaf.data.cluster)} (${whole(sizeOf(leaf))})`);
}

const charts = [chart("#reduction", (frame) => frame.reduced / data.ids.length, "~%"), chart("#gaps", (frame) => Math.max(1e-16, frame.gap), ".0e")];

function show() {
  const { clusters, status, lambda, gap, warnings } = state.answer;
  d3.select("#about").text(
    `${counted(clusters.length, "cluster")} in ${counted(data.ids.length, "point")} of ${counted(data.dimension, "column")}. ` +
      `${status === "OPTIMAL" ? "Certified optimal" : status} at λ = ${number(lambda)}, with a gap of ${gap.toExponential(1)}. ${warnings.join("; ")}`);
  [themes, table, points, tree, ...charts].forEach((view) => view(state.answer));
}

d3.select("#answers").selectAll("label").data(data.answers.length > 1 ? data.answers : []).join("label")
  .call((label) => label.append("input").attr("type", "radio").attr("name", "answer").property("checked", (answer, i) => i === 0)
    .on("change", (event, answer) => {
      Object.assign(state, { answer, picked: null, theme: null });
      show();
      search(d3.select("#search").property("value"));
    }))
  .append("span").text((answer, i) => ` ${counted(answer.clusters.length, "cluster")}${i === 0 ? " (best)" : ""}`);
["#across", "#up"].forEach((id, k) => {
  const select = d3.select(id).on("change", () => {
    layOut();
    points();
  });
  select.selectAll("option").data(axes).join("option").text((axis) => axis.name);
  select.property("selectedIndex", k);
});
d3.select("#search").on("input", (event) => search(event.target.value));
layOut();
show();
