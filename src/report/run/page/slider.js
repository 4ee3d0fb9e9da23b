"use strict";
const $ = id => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const moments = data.moments.map(([time, max, worst, members, receiving, changed, gone, story, untold]) =>
  ({ time, max, worst, members, receiving, changed, gone, story, untold }));
const label = id => data.names[id] ?? `${id}`;
const called = id => /^\d+$/.test(label(id)) ? `member ${label(id)}` : label(id);
const seconds = time => `${+time.toFixed(3)} s`;
const counted = (count, noun) => `${count} ${noun}${count == 1 ? "" : "s"}`;
const topMs = Math.max(...data.peaks) * 1.05 || 1;
const timeX = time => 50 + 930 * (time - data.start) / (data.end - data.start);
const delayX = ms => 20 + 600 * Math.min(ms / topMs, 1.05);
let shown = 0;

// Names are the user's, so they enter the page only as text.
function add(parent, tag, attributes, text = "") {
  const element = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  for (const name in attributes) element.setAttribute(name, attributes[name]);
  element.textContent = text;
  return element;
}

function ticks(from, to, most) {
  const power = 10 ** Math.floor(Math.log10((to - from) / most));
  const step = [1, 2, 5, 10].map(digit => digit * power).find(step => (to - from) / step <= most);
  const all = Array.from({ length: most + 1 }, (_, i) => +((Math.ceil(from / step) + i) * step).toPrecision(12));
  return all.filter(tick => tick <= to);
}

function drawTimeline() {
  const svg = $("timeline"), y = ms => 148 - 128 * ms / topMs;
  for (const ms of ticks(0, topMs, 5)) {
    add(svg, "path", { class: "grid", d: `M50 ${y(ms)}H980` });
    add(svg, "text", { x: 44, y: y(ms) + 4, "text-anchor": "end" }, ms);
  }
  for (const time of ticks(data.start, data.end, 9)) add(svg, "text", { x: timeX(time), y: 164, "text-anchor": "middle" }, seconds(time));
  const steps = data.peaks.map((ms, i) => `V${y(ms)}H${timeX(Math.min(data.start + (i + 1) * data.width, data.end))}`);
  add(svg, "path", { id: "cursor" });
  add(svg, "path", { class: "curve", d: `M50 ${y(data.peaks[0])}${steps.join("")}` });
  add(svg, "text", { x: 50, y: 12 }, "Max delay (ms)");
}

function treeAt(index) {
  const nodes = new Map();
  for (const { changed, gone } of moments.slice(0, index + 1)) {
    gone.forEach(id => nodes.delete(id));
    for (const [id, parent, ms, receives] of changed) nodes.set(id, { id, parent, ms, receives, children: [] });
  }
  return nodes;
}

function drawTree({ story, worst }, nodes) {
  const svg = $("tree"), roots = [], told = new Map(), worstPath = new Set(), named = new Set();
  for (const [, cause, id, parent, ms] of story) {
    told.set(id, cause);
    named.add(id).add(parent);
    if (cause == "leave" || cause == "crash") nodes.set(id, { id, ms, departed: true, children: [] });
    if (cause == "orphaned" && nodes.has(id)) nodes.get(id).lost = parent;
  }
  for (const node of [...nodes.values()].sort((a, b) => a.id - b.id)) (nodes.get(node.parent)?.children ?? roots).push(node);
  for (let node = nodes.get(worst); node; node = nodes.get(node.parent)) worstPath.add(node);
  // A leaf has a row of its own, and a parent lies midway between its children.
  let rows = 0;
  const place = (node, isBack) => {
    node.isBack = isBack;
    node.children.forEach(child => place(child, isBack || ["recovery", "room"].includes(told.get(node.id))));
    node.row = node.children.length ? (node.children[0].row + node.children.at(-1).row) / 2 : rows++;
  };
  roots.forEach(root => place(root, false));
  const x = node => delayX(node.ms), y = node => 14 + 426 * (node.row + 0.5) / rows;
  svg.replaceChildren();
  for (const ms of ticks(0, topMs, 8)) {
    add(svg, "path", { class: "grid", d: `M${delayX(ms)} 0V445` });
    add(svg, "text", { x: delayX(ms), y: 458, "text-anchor": "middle" }, ms);
  }
  add(svg, "text", { x: 320, y: 475, "text-anchor": "middle" }, "Delay from the source (ms); for those cut off, the last that they had");
  const [links, dots, labels] = [0, 1, 2].map(() => add(svg, "g"));
  for (const node of nodes.values()) {
    const isElided = node.parent == null && node.receives && node.id > 0;
    const parent = nodes.get(isElided ? 0 : node.parent), lost = nodes.get(node.lost);
    const style = `${worstPath.has(node) ? "worst" : ""} ${isElided ? "elided" : ""}`;
    if (parent) add(links, "path", { class: style, d: `M${x(parent)} ${y(parent)}V${y(node)}H${x(node)}` });
    if (lost) add(links, "path", { class: "lost", d: `M${x(lost)} ${y(lost)}L${x(node)} ${y(node)}` });
    const kind = node.departed ? "gone" : !node.receives ? "cut" : told.has(node.id) ? "placed"
      : node.isBack ? "back" : node.id > 0 && node.id <= data.last_relay ? "relay" : "";
    const dot = node.departed ? add(dots, "text", { class: kind, x: x(node) - 5, y: y(node) + 4 }, "✕")
      : add(dots, "circle", { class: kind, cx: x(node), cy: y(node), r: kind ? 4 : 2.8 });
    add(dot, "title", {}, `${called(node.id)}, ${node.ms} ms`);
    const isNamed = node.id == 0 || node.id == worst || nodes.size <= 30 || (named.has(node.id) && named.size <= 20);
    // A new parent is often close to its child, so its name goes to the other side.
    const isAdopter = named.has(node.id) && !told.has(node.id) && node.id > 0;
    const at = isAdopter ? { x: x(node), y: y(node) + 15, "text-anchor": "end" } : { x: x(node) + 7, y: y(node) - 3 };
    if (isNamed) add(labels, "text", { class: kind, ...at }, label(node.id));
  }
}

function sentence([, cause, id, parent, ms, others]) {
  const who = called(id), where = `${called(parent)}, at ${ms} ms${others ? `, with ${counted(others, "member")} below it` : ""}`;
  const cut = others ? `, which cut off ${counted(others, "member")}` : "";
  return who + " " + {
    join: parent == null ? "joined, and has no parent yet" : `joined under ${where}`,
    leave: `left${cut}`,
    crash: `crashed${cut}`,
    orphaned: `lost its parent, ${called(parent)}`,
    recovery: `went to ${where}`,
    room: `found room under ${where}`,
    displaced: `gave up its place and went to ${where}`,
    reconstruction: `was moved by the planner to ${where}`,
    first_parent: `found its first parent, ${where}`,
  }[cause];
}

function show(index, time) {
  shown = Math.max(0, Math.min(index, moments.length - 1));
  const moment = moments[shown], before = data.thinned ? moment : moments[shown - 1] ?? moment;
  const delay = moment.worst == null ? "nobody receives"
    : `max delay ${moment.max} ms, at ${called(moment.worst)}${before.max == moment.max ? "" : `; it was ${before.max} ms`}`;
  $("status").textContent = `At ${seconds(moment.time)}: ${delay}. ${moment.receiving} of ${counted(moment.members, "member")} receiving.`;
  $("slider").value = time ?? moment.time;
  $("cursor").setAttribute("d", `M${timeX(time ?? moment.time)} 16V148`);
  $("story").replaceChildren();
  for (const change of moment.story) add($("story"), "li", {}, `${seconds(moment.time - change[0])}: ${sentence(change)}.`);
  if (moment.untold) add($("story"), "li", {}, `And ${counted(moment.untold, "more change")} in this instant.`);
  if (!moment.story.length) add($("story"), "li", {}, before.max == moment.max ? "No parent changed." : "The network's delays changed.");
  drawTree(moment, treeAt(shown));
}

const standingAt = time => Math.max(0, moments.findLastIndex(moment => moment.time <= time));

// Goes to the highest max delay between two times, as it first came within a share of that height.
function showPeak(from, to, share) {
  let best = standingAt(to);
  const first = standingAt(from) + (data.thinned && moments[standingAt(from)].time < from);
  for (let index = best; index >= first; index--) if (moments[index].max >= moments[best].max) best = index;
  const peak = moments[best].max;
  while (moments[best - 1]?.max <= peak && moments[best - 1].max >= share * peak) best--;
  show(best);
}

Object.assign($("slider"), { min: data.start, max: data.end, oninput: ({ target }) => show(standingAt(+target.value), +target.value) });
$("timeline").onclick = ({ clientX }) => {
  const { left, width } = $("timeline").getBoundingClientRect(), span = data.end - data.start;
  const time = data.start + span * (1000 * (clientX - left) / width - 50) / 930, reach = span / (data.thinned ? 100 : 200);
  showPeak(time - reach, time + reach, 0.98);
};
$("earlier").onclick = () => show(shown - 1);
$("later").onclick = () => show(shown + 1);
$("highest").onclick = () => showPeak(data.start, data.end, 1);
onkeydown = event => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!step || event.altKey || event.metaKey) return;
  event.preventDefault();
  show(shown + step);
};
drawTimeline();
showPeak(data.start, data.end, 1);
