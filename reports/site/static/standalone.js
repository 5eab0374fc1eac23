// For a page that is one file: the switch of language, and the links that hold only where it was written.
"use strict";

const versions = [document, ...[...document.querySelectorAll("template")].map((each) => each.content)].map((each) =>
  each.querySelector("[data-version]"),
);

function showVersion() {
  const wanted = versions.find((each) => `#${each.lang}` === location.hash) ?? versions[0];
  document.querySelector("[data-version]").replaceWith(wanted);
  document.documentElement.lang = wanted.lang;
  document.title = wanted.dataset.title;
  document.getElementById("language").hidden = false;
  tellOfAge();
  for (const link of document.querySelectorAll("a[data-href]")) {
    const { href, from, hosted } = link.dataset;
    const isAtHome = decodeURIComponent(location.pathname).endsWith(from);
    if (isAtHome || (hosted && location.protocol.startsWith("http"))) link.href = href;
  }
}

showVersion();
window.addEventListener("hashchange", showVersion);
