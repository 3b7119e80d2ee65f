// A browser may bring a page back from memory without asking the server, which alone knows
// whether its customer has left. So such a page is emptied as it goes, and fetched again.
addEventListener("pagehide", (event) => {
  if (event.persisted) document.body.replaceChildren();
});
addEventListener("pageshow", (event) => {
  if (event.persisted) location.replace(location.pathname + location.search);
});

// After a failed preview, ask for it again: the usual reload would lose what was typed.
document.addEventListener("click", (event) => {
  const amounts = document.getElementById("amounts");
  if (!amounts || !event.target.closest("[data-retry]")) return;
  event.stopPropagation();
  htmx.trigger(amounts.querySelector("input"), "input");
}, true);
