// Draws the figures that plots.py describes. Its text is already escaped for Plotly.

const INK = "#2b2f36";
const CONFIG = { displayModeBar: false, responsive: true, showTips: false, doubleClick: false };
const zooms = new Map(); // by panel, so that a zoom outlives a refit
let library;

// Plotly is 5 MB, so only a page with a plot loads it.
function loadPlotly() {
  library ??= new Promise((onload, onerror) => {
    const src = document.body.dataset.plotly;
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
  return library;
}

const markOf = (series, i) => (series.point[i] ? `${series.set[i]}:${series.point[i]}` : `${series.set[i]}`);
const short = (value) => Number(value.toPrecision(5));

export class Figure {
  // `marks` is the page's set of marked points, and `changed` is called when a plot changes it.
  constructor(element, marks, changed) {
    Object.assign(this, JSON.parse(element.querySelector("script").textContent), { element, marks, changed });
    this.boxes = [...element.querySelectorAll(".panel")];
    this.marking = Boolean(element.querySelector("[data-drag]"));
    this.drag = this.marking ? "select" : "zoom";
    this.papers = new Set();
    this.drawn = new Set();
    this.watcher = new IntersectionObserver((seen) => {
      seen.filter((each) => each.isIntersecting).forEach((each) => this.start(each.target));
    }, { rootMargin: "200px" });
    this.boxes.forEach((box) => this.watcher.observe(box));
    element.addEventListener("click", (event) => this.pressed(event.target.closest("button, input")));
  }

  close() {
    this.watcher.disconnect();
    this.drawn.forEach((box) => Plotly.purge(box));
  }

  pressed(control) {
    if (!control) return;
    const { drag, mrl } = control.dataset;
    if (drag) {
      this.drag = drag;
      this.element.querySelectorAll("[data-drag]").forEach((each) => (each.ariaPressed = each === control));
    } else if (mrl) {
      if (!this.papers.delete(Number(mrl))) this.papers.add(Number(mrl));
      control.ariaPressed = this.papers.has(Number(mrl));
    } else {
      this.boxes.forEach((box) => zooms.delete(this.key(box)));
    }
    this.drawn.forEach((box) => this.draw(box));
  }

  key(box) {
    return [...document.querySelectorAll(".panel")].indexOf(box);
  }

  async start(box) {
    this.watcher.unobserve(box);
    await loadPlotly();
    await new Promise((next) => setTimeout(next)); // lets the browser paint between panels
    if (!box.isConnected) return;
    await this.draw(box);
    this.drawn.add(box);
    box.on("plotly_click", ({ points, event }) => this.clicked(points[0].customdata, event));
    box.on("plotly_selected", (boxed) => boxed?.range && this.boxed(box, boxed.points));
    box.on("plotly_relayout", (change) => {
      if (!Object.keys(change).some((name) => name.includes(".range"))) return;
      zooms.set(this.key(box), { x: [...box.layout.xaxis.range], y: [...box.layout.yaxis.range] });
    });
    box.dataset.drawn = "";
  }

  clicked(mark, event) {
    if (!mark || !("linked" in this.element.dataset)) return;
    if (event.shiftKey || !this.marking) {
      const path = `/sets/${parseInt(mark)}`;
      if (path !== location.pathname) location.assign(path);
    } else {
      if (!this.marks.delete(mark)) this.marks.add(mark);
      this.changed();
    }
  }

  boxed(box, points) {
    points.filter((each) => each.customdata).forEach((each) => this.marks.add(each.customdata));
    setTimeout(() => this.draw(box).then(this.changed)); // takes Plotly's own box away
  }

  showMarks() {
    this.drawn.forEach((box) => {
      const { x, y } = this.rings(box.data);
      Plotly.restyle(box, { x: [x], y: [y] }, [box.data.length - 1]);
    });
  }

  rings(traces) {
    const [x, y] = [[], []];
    for (const trace of traces) {
      trace.customdata?.forEach((mark, i) => {
        if (!this.marks.has(mark) && !this.marks.has(mark.split(":")[0])) return;
        x.push(trace.x[i]);
        y.push(trace.y[i]);
      });
    }
    const marker = { symbol: "circle-open", size: 16, color: "#d11a2a", line: { width: 2 } };
    return { x, y, mode: "markers", marker, hoverinfo: "skip", showlegend: false, cliponaxis: zooms.size > 0 };
  }

  points(series, limits, zoomed) {
    const rows = [...series.x.keys()].filter((i) => !this.papers.size || this.papers.has(this.sets[series.set[i]].mrl));
    rows.sort((a, b) => series.used[b] - series.used[a]); // the legend shows the first symbol
    const each = (value) => rows.map((i) => value(i, this.sets[series.set[i]]));
    const framed = (y) => (limits ? Math.min(Math.max(y, limits[0]), limits[1]) : y);
    const hover = (i, set) =>
      `set ${series.set[i]}${series.point[i] ? `, point ${series.point[i]}` : ""}: ` +
      `${short(series.x[i])}, <b>${short(series.y[i])}</b>${series.used[i] ? "" : ", not used"}` +
      `${framed(series.y[i]) === series.y[i] ? "" : ", beyond the frame"}<br>${set.hover}`;
    return {
      mode: "markers",
      name: series.label,
      showlegend: Boolean(series.label),
      x: each((i) => series.x[i]),
      y: each((i) => framed(series.y[i])),
      customdata: each((i) => markOf(series, i)),
      hovertext: each(hover),
      hoverinfo: "text",
      cliponaxis: zoomed,
      marker: {
        size: rows.length > 400 ? 7 : 9,
        symbol: each((i, set) => (series.shape ?? set.shape) + (series.used[i] ? "" : "-open")),
        color: series.colour ?? each((i, set) => set.colour),
        line: { width: each((i) => (series.used[i] ? 0 : 1.2)) },
      },
    };
  }

  draw(box) {
    const panel = this.panels[this.boxes.indexOf(box)];
    const limits = this.element.querySelector("[data-all]").checked ? null : panel.yLimits;
    const zoom = zooms.get(this.key(box));
    const traces = [...panel.curves.map(curve), ...panel.points.map((each) => this.points(each, limits, Boolean(zoom)))];
    const layout = {
      xaxis: axis(panel.xLabel, zoom?.x ?? panel.xLimits, false),
      yaxis: { ...axis(panel.yLabel, zoom?.y ?? limits, panel.zeroLine), type: panel.logY ? "log" : "linear" },
      annotations: [{ text: panel.title || " ", x: 0, y: 1, xref: "paper", yref: "paper", xanchor: "left", yanchor: "bottom", xshift: 24, showarrow: false }],
      margin: { l: 66, r: 14, t: 28, b: 44 },
      font: { family: getComputedStyle(box).fontFamily, size: 12, color: INK },
      showlegend: traces.some((each) => each.showlegend),
      legend: { orientation: "h", bgcolor: "rgba(0, 0, 0, 0)", x: 1, xanchor: "right", y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
      hoverlabel: { align: "left", bgcolor: "#fff", bordercolor: "#8994a1", font: { color: INK } },
      hovermode: "closest",
      dragmode: this.drag,
      selectdirection: "any",
      selections: [],
    };
    return Plotly.react(box, [...traces, this.rings(traces)], layout, CONFIG);
  }
}

function curve({ x, y, style, label }) {
  if (style === "band") return { x, y, mode: "none", fill: "toself", fillcolor: "rgba(29, 95, 168, 0.15)", showlegend: false, hoverinfo: "skip" };
  const line = { color: "#59636e", width: 1.2, dash: style === "dashed" ? "dash" : "solid" };
  const fill = style === "area" ? { fill: "tozeroy", fillcolor: "rgba(29, 95, 168, 0.1)" } : {};
  return { x, y, line, ...fill, mode: "lines", name: label, showlegend: style === "area", hoverinfo: "skip" };
}

function axis(text, range, zeroline) {
  return {
    title: { text, standoff: 8 },
    range: range && [...range],
    autorange: !range,
    zeroline,
    zerolinecolor: "#8994a1",
    showline: true,
    mirror: true,
    linecolor: "#8994a1",
    gridcolor: "#eef1f4",
    exponentformat: "power",
    minexponent: 5,
  };
}
