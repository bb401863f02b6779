
// An image that is filled pixel by pixel. For a whole major frame, a canvas's own rectangles are too slow.

const TRANSPARENT = 0;

class Raster {
  /**
   * @param {number} width
   * @param {number} height
   */
  constructor(width, height) {
    this.width = width;
    this.height = height;
    this.image = new ImageData(width, height);
    this.pixels = new Uint32Array(this.image.data.buffer);
    const canvas = new OffscreenCanvas(width, height);
    this.context = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
    /** @type {Map<string, number>} */
    this.known = new Map();
  }

  /** @param {string} color Opaque, and as in CSS. */
  pixel(color) {
    let pixel = this.known.get(color);
    if (pixel === undefined) {
      // A context gives its colour back as #rrggbb.
      this.context.fillStyle = color;
      const rgb = parseInt(this.context.fillStyle.slice(1), 16);
      [pixel] = new Uint32Array(Uint8Array.of(rgb >> 16, rgb >> 8, rgb, 255).buffer);
      this.known.set(color, pixel);
    }
    return pixel;
  }

  /** @type {(pixel: number, left: number, top: number, right: number, bottom: number) => void} */
  fill(pixel, left, top, right, bottom) {
    const { pixels, width, height } = this;
    for (let y = Math.max(top, 0); y < bottom && y < height; y++) {
      for (let x = Math.max(left, 0); x < right && x < width; x++) pixels[y * width + x] = pixel;
    }
  }

  finish() {
    this.context.putImageData(this.image, 0, 0);
    return this.context.canvas;
  }
}
