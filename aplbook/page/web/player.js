// The controls of a player, which shows one of its frames at a time.

import { shieldFromHost } from "./host.js";

/**
 * @param {HTMLElement} root Holds the frames.
 * @param {string} markup
 * @param {{alt: string, interval: number}} data The interval is in seconds.
 */
export function mount(root, markup, { alt, interval }) {
  const frames = [...root.querySelectorAll("div")];
  const controls = document.createElement("div");
  Object.assign(controls, { className: "apl-controls", role: "group", innerHTML: markup });
  controls.ariaLabel = `Player: ${alt}`;
  shieldFromHost(controls);
  const [back, playButton, next] = controls.querySelectorAll("button");
  const [slider] = controls.querySelectorAll("input");
  const [readout] = controls.querySelectorAll("output");
  slider.max = `${frames.length - 1}`;
  const atEnd = () => slider.value === slider.max;
  let timer = 0;

  /** @param {number} position The slider keeps it within the frames. */
  function show(position) {
    slider.valueAsNumber = position;
    const current = frames[slider.valueAsNumber];
    for (const frame of frames) frame.hidden = frame !== current;
    readout.textContent = slider.ariaValueText = current.dataset.frame ?? "";
  }

  function pause() {
    clearInterval(timer);
    timer = 0;
    playButton.textContent = "Play";
  }

  function play() {
    if (atEnd()) show(0);
    playButton.textContent = "Pause";
    timer = setInterval(() => {
      show(slider.valueAsNumber + 1);
      if (atEnd()) pause();
    }, 1000 * interval);
  }

  /** @param {number} position */
  function stopAt(position) {
    pause();
    show(position);
  }

  slider.addEventListener("input", () => stopAt(slider.valueAsNumber));
  back.addEventListener("click", () => stopAt(slider.valueAsNumber - 1));
  next.addEventListener("click", () => stopAt(slider.valueAsNumber + 1));
  playButton.addEventListener("click", () => (timer ? pause() : play()));
  show(0);
  root.append(controls);
}
