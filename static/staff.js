// A browser may bring a page back from memory without asking the server, which alone knows
// whether its customer has left. So such a page is emptied as it goes, and fetched again.
addEventListener("pagehide", (event) => {
  if (event.persisted) document.body.replaceChildren();
});
addEventListener("pageshow", (event) => {
  if (event.persisted) location.replace(location.pathname + location.search);
});
