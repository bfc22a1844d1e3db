// The pictures of a report. The views in space are rasterised here, so they need no WebGL.

const MASK_SIDE = 512;

/** The panels of one curve move together. */
function linkPanels(panels) {
  const pictures = [...panels.querySelectorAll("svg")];
  const home = pictures[0].getAttribute("viewBox").split(" ").map(Number);
  let box = home;
  const show = (next) => {
    box = next;
    for (const picture of pictures) picture.setAttribute("viewBox", box.join(" "));
  };
  for (const picture of pictures) {
    listen(picture, {
      drag(right, down) {
        const scale = picture.getScreenCTM().a;
        show([box[0] - right / scale, box[1] - down / scale, box[2], box[3]]);
      },
      zoom(factor, event) {
        const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM().inverse());
        show([x + (box[0] - x) / factor, y + (box[1] - y) / factor, box[2] / factor, box[3] / factor]);
      },
      reset: () => show(home),
    });
  }
}

/** Adds rows of `width` numbers to the path of a context. */
function tracePath(context, points, width, scale = 1) {
  context.moveTo(points[0] * scale, points[1] * scale);
  for (let i = width; i < points.length; i += width) context.lineTo(points[i] * scale, points[i + 1] * scale);
}

/** A square of bytes over the parameters, not zero where the loops keep the surface. */
function trimMask(loops, side) {
  const canvas = Object.assign(document.createElement("canvas"), { width: side, height: side });
  const context = canvas.getContext("2d", { willReadFrequently: true });
  for (const loop of loops) tracePath(context, loop, 2, side);
  context.fill("evenodd");
  const { data } = context.getImageData(0, 0, side, side);
  const mask = new Uint8Array(side * side);
  for (let i = 0; i < mask.length; ++i) mask[i] = data[4 * i + 3];
  return { mask, side };
}

function readScene(figure) {
  const { sheets, strands, dots } = JSON.parse(figure.querySelector("script").textContent);
  const side = Math.max(96, Math.round(2 * MASK_SIDE / Math.sqrt(sheets.length)));
  return {
    sheets: sheets.map(({ u, v, points, normals, loops }) => ({
      u: unpack(u), v: unpack(v), points: unpack(points), normals: unpack(normals),
      trim: loops.length ? trimMask(loops.map(unpack), side) : null,
    })),
    strands: strands.map(({ points, closed }) => ({ points: unpack(points), closed })),
    dots: unpack(dots),
  };
}

/** From back to front. A closed curve in space veils what lies behind it, so that a stack reads as a solid. */
function drawStrands(context, strands, camera, ratio) {
  const placed = strands.map(({ points, closed }, i) => {
    const pixels = onCanvas(points, camera, context.canvas);
    const { low, high } = bounds([pixels]);
    return { pixels, closed, depth: low[2] + high[2], hue: 222 - 55 * i / strands.length };
  });
  context.lineWidth = ratio * (strands.length > 30 ? 0.9 : 1.5);
  context.lineJoin = "round";
  context.fillStyle = "rgba(255, 255, 255, 0.35)";
  for (const { pixels, closed, hue } of placed.sort((a, b) => a.depth - b.depth)) {
    context.beginPath();
    tracePath(context, pixels, 3);
    if (closed && !camera.flat) context.fill();
    context.strokeStyle = `hsl(${hue}, 80%, 31%)`;
    context.stroke();
  }
}

/** For each pixel, of the nearest sheet: its number from 1, its depth, and how it faces the light and the eye. */
class Raster {
  constructor({ width, height }) {
    Object.assign(this, { width, height });
    this.owner = new Uint16Array(width * height);
    this.depth = new Float32Array(width * height).fill(-Infinity);
    this.light = new Float32Array(width * height);
    this.facing = new Float32Array(width * height);
  }

  addSheet(sheet, owner, camera) {
    const placed = { ...sheet, owner, points: onCanvas(sheet.points, camera, this), normals: turned(sheet.normals, camera) };
    const columns = sheet.v.length;
    for (let i = 0; i + columns < sheet.u.length * columns; ++i) {
      if ((i + 1) % columns === 0) continue;
      this.addTriangle(placed, i, i + columns, i + 1);
      this.addTriangle(placed, i + 1, i + columns, i + columns + 1);
    }
  }

  addTriangle(sheet, a, b, c) {
    const { points: p, normals: n, u, v, trim } = sheet;
    const ax = p[3 * a], ay = p[3 * a + 1], bx = p[3 * b], by = p[3 * b + 1], cx = p[3 * c], cy = p[3 * c + 1];
    const area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
    const left = Math.max(0, Math.ceil(Math.min(ax, bx, cx))), right = Math.min(this.width - 1, Math.max(ax, bx, cx));
    const top = Math.max(0, Math.ceil(Math.min(ay, by, cy))), bottom = Math.min(this.height - 1, Math.max(ay, by, cy));
    for (let y = top; y <= bottom && area !== 0; ++y) {
      for (let x = left; x <= right; ++x) {
        const s = ((x - ax) * (cy - ay) - (y - ay) * (cx - ax)) / area;
        const t = ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / area;
        const r = 1 - s - t;
        if (Math.min(r, s, t) < -1e-4) continue;
        const pixel = y * this.width + x;
        const depth = r * p[3 * a + 2] + s * p[3 * b + 2] + t * p[3 * c + 2];
        if (depth <= this.depth[pixel]) continue;
        if (trim && !Raster.kept(trim,
          r * u[a / v.length | 0] + s * u[b / v.length | 0] + t * u[c / v.length | 0],
          r * v[a % v.length] + s * v[b % v.length] + t * v[c % v.length])) continue;
        this.depth[pixel] = depth;
        this.owner[pixel] = sheet.owner;
        this.illuminate(pixel, r * n[3 * a] + s * n[3 * b] + t * n[3 * c],
          r * n[3 * a + 1] + s * n[3 * b + 1] + t * n[3 * c + 1], r * n[3 * a + 2] + s * n[3 * b + 2] + t * n[3 * c + 2]);
      }
    }
  }

  static kept({ mask, side }, u, v) {
    const cell = (share) => Math.max(0, Math.min(side - 1, Math.floor(share * side)));
    return mask[cell(v) * side + cell(u)] > 60;
  }

  /** An isophote joins the places whose normals make one angle with the light. */
  illuminate(pixel, x, y, z) {
    const scale = (z < 0 ? -1 : 1) / (Math.sqrt(x * x + y * y + z * z) || 1);
    this.light[pixel] = Math.acos(Math.max(-1, Math.min(1, (-0.8 * x - 0.48 * y + 0.36 * z) * scale)));
    this.facing[pixel] = z * scale;
  }

  /** Stripes are spread over the angles that occur, so that a nearly flat surface has as many as a round one. */
  paint(context, { stripes, edges }) {
    const { width, height, owner, light } = this;
    let low = Infinity, high = -Infinity;
    for (let i = 0; i < owner.length; ++i) {
      if (!owner[i]) continue;
      low = Math.min(low, light[i]);
      high = Math.max(high, light[i]);
    }
    const frequency = high - low > 1e-3 ? 2 * Math.PI * stripes / Math.max(high - low, 0.05) : 0;
    const image = context.createImageData(width, height);
    const differs = (i, j) => j >= 0 && j < owner.length && owner[j] !== owner[i];
    for (let i = 0; i < owner.length; ++i) {
      if (!owner[i]) continue;
      const slope = Math.hypot(light[i + 1] - light[i] || 0, light[i + width] - light[i] || 0) * frequency;
      const white = frequency ? Math.max(0, Math.min(1, 0.5 + Math.sin((light[i] - low) * frequency) / (slope + 1e-6))) : 0.7;
      const shade = 0.62 + 0.28 * this.facing[i] + 0.14 * Math.cos(light[i]);
      const edge = edges && (differs(i, i - 1) || differs(i, i + 1) || differs(i, i - width) || differs(i, i + width));
      image.data[4 * i] = edge ? 235 : (24 + 231 * white) * shade;
      image.data[4 * i + 1] = edge ? 120 : (68 + 187 * white) * shade;
      image.data[4 * i + 2] = edge ? 10 : (140 + 125 * white) * shade;
      image.data[4 * i + 3] = 255;
    }
    context.putImageData(image, 0, 0);
  }

  paintDots(context, dots, size) {
    context.fillStyle = "#d1344b";
    for (let i = 0; i < dots.length; i += 3) {
      const behind = this.depth[Math.round(dots[i + 1]) * this.width + Math.round(dots[i])] - dots[i + 2];
      if (behind < 0.01 * this.height) context.fillRect(dots[i] - size / 2, dots[i + 1] - size / 2, size, size);
    }
  }
}

function drawScene(figure, scene, camera, ratio) {
  const canvas = figure.querySelector("canvas");
  const input = (name) => figure.querySelector(`input[name=${name}]`);
  canvas.width = Math.max(1, canvas.clientWidth * ratio);
  canvas.height = Math.max(1, canvas.clientHeight * ratio);
  const context = canvas.getContext("2d");
  drawStrands(context, scene.strands, camera, ratio);
  if (!scene.sheets.length) return;
  const raster = new Raster(canvas);
  scene.sheets.forEach((sheet, i) => raster.addSheet(sheet, i + 1, camera));
  raster.paint(context, { stripes: input("stripes").valueAsNumber, edges: input("edges").checked });
  if (input("dots")?.checked) raster.paintDots(context, onCanvas(scene.dots, camera, canvas), 1.5 * ratio);
}

function showScene(figure) {
  const scene = readScene(figure);
  const arrays = [...scene.sheets, ...scene.strands].map((item) => item.points);
  showInSpace(figure, arrays, scene.sheets.length ? 0.65 : 0.5, (camera, ratio) => drawScene(figure, scene, camera, ratio));
}

document.querySelectorAll(".panels").forEach(linkPanels);
document.querySelectorAll(".scene").forEach(showScene);
