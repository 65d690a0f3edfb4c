"use strict";

const SVG = "http://www.w3.org/2000/svg";
const CELL = 28;
const LANE = 18;
const LABEL_WIDTH = 112;
const MOST_GRID_COLUMNS = 40;
const ROWS_BEFORE_WRAPPING = 25;

// Children are nodes or strings, and strings only ever become text.
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children) element.append(child);
  return element;
}
const html = (tag, attributes = {}, children = []) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, children = []) => fill(document.createElementNS(SVG, tag), attributes, children);

function offerToSave(button) {
  const chart = button.parentElement.querySelector("svg");
  button.hidden = false;
  button.addEventListener("click", () => {
    const text = new XMLSerializer().serializeToString(chart);
    const download = `${chart.getAttribute("aria-label").toLowerCase().replace(/\W+/g, "-")}.svg`;
    html("a", { href: `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`, download }).click();
  });
}

// The cluster after a frame: each node's state and copies, and the transfers to draw.
function stateAt(run, frame) {
  const nodes = run.nodes.map((packets) => ({
    state: "live",
    copies: new Map(packets.map((packet) => [packet, "intact"])),
    fetched: new Map(),
  }));
  const arrows = new Map();
  const fresh = new Map();
  for (const { events } of run.frames.slice(0, frame + 1)) {
    fresh.clear();
    for (const [key, arrow] of arrows) if (arrow.kind !== "started") arrows.delete(key);
    for (const event of events) {
      if (event.from) arrows.set(`${event.packet} ${event.from} ${event.to}`, event);
      apply(event, nodes, fresh);
    }
  }
  return { nodes, arrows: [...arrows.values()], fresh };
}

function apply(event, nodes, fresh) {
  const number = event.node ?? event.to;
  const node = nodes[number - 1];
  const sent = () => nodes[event.from - 1].copies.get(event.packet);
  const restore = (packet, state) => {
    node.copies.set(packet, state);
    fresh.set(`${number} ${packet}`, event.kind);
  };
  switch (event.kind) {
    // A node that is set aside keeps its copies out of reach, and brings them back if it returns.
    case "set_aside":
      node.kept = new Map(node.copies);
    // falls through
    case "failed":
      node.state = "failed";
      for (const packet of node.copies.keys()) node.copies.set(packet, "absent");
      break;
    case "offline": node.state = "offline"; break;
    case "online":
      node.state = "live";
      node.copies = node.kept ?? node.copies;
      node.kept = null;
      break;
    case "retired": node.kept = null; break;
    case "replaced": node.state = "new"; break;
    case "corrupted": node.copies.set(event.packet, "bad"); break;
    case "copied": restore(event.packet, sent()); break;
    case "fetched": node.fetched.set(event.packet, sent()); break;
    case "decoded": {
      const isBad = (packet) => (node.fetched.get(packet) ?? node.copies.get(packet)) === "bad";
      const state = event.sources.some(isBad) ? "bad" : "intact";
      for (const packet of event.packets) restore(packet, state);
      break;
    }
    case "repair_ended":
      node.fetched.clear();
      if (node.state === "new") node.state = "live";
  }
}

// Where things go. The full grid has a column for each packet. The compact one has each node's
// packets side by side, and wraps many nodes into several blocks.
function layOut(run, isCompact, roomWidth) {
  const columns = isCompact ? run.nodes.reduce((most, packets) => Math.max(most, packets.length), 0) : run.theta;
  // With room to spare, arrows get a lane beside each column, and a small grid is enlarged.
  const pitch = !isCompact && LABEL_WIDTH + columns * (CELL + LANE) < roomWidth ? CELL + LANE : CELL;
  const blockWidth = LABEL_WIDTH + columns * pitch;
  const zoom = run.nodes.length <= 12 && 2 * blockWidth < roomWidth ? 1.35 : 1;
  const wanted = isCompact ? Math.ceil(run.nodes.length / ROWS_BEFORE_WRAPPING) : 1;
  const blocks = Math.max(1, Math.min(wanted, Math.floor(roomWidth / blockWidth)));
  const rows = Math.ceil(run.nodes.length / blocks);
  const top = isCompact ? 0 : CELL;
  const spot = (node, packet) => {
    const column = isCompact || !packet ? run.nodes[node - 1].indexOf(packet) : packet - 1;
    return {
      x: Math.floor((node - 1) / rows) * blockWidth + LABEL_WIDTH + column * pitch + CELL / 2,
      y: top + (((node - 1) % rows) + 0.5) * CELL,
    };
  };
  return { spot, isCompact, pitch, zoom, width: blocks * blockWidth + CELL, height: top + rows * CELL };
}

function drawCopy({ x, y }, packet, attributes) {
  const half = CELL / 2 - 3;
  return svg("g", { class: "copy", transform: `translate(${x} ${y})`, ...attributes }, [
    svg("rect", { x: -half, y: -half, width: 2 * half, height: 2 * half }),
    svg("path", { d: `M${-half} ${-half}L${half} ${half}M${-half} ${half}L${half} ${-half}` }),
    svg("text", {}, [packet]),
  ]);
}

function drawArrow(layout, { kind, packet, from, to }, markerId) {
  const [start, end] = [layout.spot(from, packet), layout.spot(to, packet)];
  const side = CELL / 2 - 3;
  const bend = side + 12 + Math.min(12, Math.abs(end.y - start.y) / 14);
  const d = `M${start.x + side} ${start.y}C${start.x + bend} ${start.y} ${end.x + bend} ${end.y} ${end.x + side} ${end.y}`;
  const title = svg("title", {}, [`packet ${packet} from node ${from} to node ${to}`]);
  return svg("path", { class: `arrow ${kind}`, d, "marker-end": `url(#${markerId})` }, [title]);
}

function drawGrid(run, { nodes, arrows, fresh }, layout, markerId) {
  const head = { id: markerId, viewBox: "0 0 8 8", refX: 7, refY: 4, markerWidth: 4, markerHeight: 4, orient: "auto" };
  const parts = [svg("marker", head, [svg("path", { d: "M0 0L8 4L0 8z" })])];
  if (!layout.isCompact) {
    parts.push(svg("text", { class: "node", "data-state": "live", x: LABEL_WIDTH - 8, y: CELL / 2 }, ["packet"]));
    for (let packet = 1; packet <= run.theta; packet++) {
      const { x } = layout.spot(1, packet);
      parts.push(svg("path", { class: "rule", d: `M${x} ${CELL}V${layout.height}` }));
      parts.push(svg("text", { x, y: CELL / 2, "font-style": packet > run.m ? "italic" : "normal" }, [packet]));
    }
  }
  nodes.forEach(({ state, copies }, index) => {
    const node = index + 1;
    const { x, y } = layout.spot(node, 0);
    const label = state === "live" ? `node ${node}` : `${state}: node ${node}`;
    parts.push(svg("text", { class: "node", "data-state": state, x: x + layout.pitch - CELL / 2 - 8, y }, [label]));
    for (const [packet, copy] of copies) {
      const attributes = { "data-state": copy };
      if (state === "offline") attributes["data-offline"] = "";
      if (fresh.has(`${node} ${packet}`)) attributes["data-fresh"] = fresh.get(`${node} ${packet}`);
      parts.push(drawCopy(layout.spot(node, packet), packet, attributes));
    }
  });
  for (const arrow of arrows) parts.push(drawArrow(layout, arrow, markerId));
  const { width, height, zoom } = layout;
  const size = { width: zoom * width, height: zoom * height, viewBox: `0 0 ${width} ${height}` };
  return svg("svg", { class: "grid", ...size, role: "img", "aria-label": "Nodes and their packets" }, parts);
}

const KEY =
  "Filled: intact. Dashed: lost. Crossed: damaged. Pale: offline. Bold: just copied, or if round, just decoded. " +
  "Arrows are dashed on their way, solid on arrival, and dotted if cut short or rejected. " +
  "The arrow keys step too.";

function startPlayer(player, number) {
  const run = JSON.parse(player.dataset.run);
  const last = run.frames.length - 1;
  const back = html("button", { type: "button", class: "back" }, ["← Back"]);
  const next = html("button", { type: "button", class: "next" }, ["Next →"]);
  const slider = html("input", { type: "range", min: 0, max: last, value: 0, "aria-label": "Moment" });
  const compact = html("input", { type: "checkbox" });
  const position = html("span", { class: "note" });
  const picture = html("div", { class: "scroll", tabindex: 0 });
  const moment = html("div", { class: "moment", "aria-live": "polite" });
  compact.checked = run.theta > MOST_GRID_COLUMNS;
  player.replaceChildren(
    html("div", { class: "controls" }, [back, next, slider, position, html("label", {}, [compact, " compact"])]),
    html("div", { class: "stage" }, [picture, moment]),
    html("p", { class: "note" }, [KEY]),
  );

  const show = (change = 0) => {
    const frame = Math.max(0, Math.min(last, Number(slider.value) + change));
    const { heading, lines } = run.frames[frame];
    const layout = layOut(run, compact.checked, document.body.clientWidth - 4 * CELL);
    slider.value = frame;
    back.setAttribute("aria-disabled", frame === 0);
    next.setAttribute("aria-disabled", frame === last);
    position.textContent = `${frame + 1} of ${last + 1}`;
    picture.replaceChildren(drawGrid(run, stateAt(run, frame), layout, `arrowhead-${number}`));
    moment.replaceChildren(
      html("p", {}, [html("strong", {}, [heading])]),
      html("ul", {}, lines.map((line) => html("li", {}, [line]))),
    );
  };
  back.addEventListener("click", () => show(-1));
  next.addEventListener("click", () => show(1));
  slider.addEventListener("input", () => show());
  compact.addEventListener("change", () => show());
  player.addEventListener("keydown", (event) => {
    const change = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (change && event.target.tagName === "BUTTON") show(change);
  });
  show();
}

document.querySelectorAll("button.save").forEach(offerToSave);
document.querySelectorAll(".player").forEach(startPlayer);
