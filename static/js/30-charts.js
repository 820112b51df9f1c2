// The tools of a chart frame: the table behind the chart, and PNG and SVG downloads.
(() => {
  const { element, on } = headwater;
  const words = (label) => new DOMParser().parseFromString(String(label ?? "").replaceAll("<br>", " "), "text/html").body.textContent;
  const cell = (value) => {
    if (typeof value !== "number") return words(value);
    if (!Number.isFinite(value)) return "";
    return Number.isInteger(value) && value < 1e4 ? String(value) : value.toLocaleString("en", { maximumSignificantDigits: 4 });
  };

  // Plotly sends arrays packed, and only `_fullData` holds them as numbers.
  function tabulate(plot) {
    const { node, link } = plot._fullData.find((trace) => trace.type === "sankey") ?? {};
    if (link) return [["From", "To", "Fish"], ...Array.from(link.value, (fish, at) => [node.label[link.source[at]], node.label[link.target[at]], fish])];
    const traces = plot._fullData.filter((trace) => trace.visible === true && trace.x && trace.y);
    if (!traces.length) return [["No data"]];
    // Panels share their axes' titles, which only the outer ones print.
    const title = (trace, axis) => {
      const own = `${axis}axis${trace[`${axis}axis`].slice(1)}`;
      const axes = [own, ...Object.keys(plot.layout).filter((key) => key.startsWith(`${axis}axis`))];
      return axes.map((key) => plot.layout[key]?.title?.text).find(Boolean) ?? "";
    };
    const name = (trace) => [plot.data[trace.index].meta, plot.data[trace.index].name, ""].find((label) => typeof label === "string");
    const grid = traces.find((trace) => trace.z);
    if (grid) {
      const cells = Array.isArray(grid.text) ? grid.text : grid.z; // A map of categories names them.
      return [[`${title(grid, "y")} by ${title(grid, "x")}`, ...grid.x], ...Array.from(grid.y, (y, row) => [y, ...cells[row]])];
    }

    const [first] = traces;
    const [along, across] = first.orientation === "h" ? ["y", "x"] : ["x", "y"];
    const errors = (trace, axis) => trace[`error_${axis}`]?.array && trace[`error_${axis}`];
    const ranged = [along, across].filter((axis) => traces.some((trace) => errors(trace, axis)));
    if (!ranged.length && traces.every((trace) => String(trace[along]) === String(first[along]))) {
      const rows = Array.from(first[along], (place, row) => [place, ...traces.map((trace) => trace[across][row])]);
      return [[title(first, along), ...traces.map((trace) => name(trace) || title(trace, across))], ...rows];
    }
    const values = (trace, axis, row) => {
      const [value, { array, arrayminus } = {}] = [trace[axis][row], errors(trace, axis)];
      if (!ranged.includes(axis)) return [value];
      return array && value !== null ? [value, value - (arrayminus ?? array)[row], value + array[row]] : [value, "", ""];
    };
    const heads = (axis) => [title(first, axis), ...(ranged.includes(axis) ? ["Low", "High"] : [])];
    const rows = traces.flatMap((trace) =>
      Array.from(trace[along], (_, row) => [name(trace), ...values(trace, along, row), ...values(trace, across, row)]));
    return [["Series", ...heads(along), ...heads(across)], ...rows];
  }

  function drawTable(frame, plot) {
    const holder = frame.querySelector(".hw-chart-table");
    if (frame.querySelector("[data-chart='table']").ariaPressed !== "true") return holder.replaceChildren();
    const [head, ...rows] = tabulate(plot);
    const line = (tag, values) => element("tr", {}, ...values.map((value) => element(tag, {}, cell(value))));
    const body = element("tbody", {}, ...rows.slice(0, 2000).map((row) => line("td", row)));
    const note = rows.length > 2000 ? [element("caption", {}, `The first 2,000 of ${cell(rows.length)} rows`)] : [];
    holder.replaceChildren(element("table", { className: "hw-table" }, ...note, element("thead", {}, line("th", head)), body));
  }

  const watched = new WeakSet();
  on("click", "[data-chart]", (button) => {
    const frame = button.closest(".hw-chart");
    const plot = frame.querySelector(".js-plotly-plot");
    if (!plot?._fullData) return;
    const format = button.dataset.chart;
    if (format === "table") {
      button.ariaPressed = String(button.ariaPressed !== "true");
      if (!watched.has(plot)) plot.on("plotly_afterplot", () => drawTable(frame, plot));
      watched.add(plot);
      return drawTable(frame, plot);
    }
    const filename = frame.querySelector(".hw-chart-title").textContent.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-") || "chart";
    const onPaper = { data: plot.data, layout: { ...plot.layout, paper_bgcolor: "#fff" } };
    Plotly.downloadImage(onPaper, { format, filename, width: 900, height: Math.max(500, plot.offsetHeight), scale: format === "png" ? 2 : 1 });
  });
})();
