// A page is read long after it was written, so only the reader's clock can tell how old its list is.
"use strict";

function tellOfAge() {
  const [earlier, old] = ["earlier", "old"].map((id) => document.getElementById(id));
  if (earlier && window.newestAsOf > earlier.dataset.asOf) {
    earlier.hidden = false;
  } else if (old) {
    const days = Math.floor((Date.now() - new Date(`${old.dataset.asOf}T00:00+07:00`)) / 86_400_000);
    old.textContent = old.dataset.wording.replace("{days}", days.toLocaleString(document.documentElement.lang));
    old.hidden = days <= Number(old.dataset.after);
  }
}

tellOfAge();
// A phone keeps a tab for weeks.
document.addEventListener("visibilitychange", tellOfAge);
