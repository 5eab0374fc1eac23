// Search, filters and sorting. Every page is whole without this script.
"use strict";

// The column's heading is the link for a keyboard, which would otherwise stop at every cell.
function linkFiguresToFilings() {
  for (const row of document.querySelectorAll("tr[data-line]")) {
    row.closest("table").querySelectorAll("thead a").forEach((filing, column) => {
      const cell = row.cells[column + 1];
      if (!/\d/.test(cell.textContent)) return;
      const link = Object.assign(document.createElement("a"), {
        href: `${filing.href}-${row.dataset.line}`,
        tabIndex: -1,
        textContent: cell.textContent,
      });
      cell.replaceChildren(link);
    });
  }
}

// A page on disk cannot fetch a file, but it can load a script. That holds the CSV's own lines, already made safe.
function offerDownload(link) {
  let script, tickers;
  function fill() {
    link.parentElement.hidden = !tickers?.length || !window.watchlistLines;
    if (link.parentElement.hidden) return;
    const { header, firms } = window.watchlistLines;
    URL.revokeObjectURL(link.href);
    link.href = URL.createObjectURL(new Blob([header, ...tickers.map((ticker) => firms[ticker])], { type: "text/csv" }));
    link.textContent = link.dataset.wording.replace("{shown}", tickers.length.toLocaleString(document.documentElement.lang));
  }
  return (chosen) => {
    tickers = chosen;
    if (tickers && !script) {
      script = Object.assign(document.createElement("script"), { src: link.dataset.lines, onload: fill });
      document.head.append(script);
    }
    fill();
  };
}

function exploreMarket(form, table) {
  const language = document.documentElement.lang;
  const collator = new Intl.Collator(language);
  const rows = [...table.tBodies[0].rows];
  const headings = [...table.querySelectorAll("[data-sort]")];
  const menus = [...form.querySelectorAll("select")];
  const fields = [form.elements.q, ...menus];
  const tickerOf = (row) => row.querySelector("b").textContent;
  const otherNames = (row) => [...row.querySelectorAll(".also")];
  const searched = new Map(
    rows.map((row) => {
      const names = [row.querySelector("b").nextSibling, ...otherNames(row).map((each) => each.lastElementChild)];
      return [row, [wordsOf(tickerOf(row)).join(""), names.map((name) => wordsOf(name?.textContent ?? ""))]];
    }),
  );
  const download = offerDownload(document.getElementById("selection"));
  const placeInMenu = (name) => {
    const order = [...form.elements[name].options].map((option) => option.value);
    return (row) => order.indexOf(row.dataset[name]) || null;
  };
  const keys = {
    firm: tickerOf,
    sector: placeInMenu("sector"),
    tier: placeInMenu("tier"),
    change: placeInMenu("change"),
    probability: (row) => (row.dataset.probability ? Number(row.dataset.probability) : null),
  };
  let sorting = ""; // a key's name, after a minus for descending
  let sorted = rows;

  function sortBy(wanted) {
    const name = wanted.replace(/^-/, "");
    const sign = wanted === name ? 1 : -1;
    sorting = Object.hasOwn(keys, name) ? wanted : "";
    const keyed = rows.map((row) => [sorting ? keys[name](row) : null, row]);
    // Firms without a value come last in either direction.
    keyed.sort(([a], [b]) => {
      if (a === null || b === null) return (a === null) - (b === null);
      return sign * (typeof a === "string" ? collator.compare(a, b) : a - b);
    });
    sorted = keyed.map(([, row]) => row);
    for (const heading of headings) {
      if (heading.dataset.sort === name) heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      else heading.removeAttribute("aria-sort");
    }
  }

  function filter() {
    const typed = wordsOf(form.elements.q.value);
    const matches = new Map(rows.map((row) => [row, typed.length ? matchOf(typed, ...searched.get(row)) : { kind: 0 }]));
    // The nearest names are only for a search that finds nothing in the whole market.
    const best = Math.min(...[...matches.values()].map((match) => match?.kind ?? Infinity));
    const isShown = (row) =>
      matches.get(row)?.kind <= Math.max(best, MATCH.letters) &&
      menus.every((menu) => !menu.value || menu.value === row.dataset[menu.name]);
    // A column that the reader sorts by gives way only to an exact ticker.
    const rank = (row) => Math.min(matches.get(row).kind, sorting ? MATCH.name : Infinity);
    const shown = sorted.filter(isShown).sort((a, b) => rank(a) - rank(b));
    for (const row of rows) {
      row.hidden = !isShown(row);
      otherNames(row).forEach((name, place) => (name.hidden = matches.get(row)?.place !== place + 1));
    }
    const standing = [...table.tBodies[0].rows].filter((row) => !row.hidden);
    if (shown.some((row, place) => row !== standing[place])) table.tBodies[0].append(...shown);

    const count = form.querySelector("output");
    count.textContent = count.dataset.wording
      .replace("{shown}", shown.length.toLocaleString(language))
      .replace("{all}", rows.length.toLocaleString(language));
    document.getElementById("nothing").hidden = shown.length > 0;
    document.getElementById("nearest").hidden = !shown.length || best <= MATCH.letters;
    download(shown.length < rows.length ? shown.map(tickerOf) : null);
  }

  // The choices live in the address, so that they survive a bookmark, Back and a change of language.
  function remember() {
    const chosen = [...fields.map((field) => [field.name, field.value]), ["sort", sorting]];
    const query = String(new URLSearchParams(chosen.filter(([, value]) => value)));
    const hash = query ? `#${query}` : "";
    const translation = document.getElementById("language");
    translation.href = translation.href.split("#")[0] + hash;
    if (hash !== location.hash) history.replaceState(null, "", location.href.split("#")[0] + hash);
  }

  function choose(choices) {
    for (const field of fields) field.value = choices.get(field.name) ?? "";
    for (const menu of menus) if (menu.selectedIndex < 0) menu.value = "";
    if ((choices.get("sort") ?? "") !== sorting) sortBy(choices.get("sort") ?? "");
    filter();
    remember();
  }

  function followAddress() {
    if (!location.hash.includes("=")) return;
    choose(new URLSearchParams(location.hash.slice(1)));
    form.closest("section").scrollIntoView();
  }

  for (const heading of headings) {
    const name = heading.dataset.sort;
    const [first, second] = name === "probability" ? [`-${name}`, name] : [name, `-${name}`];
    const button = Object.assign(document.createElement("button"), { textContent: heading.textContent });
    heading.replaceChildren(button);
    heading.addEventListener("click", () => {
      sortBy(sorting === first ? second : first);
      filter();
      remember();
    });
  }
  for (const link of document.querySelectorAll("[data-filter]")) {
    link.hash = String(new URLSearchParams([[link.dataset.filter, link.dataset.value]]));
    link.addEventListener("click", () => link.hash === location.hash && followAddress());
  }
  document.getElementById("find").addEventListener("click", (event) => {
    event.preventDefault();
    form.closest("section").scrollIntoView();
    form.elements.q.focus();
  });
  form.addEventListener("input", () => {
    filter();
    remember();
  });
  form.addEventListener("reset", (event) => {
    event.preventDefault();
    choose(new URLSearchParams());
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  window.addEventListener("hashchange", followAddress);
  form.hidden = false;
  filter();
  followAddress();
}

linkFiguresToFilings();
if (document.getElementById("filters")) {
  exploreMarket(document.getElementById("filters"), document.getElementById("firms"));
}
