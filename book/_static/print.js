// What print.css cannot do: paper is white whatever the theme, and not every browser can be told
// by a style to show a folded note.

window.addEventListener("beforeprint", () => {
  const settings = document.documentElement.dataset;
  const theme = settings.theme;
  const notes = document.querySelectorAll("details.hide:not(.above-input, [open])");
  settings.theme = "light";
  for (const note of notes) note.setAttribute("open", "");

  const restore = () => {
    settings.theme = theme;
    for (const note of notes) note.removeAttribute("open");
  };
  window.addEventListener("afterprint", restore, { once: true });
});
