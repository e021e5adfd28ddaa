/**
 * The part of the page's script that pans and zooms. It is text, so that no bundler rewrites it.
 * It offers the rest `picture`, `byId`, `frame` and `dragged`.
 */
export const CAMERA_SCRIPT = `
const byId = (id) => document.getElementById(id);
const picture = byId("picture");
const world = byId("world");
const whole = { x: 0, y: 0, width: +world.dataset.width, height: +world.dataset.height };
const MARGIN = 32;
const camera = { x: 0, y: 0, scale: 1 };
let untouched = true;
let dragged = false;

function move(x, y, scale = camera.scale) {
  Object.assign(camera, { x, y, scale });
  untouched = false;
  picture.classList.toggle("far", scale < 0.6);
  picture.classList.toggle("remote", scale < 0.2);
  world.setAttribute("transform", "translate(" + x + " " + y + ") scale(" + scale + ")");
}

function scaleToFit({ width, height }) {
  const view = picture.getBoundingClientRect();
  const room = (length) => Math.max(length - 2 * MARGIN, 1);
  return Math.min(room(view.width) / width, room(view.height) / height, 1.25);
}

function centre({ x, y, width, height }, scale) {
  const view = picture.getBoundingClientRect();
  move(view.width / 2 - (x + width / 2) * scale, view.height / 2 - (y + height / 2) * scale, scale);
}

function fit() {
  centre(whole, scaleToFit(whole));
  untouched = true;
}

function boundsOf(boxes) {
  let [x, y, right, bottom] = [Infinity, Infinity, 0, 0];
  for (const box of boxes) {
    const { e, f } = box.transform.baseVal.getItem(0).matrix;
    const { width, height } = box.querySelector("rect");
    [x, y] = [Math.min(x, e), Math.min(y, f)];
    right = Math.max(right, e + width.baseVal.value);
    bottom = Math.max(bottom, f + height.baseVal.value);
  }
  return { x, y, width: right - x, height: bottom - y };
}

// Shows the most that stays readable: the whole picture, these boxes, or the first of them.
function frame(boxes) {
  if (boxes.length === 0) return;
  if (scaleToFit(whole) >= 0.75) return fit();
  const bounds = boundsOf(boxes);
  const scale = scaleToFit(bounds);
  if (scale >= 0.4) centre(bounds, Math.min(scale, 1));
  else centre(boundsOf([boxes[0]]), 0.8);
}

function zoom(factor, point) {
  const view = picture.getBoundingClientRect();
  const x = point ? point.clientX - view.x : view.width / 2;
  const y = point ? point.clientY - view.y : view.height / 2;
  const scale = Math.max(Math.min(camera.scale * factor, 4), scaleToFit(whole) / 2);
  const ratio = scale / camera.scale;
  move(x - (x - camera.x) * ratio, y - (y - camera.y) * ratio, scale);
}

picture.addEventListener("wheel", (event) => {
  event.preventDefault();
  // A pinch on a touchpad comes as small steps with the control key down.
  const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 5 : 1);
  zoom(Math.exp(-Math.max(-200, Math.min(pixels, 200)) / 400), event);
}, { passive: false });

const pointers = new Map();
const distance = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
picture.addEventListener("pointerdown", (event) => {
  if (event.button !== 0) return;
  pointers.set(event.pointerId, event);
  dragged = false;
});
addEventListener("pointermove", (event) => {
  const last = pointers.get(event.pointerId);
  // A hand that shakes a little still clicks.
  if (!last || !dragged && distance(last, event) < 4) return;
  dragged = true;
  pointers.set(event.pointerId, event);
  const other = [...pointers.values()].find((each) => each !== event);
  if (other) zoom(distance(event, other) / (distance(last, other) || 1), other);
  else move(camera.x + event.clientX - last.clientX, camera.y + event.clientY - last.clientY);
});
for (const type of ["pointerup", "pointercancel"]) {
  addEventListener(type, (event) => pointers.delete(event.pointerId));
}

picture.addEventListener("focusin", ({ target }) => {
  if (!target.matches(".box:focus-visible")) return;
  const [box, view] = [target.getBoundingClientRect(), picture.getBoundingClientRect()];
  const inside = box.left >= view.left && box.right <= view.right && box.top >= view.top &&
    box.bottom <= view.bottom;
  if (!inside) centre(boundsOf([target]), camera.scale);
});

const pan = (x, y) => () => move(camera.x + 80 * x, camera.y + 80 * y);
const KEYS = new Map(Object.entries({
  "+": () => zoom(1.4), "=": () => zoom(1.4), "-": () => zoom(1 / 1.4), "0": fit,
  ArrowLeft: pan(1, 0), ArrowRight: pan(-1, 0), ArrowUp: pan(0, 1), ArrowDown: pan(0, -1),
}));
addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || !KEYS.has(event.key)) return;
  if (event.target.closest(event.key.startsWith("Arrow") ? "aside" : "#search")) return;
  event.preventDefault();
  KEYS.get(event.key)();
});
for (const button of byId("zoom").children) {
  button.addEventListener("click", KEYS.get(button.dataset.key));
}

new ResizeObserver(() => untouched && fit()).observe(picture);
fit();
`;
