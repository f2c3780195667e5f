// What the experts have learned: remembered days, cluster centres and formulas.

const memoriesShown = 5, rulesShown = 4;

function learnedCards(series, calendar) {
  const learned = series.learned ?? [];
  return [
    learned.filter((e) => e.memories).map((e) => memoryCard(e, series, calendar)),
    learned.filter((e) => e.centres).map(centreCard),
    series.experts && expertCard(series.experts, learned),
  ];
}

function expertCard(experts, learned) {
  return card("Experts", "Each earns its weight in the blend by its recent errors.",
    h("ul.experts", experts.map((e, i) => h("li",
      h("span.model", e.model), shareBar(e.weight, tone(i)),
      h("span.hint", learned.find((l) => l.model === e.model)?.summary, e.resets > 0 && ` Started afresh ${counted(e.resets, "time")}.`)))));
}

// sketch frames a drawing whose coordinates run from 0 to 100.
function sketch(label, [low, high], xLabels, shapes) {
  return h("div.sketch",
    h("div.y", h("span", high), h("span", low)),
    h("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", role: "img", "aria-label": label }, shapes),
    h("div.x", xLabels.map((text) => h("span", text))));
}

const scaleTo100 = ([low, high]) => (v) => (100 * (v - low)) / (high - low);

// recentValues returns the newest n measurements, or fewer if a gap intervenes.
function recentValues(history, n, calendar) {
  const recent = history.slice(-n);
  const start = recent.findLastIndex((p, i) => i > 0 && instant(p.time) - instant(recent[i - 1].time) > calendar.gap);
  return recent.slice(Math.max(start, 0)).map((p) => (p.flag ? null : p.actual));
}

function memoryCard({ model, memories }, series, calendar) {
  const sorted = [...memories].sort((a, b) => b.weight - a.weight);
  const shown = sorted.slice(0, memoriesShown);
  const rest = 1 - shown.reduce((sum, m) => sum + m.weight, 0);
  const back = Math.max(...shown.map((m) => m.now));
  const ahead = Math.max(1, ...shown.map((m) => m.shape.length - 1 - m.now));
  const actual = recentValues(series.history ?? [], back + 1, calendar);
  const range = padded(extent([...shown.flatMap((m) => m.shape), ...actual]) ?? [0, 1], 0.04);
  const x = scaleTo100([-back, ahead]), y = scaleTo100(range);
  const curve = (values, now, name, width) => h("path", {
    style: `stroke: var(--${name}); stroke-width: ${width}`,
    d: values.map((v, i) => (v == null ? "" : `${values[i - 1] == null ? "M" : "L"}${x(i - now).toFixed(2)} ${(100 - y(v)).toFixed(2)}`)).join(""),
  });
  const periods = (n) => (calendar.step < DAY ? `${+((n * calendar.step) / HOUR).toFixed(1)} h` : counted(n, "period"));
  const day = (m) => (calendar.step >= MONTH ? monthText : dateText)(new Date(m.day));

  return card(calendar.step > DAY ? "Remembered periods" : "Remembered days", [h("span.model", model), " matched these, moved them to today's level, and forecast from what followed."],
    sketch("The remembered stretches beside the latest measurements", range.map((v) => number(v, range[1])), [`${periods(back)} before`, `${periods(ahead)} ahead`], [
      h("rect.ahead", { x: x(0), width: 100 - x(0), height: 100 }),
      shown.map((m, i) => curve(m.shape, m.now, tone(i), 1.5)),
      curve(actual, actual.length - 1, "actual", 2),
    ]),
    h("ul.shares",
      h("li", h("span", swatch("actual"), "Latest measurements")),
      shown.map((m, i) => h("li", h("span", swatch(tone(i)), day(m)), shareBar(m.weight, tone(i)))),
      rest >= 0.005 && h("li", h("span.hint", "All others"), shareBar(rest, "tone-4"))));
}

function centreCard({ model, axes = [], centres }) {
  const rules = centres.map((c, i) => ({ ...c, id: i + 1 })).sort((a, b) => b.membership - a.membership);
  const names = rules[0].position.map((_, k) => axes[k] ?? `input ${k + 1}`);
  const columns = [
    ["Rule", (r) => String(r.id)],
    ...names.map((name, k) => [`#${name}`, (r) => number(r.position[k], 10 * extent(rules.map((r) => Math.abs(r.position[k])))[1])]),
    ["#Share", (r) => shareBar(r.membership)],
  ];
  return card("Cluster centres", [h("span.model", model), ` sorts situations into ${counted(rules.length, "rule")}. The larger a dot, the more its rule counts now.`],
    names.length > 1 && centreMap(rules, names),
    scroller("The leading rules", table("compact", columns, rules.slice(0, rulesShown))),
    rules.length > rulesShown && h("details", h("summary", `The other ${counted(rules.length - rulesShown, "rule")}`),
      scroller("The other rules", table("compact", columns, rules.slice(rulesShown)))));
}

// centreMap places the rules on their first two axes. A dot is a line of no
// length with round ends, which stays round when the drawing is stretched.
function centreMap(rules, names) {
  const [xs, ys] = [0, 1].map((k) => padded(extent(rules.map((r) => r.position[k])), 0.15));
  const x = scaleTo100(xs), y = scaleTo100(ys);
  const ends = ([low, high]) => [low, high].map((v) => number(v, 10 * (high - low)));
  return sketch(`The rules by ${names[0]} and ${names[1]}`, ends(ys), [ends(xs)[0], `→ ${names[0]}   ↑ ${names[1]}`, ends(xs)[1]],
    rules.map((r) => h("path.centre", {
      d: `M${x(r.position[0]).toFixed(2)} ${(100 - y(r.position[1])).toFixed(2)}h0`,
      style: `stroke-width: ${7 + 26 * Math.sqrt(r.membership)}; opacity: ${0.3 + 0.6 * Math.sqrt(r.membership)}`,
    })));
}
