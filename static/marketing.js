// Changing a preview's date keeps the answers given since the page loaded, which only the URL holds.
document.querySelector(".viewpoint")?.addEventListener("submit", (event) => {
  const { on, channel } = event.target.elements;
  const query = new URLSearchParams(location.search);
  query.set("on", on.value);
  query.set("channel", channel.value);
  for (const name of ["start", "open"]) query.delete(name);
  event.preventDefault();
  location.assign(`${location.pathname}?${query}`);
});
