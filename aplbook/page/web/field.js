// The nodes of the majority rule as a picture, with a brush that switches them off.

const OFF = [16, 30, 62];
const ON = [255, 190, 60];
const MEMORY = 5; // steps over which a node's colour is averaged, or noise would hide the front
const BRUSH = 0.2; // radius, as a share of the picture's height

export class Field {
  /**
   * @param {HTMLCanvasElement} canvas Has one pixel for each node.
   * @param {HTMLElement} brush The ring that shows the patch.
   * @param {() => void} onPress
   */
  constructor(canvas, brush, onPress) {
    this.canvas = canvas;
    this.image = new ImageData(canvas.width, canvas.height);
    this.glow = new Float32Array(canvas.width * canvas.height);
    /** The node in each cell, row by row. @type {Uint16Array} */
    this.cells = new Uint16Array(this.glow.length);
    this.x = this.y = 0.5;
    this.pressed = false;

    /** @type {(x: number, y: number, pressed: boolean) => void} */
    const move = (x, y, pressed) => {
      [this.x, this.y] = [x, y].map((share) => Math.min(Math.max(share, 0), 1));
      Object.assign(brush.style, { left: `${100 * this.x}%`, top: `${100 * this.y}%` });
      this.pressed = pressed;
      if (pressed) onPress();
    };
    /** @type {(event: PointerEvent, pressed: boolean) => void} */
    const point = ({ offsetX, offsetY }, pressed) =>
      move(offsetX / canvas.clientWidth, offsetY / canvas.clientHeight, pressed);
    brush.style.height = `${200 * BRUSH}%`;
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      point(event, event.button === 0);
    });
    canvas.addEventListener("pointermove", (event) => point(event, this.pressed));
    canvas.addEventListener("keydown", (event) => {
      const right = Number(event.key === "ArrowRight") - Number(event.key === "ArrowLeft");
      const down = Number(event.key === "ArrowDown") - Number(event.key === "ArrowUp");
      const press = event.key === " " || event.key === "Enter";
      if (!right && !down && !press) return;
      event.preventDefault();
      move(this.x + right / 16, this.y + down / 10, press || this.pressed);
    });
    canvas.addEventListener("keyup", ({ key }) => (this.pressed &&= key.startsWith("Arrow")));
    for (const type of ["pointerup", "pointercancel", "blur"]) {
      canvas.addEventListener(type, () => (this.pressed = false));
    }
  }

  /** The nodes under the brush. */
  patch() {
    const { width, height } = this.canvas;
    return this.cells.filter((_, cell) => {
      const across = (cell % width) + 0.5 - this.x * width;
      const down = Math.floor(cell / width) + 0.5 - this.y * height;
      return across ** 2 + down ** 2 < (BRUSH * height) ** 2;
    });
  }

  /** Blend one more state into the colours. @param {Uint8Array} active */
  remember(active) {
    const { glow } = this;
    for (let node = 0; node < glow.length; node++)
      glow[node] += (active[node] - glow[node]) / MEMORY;
  }

  draw() {
    const { cells, glow, image } = this;
    const pixels = image.data;
    for (let cell = 0; cell < cells.length; cell++) {
      for (let channel = 0; channel < 3; channel++) {
        pixels[4 * cell + channel] =
          OFF[channel] + (ON[channel] - OFF[channel]) * glow[cells[cell]];
      }
      pixels[4 * cell + 3] = 255;
    }
    this.canvas.getContext("2d")?.putImageData(image, 0, 0);
  }
}
