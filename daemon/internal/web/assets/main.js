// One script serves the dashboard and the backtest report. The report carries
// its series with it, as gzipped JSON in base64.

async function startReport(holder) {
  const packed = Uint8Array.from(atob(holder.dataset.series), (c) => c.charCodeAt(0));
  const series = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  const view = new SeriesView(series, { spans: ({ usual, all }) => ({ usual: usual + 1, all: [...all, ["All", Infinity]] }) });
  holder.replaceChildren(view.el);
  view.show(series);
}

document.addEventListener("DOMContentLoaded", () => {
  byId("theme").addEventListener("click", toggleTheme);
  if (byId("report")) startReport(byId("report"));
  else startDashboard();
});
