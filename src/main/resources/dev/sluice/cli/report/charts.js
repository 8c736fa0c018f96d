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

document.title = `${data.title}: Sluice report`;
d3.select("#title").text(data.title);

/** Logarithmic if λ spans more than a factor of 30. */
function lambdaScale(values, range) {
  const [low, high] = d3.extent(values.filter((value) => value > 0));
  return (high > 30 * low ? d3.scaleLog([low, high], range) : d3.scaleLinear(d3.extent(values), range)).clamp(true);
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

/** A colour as the canvas stores it. */
function pixelOf(colour) {
  const { r, g, b } = d3.rgb(colour);
  return new Uint32Array(Uint8Array.of(r, g, b, 255).buffer)[0];
}

/** Draws the axes, each with a name and values. If they are of one space they get one unit, unless that flattens the picture. */
function pointPlot(across, up, oneSpace) {
  const [width, height, left, bottom, sharpness] = [720, 600, 56, 36, 2];
  const [[x0, x1], [y0, y1]] = [across, up].map((axis) => d3.extent(axis.values, Number));
  const spans = [(x1 - x0) / (width - left), (y1 - y0) / (height - bottom)];
  const [ux, uy] = spans.map((span) => 1.06 * (oneSpace && span > d3.max(spans) / 8 ? d3.max(spans) : span || 1));
  const around = (a, b, half) => [(a + b) / 2 - half, (a + b) / 2 + half];
  const x = d3.scaleLinear(around(x0, x1, (ux * (width - left)) / 2), [left, width]);
  const y = d3.scaleLinear(around(y0, y1, (uy * (height - bottom)) / 2), [height - bottom, 0]);
  const svg = d3.select("#overlay").attr("viewBox", [0, 0, width, height]);
  svg.selectChildren().remove();
  svg.append("g").attr("transform", `translate(0,${height - bottom})`).call(d3.axisBottom(x).ticks(7, ".6~g"));
  svg.append("g").attr("transform", `translate(${left},0)`).call(d3.axisLeft(y).ticks(7, ".6~g"));
  svg.append("text").attr("x", width).attr("y", height - 3).attr("text-anchor", "end").text(across.name);
  svg.append("text").attr("x", left + 6).attr("y", 12).text(up.name);
  const context = d3.select("canvas").attr("width", sharpness * width).attr("height", sharpness * height).node().getContext("2d");
  // Writing pixels is many times faster than a canvas call for each point.
  const image = context.createImageData(sharpness * width, sharpness * height);
  const words = new Uint32Array(image.data.buffer);
  const [xs, ys] = [across.values.map(x), up.values.map(y)];
  const dot = Math.round(sharpness * Math.max(1, Math.min(5, 170 / Math.sqrt(xs.length))));
  const corner = (pixel) => Math.round(sharpness * pixel - dot / 2);
  let index;
  return {
    svg, x, y,
    /** The point under the pointer, if there is one. */
    find: (event) => (index ??= d3.quadtree(d3.range(xs.length), (i) => xs[i], (i) => ys[i])).find(...d3.pointer(event), 12),
    /** Where the median of these points is drawn. */
    middle: (points) => [xs, ys].map((pixels) => d3.median(points, (point) => pixels[point])),
    /** Takes a pixel for each point. Those later in the order cover the earlier. */
    paint(pixels, order = pixels.keys()) {
      for (const point of order) {
        for (let row = 0, at = corner(ys[point]) * image.width + corner(xs[point]); row < dot; row++, at += image.width) {
          words.fill(pixels[point], at, at + dot);
        }
      }
      context.putImageData(image, 0, 0);
    },
  };
}
