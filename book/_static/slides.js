// Starts the lesson's slides. aplbook/runner/slides.py writes their page.

const SLIDE = { width: 1280, height: 720 };
const { Reveal } = /** @type {any} */ (window);

/** Shrink the slide in view if it holds too much, so that nothing is ever cut off. */
function fitSlide() {
  const content = Reveal.getCurrentSlide().firstElementChild;
  const fits = Math.min(SLIDE.width / content.scrollWidth, SLIDE.height / content.scrollHeight);
  content.style.scale = Math.min(1, fits);
}

// Links and pictures were written for the lesson's own page. A link leaves the slides open.
const lesson = new URL("../book/lesson.html", location.href);
for (const link of document.querySelectorAll("a")) {
  link.href = new URL(link.getAttribute("href") ?? "", lesson).href;
  link.target = "_blank";
}
for (const image of document.images) {
  image.src = new URL(image.getAttribute("src") ?? "", lesson).href;
}

// MathJax cannot measure the type on a slide that is hidden.
Object.assign(window, { MathJax: { chtml: { matchFontHeight: false, scale: 1.1 } } });

Reveal.initialize({
  ...SLIDE,
  center: false,
  hash: true,
  slideNumber: "c/t",
  transition: "none",
  viewDistance: 1, // the other slides are hidden, so their models rest
  mobileViewDistance: 1,
  scrollActivationWidth: 0, // a narrow window shows slides too, not one long page
}).then(() => {
  const observer = new ResizeObserver(fitSlide);
  for (const slide of Reveal.getSlides()) observer.observe(slide.firstElementChild);
});

// A slider that kept the focus would take the keys of a lecturer's remote control.
document.addEventListener("click", () => {
  const control = document.activeElement;
  if (control instanceof HTMLElement && control.matches(":hover:not(select)")) control.blur();
});
