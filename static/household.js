// Folds the answers on a phone, fetches folded plans, and opens a plan's bills in a dialog that Back closes.
(() => {
  const sheet = document.getElementById("sheet");
  const body = document.getElementById("sheet-body");
  const answers = document.getElementById("answers");
  const wide = matchMedia("(min-width: 760px)");
  let hasOwnEntry = false;

  const unfoldBesideResult = () => (answers.open ||= wide.matches);
  wide.addEventListener("change", unfoldBesideResult);
  unfoldBesideResult();

  function show() {
    if (!sheet.open) {
      sheet.showModal();
      history.pushState(history.state, "");
      hasOwnEntry = true;
    }
    body.scrollTop = 0;
  }

  sheet.addEventListener("close", () => hasOwnEntry && history.back());

  // Runs before htmx's own handler, which would reload the page.
  addEventListener("popstate", (event) => {
    if (!hasOwnEntry) return;
    event.stopImmediatePropagation();
    hasOwnEntry = false;
    sheet.close();
  }, true);

  document.addEventListener("click", (event) => {
    if (event.target === sheet) return sheet.close();
    if (event.target.closest("#glance")) {
      event.preventDefault();
      answers.open = false;
      return scrollTo(0, 0);
    }
    const link = event.target.closest("[data-sheet]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    // live.js reports a failure.
    htmx.ajax("GET", link.href, { source: link, target: body }).catch(() => {});
  });

  // An update writes out only the plans whose fold is open. The others come when theirs is opened.
  document.addEventListener("htmx:configRequest", ({ detail }) => {
    if (detail.target.id !== "result") return;
    for (const fold of document.querySelectorAll("[data-carrier][open]")) {
      detail.formData.append("unfolded", fold.dataset.carrier);
    }
  });

  document.addEventListener("toggle", ({ target }) => {
    const gap = target.open && target.querySelector(":scope > [data-from]");
    if (gap) htmx.ajax("GET", gap.dataset.from, { source: gap, target: gap, swap: "outerHTML" }).catch(() => {});
  }, true);

  document.addEventListener("htmx:afterSwap", ({ target }) => target === body && show());
})();
