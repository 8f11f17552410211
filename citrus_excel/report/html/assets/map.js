"use strict";
// Draws a run's flows in a period, and lists them. With a customer, only those that go to it.
const drawMap = (() => {
  const byId = (id) => document.getElementById(id);
  const map = JSON.parse(byId("data").textContent).map;
  const LETTER_HEIGHT = 11;
  const FURTHEST_LABEL = 150;

  const add = (parent, name, attributes, text) => {
    const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", name));
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    if (text) element.textContent = text;
    return element;
  };
  const inUnit = (amount) => {
    const maximumFractionDigits = amount < 10 ? 3 : amount < 1000 ? 1 : 0;
    return `${amount.toLocaleString("en", { maximumFractionDigits })} ${map.unit}`;
  };
  // Keeps a name in another script from turning its line round.
  const isolated = (name) => `\u2068${name}\u2069`;
  const route = (lane) => {
    const [source, target, port] = map.lanes[lane];
    return `${isolated(source)} \u200e→ ${isolated(target)}${port && ` via ${isolated(port)}`}`;
  };
  const overlaps = (one, other) =>
    one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom;

  // The nearest free place for a label, in ever wider rings round its site.
  const freeBox = (x, y, width, pixel, frame, taken) => {
    const height = (LETTER_HEIGHT + 3) * pixel;
    for (let distance = 6; distance <= FURTHEST_LABEL; distance += 8) {
      for (const turn of [0, 8, 2, 14, 6, 10, 4, 12, 1, 15, 7, 9, 3, 13, 5, 11]) {
        const [across, down] = [Math.cos((turn * Math.PI) / 8), Math.sin((turn * Math.PI) / 8)];
        const tip = [x + across * distance * pixel, y + down * distance * pixel];
        const [left, top] = [tip[0] + ((across - 1) * width) / 2, tip[1] + ((down - 1) * height) / 2];
        const box = { left, top, right: left + width, bottom: top + height, tip, distance };
        const isInside = left >= 0 && top >= 0 && box.right <= frame.width && box.bottom <= frame.height;
        if (isInside && !taken.some((other) => overlaps(box, other))) return box;
      }
    }
  };

  // Returns the names that found no room.
  const nameSites = (layer, sites, busy, pixel) => {
    const reach = 4 * pixel;
    const taken = sites.map(([, , x, y]) => ({ left: x - reach, right: x + reach, top: y - reach, bottom: y + reach }));
    const frame = layer.ownerSVGElement.viewBox.baseVal;
    const unnamed = [];
    for (const [name, , x, y] of [...sites].sort(([one], [other]) => busy.has(other) - busy.has(one))) {
      const label = add(layer, "text", { "font-size": LETTER_HEIGHT * pixel, class: busy.has(name) ? "" : "quiet" }, name);
      const box = freeBox(x, y, label.getComputedTextLength() + 2 * pixel, pixel, frame, taken);
      if (!box) {
        label.remove();
        unnamed.push(name);
        continue;
      }
      taken.push(box);
      label.setAttribute("x", box.left + pixel);
      label.setAttribute("y", box.top + LETTER_HEIGHT * pixel);
      if (box.distance > 6) layer.prepend(add(layer, "line", { x1: x, y1: y, x2: box.tip[0], y2: box.tip[1] }));
    }
    return unnamed;
  };

  const drawView = (view, at, flows) => {
    const layer = byId(`view${at}`);
    const busy = new Set(flows.flatMap(([lane]) => map.lanes[lane]));
    // Marks keep their size on the screen, however wide the map is.
    const pixel = 1 / (layer.getScreenCTM()?.a || 1);
    layer.replaceChildren();
    for (const [lane, amount] of flows.filter(([lane]) => view.paths[lane])) {
      add(layer, "polyline", { points: view.paths[lane], "stroke-width": pixel * (1 + 7 * Math.sqrt(amount / map.peak)) });
    }
    for (const [name, kind, x, y] of view.sites) {
      add(layer, "circle", { cx: x, cy: y, r: 4 * pixel, class: `${kind} ${busy.has(name) ? "" : "idle"}` });
    }
    // The first map already names the sites at home, which are one dot on the map of exports.
    const atHome = new Set(view.isExports ? map.views[0].sites.map(([name]) => name) : []);
    const unnamed = nameSites(layer, view.sites.filter(([name]) => !atHome.has(name)), busy, pixel);
    byId(`unnamed${at}`).textContent = unnamed.length ? `No room to name ${unnamed.map(isolated).join(", ")}.` : "";
  };

  const listFlows = (flows, title, customer, hasPlan) => {
    const table = byId("flows").querySelector("table");
    const lines = flows.map(([lane, amount, contents]) => [route(lane), inUnit(amount), contents]);
    const total = flows.reduce((sum, [, amount]) => sum + amount, 0);
    if (customer && flows.length) lines.push([`In all, to ${isolated(customer)}`, inUnit(total), ""]);
    if (!flows.length) lines.push([hasPlan ? "Nothing leaves then." : "There is no plan.", "", ""]);
    byId("leaving").textContent = table.querySelector(".title th").textContent = title;
    table.tBodies[0].replaceChildren();
    for (const line of lines) {
      const row = table.tBodies[0].insertRow();
      for (const text of line) row.insertCell().textContent = text;
    }
  };

  return (run, period, customer) => {
    const flows = (map.runs[run][period] ?? []).filter(([lane]) => !customer || map.lanes[lane][1] === customer);
    byId("when").textContent = map.periods[period];
    map.views.forEach((view, at) => drawView(view, at, flows));
    const title = `${map.periods[period]}: all that leaves${customer && ` for ${isolated(customer)}`}`;
    listFlows(flows, title, customer, map.runs[run].length > 0);
  };
})();
