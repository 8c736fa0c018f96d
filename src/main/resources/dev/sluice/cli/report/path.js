"use strict";
/** From the last frame back, so that a cluster keeps its colour and the large ones differ. */
function colourClusters() {
  let later = new Map();
  for (const frame of d3.reverse(frames)) {
    const uses = new Map(PALETTE.map((colour) => [colour, 0]));
    const use = (cluster, colour) => uses.set((cluster.colour = colour), uses.get(colour) + cluster.size);
    frame.clusters.filter((cluster) => later.has(cluster.id)).forEach((cluster) => use(cluster, later.get(cluster.id)));
    frame.clusters
      .filter((cluster) => !cluster.colour)
      .forEach((cluster) => use(cluster, d3.least(PALETTE, (colour) => uses.get(colour))));
    later = new Map(frame.clusters.map((cluster) => [cluster.id, cluster.colour]));
  }
}

function labelAt(frame, position) {
  let end = 0;
  return frame.runs.find(([, length]) => (end += length) > position)[0];
}

const colourOf = (frame, label) => (label < 0 ? GREY : frame.clusters[label].colour);

function scatter() {
  const plot = pointPlot(...[0, 1].map((k) => ({ name: data.axes[k], values: data.points.map((point) => point[k]) })), true);
  const { svg, x, y } = plot;
  const paths = svg.append("path").attr("fill", "none").attr("stroke", "#1c2430").attr("stroke-opacity", 0.4).attr("stroke-width", 0.6);
  const centroids = svg.append("g").attr("stroke", "#1c2430");
  const line = d3.line((point) => x(point[0]), (point) => y(point[1]));
  let shown;
  svg.on("pointermove", (event) => {
    const position = plot.find(event);
    d3.select("#hover").text(position === undefined ? "" : describe(shown, position));
  });

  return (frame, step) => {
    shown = frame;
    plot.paint(frame.runs.flatMap(([label, length]) => Array(length).fill(pixelOf(colourOf(frame, label)))));
    const visible = d3.select("#show-paths").property("checked") ? data.paths : [];
    paths.attr("d", visible.map((path) => line(path.slice(0, step + 2))).join(""));
    centroids
      .selectAll("circle")
      .data(frame.clusters.filter((cluster) => cluster.size > 1))
      .join("circle")
      .attr("cx", (cluster) => x(cluster.at[0]))
      .attr("cy", (cluster) => y(cluster.at[1]))
      .attr("r", (cluster) => 1.5 + 12 * Math.sqrt(cluster.size / data.points.length))
      .attr("fill", (cluster) => cluster.colour);
  };
}

function describe(frame, position) {
  const label = labelAt(frame, position);
  const where = label >= 0
    ? `cluster ${frame.clusters[label].name} (${counted(frame.clusters[label].size, "point")})`
    : label === NOISE ? "noise" : "one of the smaller clusters";
  return `point ${data.ids[position]}: ${where}`;
}

function dendrogram() {
  const [width, height, left] = [480, 200, 48];
  const root = d3.hierarchy(data.tree);
  const merges = root.descendants().filter((node) => node.children);
  const leaves = root.leaves();
  const y = lambdaScale(merges.length ? merges.map((node) => node.data.lambda) : [0, 1], [height - 24, 8]);
  const x = d3.scalePoint(d3.range(leaves.length), [left + 8, width - 8]);
  leaves.forEach((leaf, i) => Object.assign(leaf, { x: x(i), y: height - 10 }));
  root.eachAfter((node) => node.children && Object.assign(node, { x: d3.mean(node.children, (child) => child.x), y: y(node.data.lambda) }));
  const svg = d3.select("#dendrogram").attr("viewBox", [0, 0, width, height]);
  svg.append("g").attr("transform", `translate(${left},0)`).call(d3.axisLeft(y).ticks(4, ".6~g"));
  svg.append("g").attr("fill", "none").attr("stroke", "#5b6676")
    .selectAll("path").data(root.links()).join("path")
    .attr("d", ({ source, target }) => `M${source.x},${source.y}H${target.x}V${target.y}`)
    .attr("stroke-dasharray", ({ source }) => (source.data.reached ? null : "2 3"));
  const tips = svg.append("g").selectAll("circle").data(leaves).join("circle")
    .attr("cx", (leaf) => leaf.x).attr("cy", (leaf) => leaf.y)
    .attr("r", (leaf) => 1.5 + 7 * Math.sqrt(leaf.data.size / data.points.length));
  tips.append("title").text((leaf) => counted(leaf.data.size, "point"));
  const marker = svg.append("line").attr("class", "marker").attr("x1", left).attr("x2", width);
  if (data.splits.length) {
    d3.select("#splits").text(`${counted(data.splits.length, "cluster")} split as λ grew, first at λ = ${number(data.splits[0].lambda)}; the tree keeps the earlier merge.`);
  }
  return (frame) => {
    marker.attr("y1", y(frame.lambda)).attr("y2", y(frame.lambda));
    tips.attr("fill", (leaf) => colourOf(frame, labelAt(frame, leaf.data.first)));
  };
}

colourClusters();
const certified = frames.filter((frame) => frame.status === "OPTIMAL").length;
d3.select("#about").text(
  `${counted(data.points.length, "point")} in ${counted(data.dimension, "dimension")}. ` +
    `${certified} of ${counted(frames.length, "clustering")} certified optimal, in ${d3.sum(frames, (frame) => frame.seconds).toFixed(2)} s. ` +
    "Grey points are noise, or outside the 200 largest clusters.");
const views = [
  scatter(),
  dendrogram(),
  chart("#counts", (frame) => Math.max(1, frame.count), "~s"),
  chart("#reduction", (frame) => frame.reduced / data.points.length, "~%"),
  chart("#gaps", (frame) => Math.max(1e-16, frame.gap), ".0e"),
];
const slider = d3.select("#slider").attr("max", frames.length - 1);
slider.property("value", Math.max(0, frames.findIndex((frame) => frame.lambda === data.chosen)));

function show() {
  const step = Number(slider.property("value"));
  const frame = frames[step];
  d3.select("#state").text(`λ = ${number(frame.lambda)}: ${counted(frame.count, "cluster")}, ${frame.status}, gap ${frame.gap.toExponential(1)}`);
  views.forEach((view) => view(frame, step));
}
d3.selectAll("input").on("input", show);
show();
