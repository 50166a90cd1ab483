// Draws what diagram.py chose. Users' text is only ever set as textContent: Plotly, which would
// read it as markup, is given none.
"use strict";

const byId = (id) => document.getElementById(id);
const content = JSON.parse(byId("content").textContent);
const { items, modules, scene } = content;
const [low, high] = content.scale;
const COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9"];
const isSolid = scene.axes?.length === 3;
const zoom = byId("zoom").firstElementChild;
const rows = new Map();
let chosen = content.first;

// The buttons are listed, since Plotly's own include one that uploads the picture.
const config = (...buttons) =>
  ({ responsive: true, showSendToCloud: false, displaylogo: false, modeBarButtons: [["toImage", ...buttons]] });

function append(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

function key(id, label, colour) {
  if (label) append(byId(id), "span", label).style.borderColor = colour;
}

function shade({ density, colour }) {
  const step = (high - low) / density.length;
  return {
    type: "heatmap", z: density.map((row) => row.map((count) => (count ? Math.log(count) : null))),
    x0: low + step / 2, y0: low + step / 2, dx: step, dy: step, hoverinfo: "skip", showscale: false,
    colorscale: [[0, colour + "30"], [1, colour + "e0"]],
  };
}

function bars({ colour }, module) {
  const own = [...items.keys()].filter((index) => items[index].module === module);
  const [x, y] = [0, 1].map((end) => own.map((index) => items[index].ends[end]));
  const size = x.map((birth, k) => 3 + 9 * Math.sqrt((y[k] - birth) / (high - low)));
  return {
    x, y, customdata: own, text: own.map((index) => items[index].name), hoverinfo: "text",
    mode: "markers", marker: { color: colour, size, opacity: 0.85, line: { width: 0 } },
  };
}

async function drawDiagram() {
  const range = [low - (high - low) / 20, high + (high - low) / 20];
  const axis = (text) => ({ title: { text }, range, zeroline: false, constrain: "domain" });
  const line = (y0, y1, dash) => ({ type: "line", x0: range[0], x1: range[1], y0, y1,
    layer: "below", line: { color: "#999", width: 1, dash } });
  const ring = { type: "circle", xsizemode: "pixel", ysizemode: "pixel", x0: -10, x1: 10, y0: -10, y1: 10,
    line: { color: "black", width: 1 }, visible: false };
  const traces = [...modules.filter((each) => each.density).map(shade), ...modules.map(bars)];
  const plot = await Plotly.newPlot("diagram", traces, {
    margin: { l: 55, r: 20, t: 25, b: 45 }, hovermode: "closest", showlegend: false,
    xaxis: axis("birth"), yaxis: { ...axis("death"), scaleanchor: "x" },
    shapes: [ring, line(...range, "solid"), ...(content.endless ? [line(high, high, "dot")] : [])],
    annotations: content.endless ? [{ x: high, y: high, text: "∞", showarrow: false, xshift: -25, yshift: 8 }] : [],
  }, config("zoom2d", "pan2d", "resetScale2d"));
  plot.on("plotly_click", (event) => choose(event.points[0].customdata));
}

function drawList() {
  const place = (index) => items[index].module ?? modules.length;
  const listed = [...items.keys()].filter((index) => items[index].listed);
  listed.sort((a, b) => place(b) - place(a)).forEach((index) => {
    const item = items[index];
    const module = modules[item.module];
    if (module && items[index - 1]?.module !== item.module) {
      append(byId("list"), "h3", `${module.name} (${module.count.toLocaleString("en")} in all)`);
    }
    const row = append(byId("list"), "button");
    append(row, "span", item.name);
    if (module) {
      const [left, right] = item.ends.map((end) => (100 * (end - low)) / (high - low));
      Object.assign(append(row, "i").style,
        { marginLeft: `${left}%`, width: `${right - left}%`, background: module.colour });
    }
    row.onclick = () => choose(index);
    rows.set(index, row);
  });
}

// A part is an image, or has points and cells by columns: dots, edges or triangles.
function trace(part, color, isData) {
  if (part.image) {
    const [[x0, y0], [dx, dy]] = [part.start, part.step];
    return { type: "heatmap", z: part.image, x0, y0, dx, dy, coloraxis: "coloraxis", name: "" };
  }
  const { points, cells } = part;
  const shared = { type: isSolid ? "scatter3d" : "scatter", hoverinfo: isData ? "skip" : "x+y+z" };
  const named = ([x, y, z]) => (isSolid ? { x, y, z } : { x, y });
  if (cells.length === 0) {
    // Many dots must not hide a loop. In space, each circle would also cost dozens of triangles.
    const areMany = points[0].length > 500;
    const size = !isData ? 10 : areMany ? (isSolid ? 0.9 : 3) : isSolid && !part.label ? 3.5 : 5;
    const symbol = areMany && isSolid ? "square" : "circle";
    return { ...shared, ...named(points), mode: "markers", marker: { color, size, symbol, line: { width: 0 } } };
  }
  if (cells.length === 3 && isSolid) {
    const [i, j, k] = cells;
    const opacity = isData || ownPartsOf(items[chosen]).length > 1 ? 0.2 : 0.5; // loops show through
    return { type: "mesh3d", ...named(points), i, j, k, color, opacity,
      flatshading: true, hoverinfo: "skip", lighting: { ambient: 0.7, facenormalsepsilon: 0 } };
  }
  const apart = points.map((column) =>
    cells[0].flatMap((_, cell) => [...cells.map((corner) => column[corner[cell]]), null]));
  const style = cells.length === 3
    ? { mode: "none", fill: "toself", fillcolor: color + "60", hoverinfo: "skip" }
    : { mode: "lines", line: { color, width: (isData ? 1 : 3.5) * (isSolid ? 2 : 1) } };
  return { ...shared, ...named(apart), ...style };
}

// The least and the greatest of each coordinate.
function extent(parts) {
  return scene.axes.map((_, axis) => {
    const values = parts.flatMap((part) => part.points?.[axis] ?? []);
    return [Math.min, Math.max].map((best) => values.reduce((a, b) => best(a, b), values[0]));
  });
}

const width = (box) => Math.max(...box.map(([least, most]) => most - least));
const partsOf = (item) => item.parts.map((index) => content.parts[index]);
const ownPartsOf = (item) => partsOf(item).filter((part) => !part.data);

function layout(box, margin) {
  const ranges = box.map(([least, most]) => [least - margin, most + margin]);
  const axes = ranges.map((range, k) => ({
    range: scene.reversed[k] ? [range[1], range[0]] : range, title: { text: scene.axes[k] },
    visible: scene.ruled || !isSolid, zeroline: false, showgrid: false, showspikes: false,
    nticks: 6,
  }));
  const shared = { margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false };
  if (!isSolid) {
    const [xaxis, yaxis] = axes.map((axis) => ({ ...axis, automargin: true, constrain: "domain" }));
    return { ...shared, xaxis, yaxis: { ...yaxis, scaleanchor: "x" },
      coloraxis: { colorscale: "Greys", colorbar: { thickness: 12, len: 0.6 } } };
  }
  const [x, y, z] = ranges.map(([least, most]) => (most - least) / width(ranges));
  const distance = Math.hypot(x, y, z) * (scene.ruled ? 1.4 : 1.2);
  const eye = { x: 0.4 * distance, y: -0.7 * distance, z: (z < 0.6 ? 0.7 : 0.45) * distance };
  const [xaxis, yaxis, zaxis] = axes;
  return { ...shared, uirevision: "camera",
    scene: { xaxis, yaxis, zaxis, aspectmode: "manual", aspectratio: { x, y, z }, camera: { eye } } };
}

function drawScene() {
  const item = items[chosen];
  const own = ownPartsOf(item);
  const traces = [...scene.parts, ...partsOf(item).filter((part) => part.data && zoom.checked)]
    .map((part) => trace(part, part.colour, true));
  byId("legend").replaceChildren();
  const colours = own.map((part, k) => part.colour || COLOURS[k % COLOURS.length]);
  traces.push(...own.map((part, k) => trace(part, colours[k], false)));
  [...own, ...scene.parts].forEach((part, k) => key("legend", part.label, colours[k] ?? part.colour));
  const whole = extent([...scene.parts, ...own]);
  const close = zoom.checked && own.length > 0;
  const box = close ? extent(own) : whole;
  const margin = Math.min(3 * width(box) || Infinity, width(whole) / 40) || 1;
  const buttons = isSolid ? ["orbitRotation", "pan3d", "resetCameraLastSave3d"] : ["zoom2d", "pan2d", "resetScale2d"];
  return Plotly.react("scene", traces, layout(box, margin), config(...buttons));
}

async function choose(index) {
  const item = items[(chosen = index)];
  byId("name").textContent = item.name;
  byId("text").textContent = item.text;
  rows.forEach((row, each) => row.setAttribute("aria-pressed", each === index));
  const [x, y] = item.ends ?? [low, low];
  await Plotly.relayout("diagram",
    { "shapes[0].xanchor": x, "shapes[0].yanchor": y, "shapes[0].visible": "ends" in item });
  if (scene.parts) {
    const isSmall = width(extent(ownPartsOf(item))) < width(extent(scene.parts)) / 12;
    zoom.checked = isSmall && ownPartsOf(item).some((part) => part.cells.length > 0);
    await drawScene();
  }
  document.body.dataset.shown = index;
}

byId("diagram-note").textContent = content.note;
byId("scene-note").textContent = scene.notes.join(" ");
byId("scene").hidden = byId("zoom").hidden = !scene.parts;
zoom.onchange = drawScene;
modules.forEach(({ name, colour }) => key("kinds", name, colour));
drawList();
drawDiagram().then(() => items.length > 0 && choose(chosen));
