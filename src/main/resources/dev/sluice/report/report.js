"use strict";
// Users' text reaches the page only through .text() and textContent.
const data = JSON.parse(document.getElementById("data").textContent);
const frames = data.frames;
const NOISE = -1;
const GREY = "#b9c0ca";
const PALETTE = d3.schemeObservable10.slice(0, 9).concat(["#17806d", "#7a1f5c", "#8a8a00"]);
const number = d3.format(".6~g");
const whole = d3.format(",");
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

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

/** Logarithmic if λ spans more than a factor of 30. */
function lambdaScale(values, range) {
  const [low, high] = d3.extent(values.filter((value) => value > 0));
  return (high > 30 * low ? d3.scaleLog([low, high], range) : d3.scaleLinear(d3.extent(values), range)).clamp(true);
}

function scatter() {
  const [width, height, left, bottom, sharpness] = [720, 600, 48, 36, 2];
  const [[x0, x1], [y0, y1]] = [0, 1].map((k) => d3.extent(data.points, (point) => point[k]));
  const spans = [(x1 - x0) / (width - left), (y1 - y0) / (height - bottom)];
  // Both axes have one unit, as distances do, unless that would flatten the picture.
  const [ux, uy] = spans.map((span) => 1.06 * (span > d3.max(spans) / 8 ? d3.max(spans) : span || 1));
  const around = (a, b, half) => [(a + b) / 2 - half, (a + b) / 2 + half];
  const x = d3.scaleLinear(around(x0, x1, (ux * (width - left)) / 2), [left, width]);
  const y = d3.scaleLinear(around(y0, y1, (uy * (height - bottom)) / 2), [height - bottom, 0]);
  const pixels = data.points.map((point) => [x(point[0]), y(point[1])]);
  const svg = d3.select("#overlay").attr("viewBox", [0, 0, width, height]);
  svg.append("g").attr("transform", `translate(0,${height - bottom})`).call(d3.axisBottom(x).ticks(7, ".6~g"));
  svg.append("g").attr("transform", `translate(${left},0)`).call(d3.axisLeft(y).ticks(7, ".6~g"));
  svg.append("text").attr("x", width).attr("y", height - 3).attr("text-anchor", "end").text(data.axes[0]);
  svg.append("text").attr("x", left + 6).attr("y", 12).text(data.axes[1]);
  const paths = svg.append("path").attr("fill", "none").attr("stroke", "#1c2430").attr("stroke-opacity", 0.4).attr("stroke-width", 0.6);
  const centroids = svg.append("g").attr("stroke", "#1c2430");
  const context = d3.select("canvas").attr("width", sharpness * width).attr("height", sharpness * height).node().getContext("2d");
  // Writing pixels is many times faster than a canvas call for each point.
  const image = context.createImageData(sharpness * width, sharpness * height);
  const words = new Uint32Array(image.data.buffer);
  const line = d3.line((point) => x(point[0]), (point) => y(point[1]));
  const dot = Math.round(sharpness * Math.max(1, Math.min(5, 170 / Math.sqrt(pixels.length))));
  const corner = (pixel) => Math.round(sharpness * pixel - dot / 2);
  const corners = Int32Array.from(pixels, ([px, py]) => corner(py) * image.width + corner(px));

  let index;
  let shown;
  svg.on("pointermove", (event) => {
    index ??= d3.quadtree(d3.range(pixels.length), (i) => pixels[i][0], (i) => pixels[i][1]);
    const position = index.find(...d3.pointer(event), 12);
    d3.select("#hover").text(position === undefined ? "" : describe(shown, position));
  });

  return (frame, step) => {
    shown = frame;
    let position = 0;
    for (const [label, length] of frame.runs) {
      const { r, g, b } = d3.rgb(colourOf(frame, label));
      const [word] = new Uint32Array(Uint8Array.of(r, g, b, 255).buffer);
      for (const end = position + length; position < end; position++) {
        for (let row = 0, at = corners[position]; row < dot; row++, at += image.width) {
          for (let column = 0; column < dot; column++) words[at + column] = word;
        }
      }
    }
    context.putImageData(image, 0, 0);
    const visible = d3.select("#show-paths").property("checked") ? data.paths : [];
    paths.attr("d", visible.map((path) => line(path.slice(0, step + 2))).join(""));
    centroids
      .selectAll("circle")
      .data(frame.clusters.filter((cluster) => cluster.size > 1))
      .join("circle")
      .attr("cx", (cluster) => x(cluster.at[0]))
      .attr("cy", (cluster) => y(cluster.at[1]))
      .attr("r", (cluster) => 1.5 + 12 * Math.sqrt(cluster.size / pixels.length))
      .attr("fill", (cluster) => cluster.colour);
  };
}

function describe(frame, position) {
  const label = labelAt(frame, position);
  const where = label >= 0
    ? `cluster ${label} (${counted(frame.clusters[label].size, "point")})`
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

function chart(id, value, format) {
  const [width, height, left, bottom] = [480, 118, 48, 22];
  const x = lambdaScale(frames.map((frame) => frame.lambda), [left + 6, width - 14]);
  const [low, high] = d3.extent(frames, value);
  const y = d3.scaleLog([low, high > low ? high : 10 * low], [height - bottom - 4, 8]).nice();
  const svg = d3.select(id).attr("viewBox", [0, 0, width, height]);
  svg.append("g").attr("transform", `translate(0,${height - bottom})`).call(d3.axisBottom(x).ticks(5, ".6~g"));
  svg.append("g").attr("transform", `translate(${left},0)`).call(d3.axisLeft(y).ticks(3, format));
  svg.append("path").attr("fill", "none").attr("stroke", PALETTE[0])
    .attr("d", d3.line((frame) => x(frame.lambda), (frame) => y(value(frame)))(frames));
  svg.append("g").selectAll("circle").data(frames).join("circle")
    .attr("cx", (frame) => x(frame.lambda)).attr("cy", (frame) => y(value(frame))).attr("r", 2)
    .attr("fill", (frame) => (frame.status === "OPTIMAL" ? PALETTE[0] : "#d1495b"));
  const marker = svg.append("line").attr("class", "marker").attr("y1", 0).attr("y2", height - bottom);
  return (frame) => marker.attr("x1", x(frame.lambda)).attr("x2", x(frame.lambda));
}

colourClusters();
document.title = `${data.title}: Sluice report`;
d3.select("#title").text(data.title);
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
