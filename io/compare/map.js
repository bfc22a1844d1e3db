// A deviation map: each measured point is a small shaded disc in the colour of its band.

/** The radius, in pixels, at which the discs just cover what the points outline. */
function discRadius(pixels, { width, height }) {
  const cell = Math.max(4, Math.round(3 * Math.sqrt(width * height * 3 / pixels.length)));
  const columns = Math.ceil(width / cell);
  const taken = new Set();
  let seen = 0;
  for (let i = 0; i < pixels.length; i += 3) {
    if (pixels[i] < 0 || pixels[i] >= width || pixels[i + 1] < 0 || pixels[i + 1] >= height) continue;
    taken.add(Math.floor(pixels[i + 1] / cell) * columns + Math.floor(pixels[i] / cell));
    ++seen;
  }
  return Math.max(1.5, Math.min(height / 60, 1.7 * cell * Math.sqrt(taken.size / (seen || 1))));
}

function drawMap(canvas, map, camera, ratio) {
  const width = canvas.width = Math.max(1, canvas.clientWidth * ratio);
  const height = canvas.height = Math.max(1, canvas.clientHeight * ratio);
  const context = canvas.getContext("2d");
  const image = context.createImageData(width, height);
  const depths = new Float32Array(width * height).fill(-Infinity);
  const pixels = onCanvas(map.points, camera, canvas);
  const normals = turned(map.normals, camera);
  const radius = discRadius(pixels, canvas);
  for (let i = 0; i < map.bands.length; ++i) {
    const [px, py, pz] = pixels.subarray(3 * i, 3 * i + 3);
    const [nx, ny, nz] = normals.subarray(3 * i, 3 * i + 3);
    const facing = Math.hypot(nx, ny, nz) > 0.5;
    const shade = facing ? 0.55 + 0.5 * Math.abs(0.85 * nz - 0.35 * nx - 0.4 * ny) : 0.92;
    const tilt = facing && Math.abs(nz) > 0.25 ? 1 / nz : 0;
    const colour = map.colours[map.bands.charCodeAt(i) - 97];
    for (let y = Math.max(0, Math.ceil(py - radius)); y <= Math.min(height - 1, py + radius); ++y) {
      for (let x = Math.max(0, Math.ceil(px - radius)); x <= Math.min(width - 1, px + radius); ++x) {
        const away = Math.hypot(x - px, y - py);
        // Each disc rises to its middle, so that a pixel shows the point that is nearest to it.
        const depth = pz - tilt * (nx * (x - px) + ny * (y - py)) - away;
        const pixel = y * width + x;
        if (away > radius || depth <= depths[pixel]) continue;
        depths[pixel] = depth;
        for (let c = 0; c < 3; ++c) image.data[4 * pixel + c] = colour[c] * shade;
        image.data[4 * pixel + 3] = 255;
      }
    }
  }
  context.putImageData(image, 0, 0);
  context.lineWidth = 1.5 * ratio;
  context.arc(pixels.at(-3), pixels.at(-2), 8 * ratio, 0, 2 * Math.PI);
  context.stroke();
}

for (const figure of document.querySelectorAll(".map")) {
  const { points, normals, bands, colours } = JSON.parse(figure.querySelector("script").textContent);
  const map = { points: unpack(points), normals: unpack(normals), bands, colours };
  showInSpace(figure, [map.points], 0.5, (camera, ratio) => drawMap(figure.querySelector("canvas"), map, camera, ratio));
}
