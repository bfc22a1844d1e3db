// What the pages share: reading packed numbers, and a camera that the reader can move.
"use strict";

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

/** Undoes `packed` in html.cpp. */
function unpack(text) {
  const digit = (i) => DIGITS.indexOf(text[i]);
  const middle = 2 ** 17 - 1;
  return Float32Array.from({ length: text.length / 3 },
    (_, i) => (digit(3 * i) * 4096 + digit(3 * i + 1) * 64 + digit(3 * i + 2) - middle) / middle);
}

/** Reports drags in pixels, zooms as a factor with their event, and double clicks. */
function listen(element, { drag, zoom, reset }) {
  let last = null;
  element.addEventListener("pointerdown", (event) => {
    last = event;
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener("lostpointercapture", () => { last = null; });
  element.addEventListener("pointermove", (event) => {
    if (!last) return;
    drag(event.clientX - last.clientX, event.clientY - last.clientY, event);
    last = event;
  });
  element.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 100), event);
  }, { passive: false });
  element.addEventListener("dblclick", reset);
}

/** Turns [N, 3] to face the reader: x to the right, y down the page, z toward the eye. */
function turned(points, { azimuth, elevation }) {
  const [ca, sa, ce, se] = [Math.cos(azimuth), Math.sin(azimuth), Math.cos(elevation), Math.sin(elevation)];
  const result = new Float32Array(points.length);
  for (let i = 0; i < points.length; i += 3) {
    const away = ca * points[i + 1] - sa * points[i];
    result[i] = ca * points[i] + sa * points[i + 1];
    result[i + 1] = -(se * away + ce * points[i + 2]);
    result[i + 2] = se * points[i + 2] - ce * away;
  }
  return result;
}

/** The least and the most of each coordinate, over some [N, 3] arrays. */
function bounds(arrays) {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (const points of arrays) {
    for (let i = 0; i < points.length; ++i) {
      low[i % 3] = Math.min(low[i % 3], points[i]);
      high[i % 3] = Math.max(high[i % 3], points[i]);
    }
  }
  return { low, high };
}

/** A view from above if the scene is flat, and otherwise from the corner at which it fills most of the canvas. */
function firstCamera(arrays, elevation, aspect) {
  const framed = (azimuth, elevation) => {
    const { low, high } = bounds(arrays.map((points) => turned(points, { azimuth, elevation })));
    const [width, height] = [high[0] - low[0], high[1] - low[1]];
    const scale = 0.92 / Math.max(width / aspect, height, 1e-6);
    const [x, y] = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2];
    return { azimuth, elevation, scale, x: -x * scale, y: -y * scale, filled: width * height * scale * scale };
  };
  const { low, high } = bounds(arrays);
  if (high[2] - low[2] < 1e-4) return { ...framed(0, Math.PI / 2), flat: true };
  const [front, side] = [framed(0.5, elevation), framed(0.5 - Math.PI / 2, elevation)];
  return side.filled > 1.2 * front.filled ? side : front;
}

/** Pixels, and depth in pixels. The camera's scale and shift are in heights of the canvas. */
function onCanvas(points, camera, { width, height }) {
  const result = turned(points, camera);
  const shift = [width / 2 + camera.x * height, height / 2 + camera.y * height, 0];
  for (let i = 0; i < result.length; ++i) result[i] = result[i] * camera.scale * height + shift[i % 3];
  return result;
}

/** Calls `draw(camera, pixels per point)`: coarsely while the view moves, and then once more in full. */
function showInSpace(figure, arrays, elevation, draw) {
  const canvas = figure.querySelector("canvas");
  const home = () => firstCamera(arrays, elevation, canvas.clientWidth / canvas.clientHeight || 1);
  let camera = home();
  let frame = 0, timer = 0;
  const sharp = () => draw(camera, 2);
  const update = (changes) => {
    camera = { ...camera, ...changes };
    cancelAnimationFrame(frame);
    clearTimeout(timer);
    frame = requestAnimationFrame(() => draw(camera, 1));
    timer = setTimeout(sharp, 250);
  };
  listen(canvas, {
    drag: (right, down, event) => update(camera.flat || event.shiftKey
      ? { x: camera.x + right / canvas.clientHeight, y: camera.y + down / canvas.clientHeight }
      : { azimuth: camera.azimuth - right / 150, elevation: camera.elevation + down / 150 }),
    zoom(factor, { offsetX, offsetY }) {
      const [x, y] = [(offsetX - canvas.clientWidth / 2) / canvas.clientHeight, offsetY / canvas.clientHeight - 0.5];
      update({ scale: camera.scale * factor, x: x + (camera.x - x) * factor, y: y + (camera.y - y) * factor });
    },
    reset: () => update(home()),
  });
  figure.addEventListener("input", () => update({}));
  addEventListener("resize", () => update({}));
  sharp();
}
