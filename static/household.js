// Opens a plan's bills in a dialog, and keeps the visitor's place when the result is replaced.
(() => {
  const sheet = document.getElementById("sheet");
  const body = document.getElementById("sheet-body");
  const result = document.getElementById("result");
  let unfolded = [];
  let hadFocus = false;

  function show(brief) {
    sheet.classList.toggle("brief", brief);
    if (!sheet.open) sheet.showModal();
    body.scrollTop = 0;
  }

  function explain(entry) {
    const title = Object.assign(document.createElement("h2"), { id: "opened-title" });
    const text = document.createElement("p");
    title.textContent = entry.querySelector("dt").textContent;
    text.textContent = entry.querySelector("dd").textContent;
    body.replaceChildren(title, text);
    show(true);
  }

  document.addEventListener("click", (event) => {
    if (event.target === sheet) return sheet.close();
    const link = event.target.closest("[data-sheet], [data-term]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    if (link.matches("[data-term]")) return explain(document.querySelector(link.hash));
    // live.js reports a failure.
    htmx.ajax("GET", link.href, { source: link, target: body }).catch(() => {});
  });

  result.addEventListener("htmx:beforeSwap", () => {
    unfolded = [...result.querySelectorAll(".more-plans[open]")].map((fold) => fold.id);
    hadFocus = result.contains(document.activeElement) ? document.activeElement.id : false;
  });

  document.addEventListener("htmx:afterSwap", ({ target }) => {
    if (target === body) show(false);
    if (target !== result) return;
    for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
    if (hadFocus !== false) {
      const same = document.getElementById(hadFocus) ?? document.getElementById("pinned") ?? result;
      same.focus({ preventScroll: true });
    }
  });
})();
