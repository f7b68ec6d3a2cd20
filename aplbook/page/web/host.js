// What a model or a player needs from whatever shows it: the book, a notebook or the slides.

/**
 * The element that holds an output. A script cannot ask where it stands, because VS Code runs a
 * copy of it somewhere else. So the output's style sheet carries a key, which we take away once it
 * is found, in case the same output is shown twice.
 * @param {string} key
 */
export function claimOutput(key) {
  const sheet = document.querySelector(`style[data-apl-output="${key}"]`);
  if (!sheet?.parentElement) throw new Error(`the page has no output with the key ${key}`);
  sheet.removeAttribute("data-apl-output");
  return sheet.parentElement;
}

/**
 * Keep the keys and swipes that work some controls from turning pages or slides, and from moving
 * between a notebook's cells.
 * @param {HTMLElement} controls
 */
export function shieldFromHost(controls) {
  controls.dataset.lmSuppressShortcuts = "true"; // for JupyterLab
  controls.dataset.preventSwipe = "true"; // for reveal.js
  controls.addEventListener("keydown", (event) => {
    const worksAControl = /^(Arrow.+|Home|End|Enter| )$/.test(event.key);
    const inAMenu = event.target instanceof HTMLSelectElement; // where letters choose too
    if (worksAControl || inAMenu || event.defaultPrevented) event.stopPropagation();
  });
}

/**
 * Report whether an element can be seen, each time that this may have changed.
 * @param {HTMLElement} element
 * @param {(inView: boolean) => void} report
 */
export function watchView(element, report) {
  let inWindow = false;
  // reveal.js may leave the slides next to the current one in the window, but transparent.
  const update = () => report(inWindow && !element.closest(".reveal :is(.past, .future)"));
  new IntersectionObserver((entries) => {
    inWindow = entries[entries.length - 1].isIntersecting;
    update();
  }).observe(element);
  element.closest(".reveal")?.addEventListener("slidechanged", update);
}
