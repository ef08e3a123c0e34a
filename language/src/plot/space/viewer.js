// Lets the scenes of hsys be turned. It paints without WebGL, which remote desktops lack and a page has few contexts of.
(() => {
  /** @typedef {[number, number, number]} Vector */
  /** @typedef {[Vector, Vector, Vector]} Camera The directions to the right, upwards and to the eye. */
  /** @typedef {{ from: Vector, at: Vector } & ({ to: Vector, opacity: number } | { text: string, size: number })} Guide */
  /** @typedef {{ colour: Vector, vertices: number, mesh: string }} Packed */
  /** @typedef {{ colour: Vector, places: Vector[], normals: Vector[], corners: number[] }} Part */
  /**
   * @typedef {{ size: [number, number], zoom: number, turn: [number, number], ink: string, grains: [number, number],
   *   guides: Guide[], parts: Packed[] }} Scene
   */

  const RADIANS_A_PIXEL = 0.01;
  /** @type {Record<string, [number, number]>} */
  const KEYS = { ArrowLeft: [-12, 0], ArrowRight: [12, 0], ArrowUp: [0, -12], ArrowDown: [0, 12] };

  /** @type {(a: Vector, b: Vector) => number} */
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

  /** @type {(camera: Camera, vector: Vector) => Vector} */
  const turned = (camera, vector) => [dot(camera[0], vector), dot(camera[1], vector), dot(camera[2], vector)];

  /** @type {(packed: Packed, grains: [number, number]) => Promise<Part>} The inverse of `packed` in page.rs. */
  async function unpack({ colour, vertices, mesh }, grains) {
    const deflated = new Blob([Uint8Array.from(atob(mesh), (letter) => letter.charCodeAt(0))]).stream();
    const bytes = await new Response(deflated.pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
    /** @type {number[]} */
    const numbers = [];
    let [number, zigzag, shift] = [0, 0, 0];
    for (const byte of new Uint8Array(bytes)) {
      zigzag |= (byte & 0x7f) << shift;
      shift += 7;
      if (byte < 0x80) {
        number += (zigzag >>> 1) ^ -(zigzag & 1);
        numbers.push(number);
        zigzag = shift = 0;
      }
    }
    const [places, normals] = grains.map((grain, kind) =>
      Array.from({ length: vertices }, (_, row) => {
        return /** @type {Vector} */ ([0, 1, 2].map((axis) => numbers[(3 * kind + axis) * vertices + row] / grain));
      }),
    );
    return { colour, places, normals, corners: numbers.slice(6 * vertices) };
  }

  /** @type {(colour: Vector, normal: Vector, near: number) => number[]} As `lit` in raster.rs. */
  function lit(colour, normal, near) {
    const facing = dot(normal, [-0.42, 0.56, 0.71]);
    const light = (0.42 + 0.5 * facing ** 2 + 0.26 * Math.abs(normal[2])) * (0.94 + 0.24 * near);
    const highlight = 0.3 * dot(normal, [-0.23, 0.3, 0.926]) ** 40 + 0.08 * facing ** 4;
    return colour.map((channel) => channel * light * (1 - highlight) + 255 * highlight);
  }

  /** @type {(image: ImageData, nearest: Float32Array, a: number[], b: number[], c: number[]) => void} */
  function fill({ data, width, height }, nearest, a, b, c) {
    const [bx, by, cx, cy] = [b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1]];
    const area = bx * cy - cx * by;
    const left = Math.max(Math.ceil(Math.min(a[0], b[0], c[0]) - 0.5), 0);
    const right = Math.min(Math.max(a[0], b[0], c[0]) - 0.5, width - 1);
    const bottom = Math.min(Math.max(a[1], b[1], c[1]) - 0.5, height - 1);
    for (let row = Math.max(Math.ceil(Math.min(a[1], b[1], c[1]) - 0.5), 0); row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const x = column + 0.5 - a[0];
        const y = row + 0.5 - a[1];
        const u = (x * cy - y * cx) / area;
        const v = (y * bx - x * by) / area;
        const near = a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2]);
        const place = row * width + column;
        if (u >= -1e-9 && v >= -1e-9 && u + v <= 1 + 1e-9 && near > nearest[place]) {
          nearest[place] = near;
          for (let k = 3; k < 6; k++) data[4 * place + k - 3] = a[k] + u * (b[k] - a[k]) + v * (c[k] - a[k]);
          data[4 * place + 3] = 255;
        }
      }
    }
  }

  /** @type {(canvas: HTMLCanvasElement, scene: Scene, parts: Part[], turn: number[], samples: number) => void} */
  function paint(canvas, { size, zoom, guides, ink }, parts, [azimuth, elevation], samples) {
    const [sinA, cosA, sinE, cosE] = [azimuth, elevation].flatMap((angle) => [Math.sin(angle), Math.cos(angle)]);
    /** @type {Camera} */
    const camera = [
      [-sinA, cosA, 0],
      [-sinE * cosA, -sinE * sinA, cosE],
      [cosE * cosA, cosE * sinA, sinE],
    ];
    /** @type {(point: Vector) => Vector} */
    const pixel = (point) => {
      const [right, up, near] = turned(camera, point);
      return [samples * (size[0] / 2 + zoom * right), samples * (size[1] / 2 - zoom * up), near];
    };
    [canvas.width, canvas.height] = size.map((side) => side * samples);
    const image = new ImageData(canvas.width, canvas.height);
    const nearest = new Float32Array(image.width * image.height).fill(-Infinity);
    for (const { colour, places, normals, corners } of parts) {
      const ready = places.map(pixel).map((at, k) => at.concat(lit(colour, turned(camera, normals[k]), at[2])));
      for (let k = 0; k < corners.length; k += 3) {
        fill(image, nearest, ready[corners[k]], ready[corners[k + 1]], ready[corners[k + 2]]);
      }
    }
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.putImageData(image, 0, 0);
    pen.globalCompositeOperation = "destination-over";
    pen.fillStyle = pen.strokeStyle = ink;
    pen.lineWidth = samples;
    pen.textAlign = "center";
    for (const guide of guides) {
      if (guide.from.some((sign, axis) => sign === (camera[2][axis] >= 0 ? -1 : 1))) continue;
      const [x, y] = pixel(guide.at);
      if ("text" in guide) {
        pen.globalAlpha = 1;
        pen.font = `${samples * guide.size}px system-ui, sans-serif`;
        pen.fillText(guide.text, x, y + samples * 4.55);
      } else {
        const [endX, endY] = pixel(guide.to);
        pen.globalAlpha = guide.opacity;
        pen.stroke(new Path2D(`M${x} ${y}L${endX} ${endY}`));
      }
    }
  }

  /** @type {(host: HTMLElement) => Promise<void>} */
  async function start(host) {
    /** @type {Scene} */
    const scene = JSON.parse(host.dataset.scene ?? "");
    host.removeAttribute("data-scene");
    const parts = await Promise.all(scene.parts.map((part) => unpack(part, scene.grains)));
    const canvas = document.createElement("canvas");
    canvas.style.cssText = `width:${scene.size[0]}px;max-width:100%;display:block;cursor:grab;touch-action:none`;
    canvas.tabIndex = 0;
    canvas.role = "img";
    canvas.ariaLabel = host.querySelector("img")?.alt ?? null;
    // JupyterLab would take the arrow keys for itself.
    canvas.dataset.lmSuppressShortcuts = "true";
    let turn = scene.turn;
    let frame = 0;
    /** @type {PointerEvent | undefined} */
    let held;
    // While it is held it is painted more coarsely, to keep up.
    const repaint = () => paint(canvas, scene, parts, turn, held ? 1 : 2);
    /** @type {(right: number, down: number) => void} */
    const move = (right, down) => {
      const elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, turn[1] + RADIANS_A_PIXEL * down));
      turn = [turn[0] - RADIANS_A_PIXEL * right, elevation];
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(repaint);
    };
    canvas.onpointerdown = (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      held = event;
    };
    canvas.onpointermove = (event) => {
      if (held?.pointerId !== event.pointerId) return;
      move(event.clientX - held.clientX, event.clientY - held.clientY);
      held = event;
    };
    canvas.onpointerup = canvas.onpointercancel = () => {
      held = undefined;
      move(0, 0);
    };
    canvas.ondblclick = () => {
      turn = scene.turn;
      move(0, 0);
    };
    canvas.onkeydown = (event) => {
      if (!Object.hasOwn(KEYS, event.key)) return;
      event.preventDefault();
      event.stopPropagation();
      move(...KEYS[event.key]);
    };
    const hint = document.createElement("div");
    hint.style.cssText = "font-size:90%;opacity:0.7";
    hint.textContent = "Drag it or use the arrow keys to turn it. A double click turns it back.";
    repaint();
    host.replaceChildren(canvas, hint);
  }

  // Some notebooks put an output into a shadow tree, and some run its script from elsewhere in the page.
  const root = /** @type {ParentNode} */ (document.currentScript?.getRootNode() ?? document);
  for (const host of root.querySelectorAll(".hsys-scene[data-scene]")) start(/** @type {HTMLElement} */ (host));
})();
