// The browser's half of the viewer: panels that share one zoom. viewer.py is the other half.
//
// The browser asks for the crop of the image that is visible, and the kernel answers with a frame:
// a description of every panel, and a PNG of that crop for each layer that the browser lacks.
// Until the frame comes, the last pictures are stretched, so a gesture never waits for the kernel.

const MOST_ZOOM = 64; // screen pixels for one pixel of the image
const TILE_WIDTH = 330; // the widest that a tile of a sheet may be
const TITLE_HEIGHT = 20; // as in look.css
const GAP = 6;
const OVERVIEW = 4; // as in raster.py, which keeps each layer reduced by this factor
const REST = 300; // milliseconds without a new frame, after which a drag counts as over
const DOUBLE_CLICK = 400; // milliseconds that a click waits for a second one
const TINT = 0.3; // the share of the opacity that the inside of an outline gets
const PATIENCE = 5000; // milliseconds, after which an answer counts as lost

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const density = () => Math.min(devicePixelRatio, 2);

function element(tag, name, parent, properties = {}) {
  const made = Object.assign(document.createElement(tag), { className: `fr-${name}` }, properties);
  parent?.append(made);
  return made;
}

// Which part of the image the panels show. Sizes on the screen are in CSS pixels.
class Camera {
  image = { width: 1, height: 1 };
  panel = { width: 1, height: 1 };
  zoom = null; // null while the whole image is fitted into a panel
  x = 0; // the point of the image at a panel's centre
  y = 0;

  get fit() {
    const { image, panel } = this;
    return Math.min(panel.width / image.width, panel.height / image.height);
  }

  get scale() {
    return this.zoom ?? this.fit;
  }

  toImage(left, top) {
    return {
      x: this.x + (left - this.panel.width / 2) / this.scale,
      y: this.y + (top - this.panel.height / 2) / this.scale,
    };
  }

  // The pixel that is drawn at (left, top) in a panel.
  pixelAt(left, top) {
    const [x, y, side] = this.onCanvas({ top: 0, bottom: 1, left: 0, right: 1 });
    const index = (place, origin) => Math.floor((Math.floor(place * density()) + 0.5 - origin) / side);
    return { x: index(left, x), y: index(top, y) };
  }

  // Zoom, keeping still the point of the image that lies at (left, top) in a panel.
  zoomTo(scale, left = this.panel.width / 2, top = this.panel.height / 2) {
    const before = this.toImage(left, top);
    const least = Math.min(this.fit, 1 / density());
    this.zoom = clamp(scale, least, Math.max(MOST_ZOOM, this.fit));
    if (this.zoom === this.fit) this.zoom = null;
    const after = this.toImage(left, top);
    this.x += before.x - after.x;
    this.y += before.y - after.y;
  }

  pan(right, down) {
    this.x -= right / this.scale;
    this.y -= down / this.scale;
  }

  keepImageInSight() {
    const kept = (centre, side, room) => {
      const half = Math.min(room / this.scale, side) / 2;
      return clamp(centre, half, side - half);
    };
    this.x = kept(this.x, this.image.width, this.panel.width);
    this.y = kept(this.y, this.image.height, this.panel.height);
  }

  // The visible pixels. The kernel averages blocks of step × step, about one per screen pixel.
  get crop() {
    const ideal = 1 / (this.scale * density());
    const unit = ideal < OVERVIEW ? 1 : OVERVIEW;
    const step = unit * Math.max(1, Math.round(ideal / unit));
    const first = this.toImage(0, 0);
    const last = this.toImage(this.panel.width, this.panel.height);
    const edge = (round, place, side) => clamp(round(place / step) * step, 0, side);
    return {
      top: edge(Math.floor, first.y, this.image.height),
      bottom: edge(Math.ceil, last.y, this.image.height),
      left: edge(Math.floor, first.x, this.image.width),
      right: edge(Math.ceil, last.x, this.image.width),
      step,
    };
  }

  // A rectangle of the image as x, y, width and height on a canvas.
  onCanvas({ top, bottom, left, right }) {
    const scale = this.scale * density();
    const x = Math.round((this.panel.width * density()) / 2 - this.x * scale);
    const y = Math.round((this.panel.height * density()) / 2 - this.y * scale);
    return [x + left * scale, y + top * scale, (right - left) * scale, (bottom - top) * scale];
  }
}

// A title over a canvas. Every text is set as text, never as HTML.
class Panel {
  layers = []; // what is drawn: it outlasts a description whose pictures have not come yet

  constructor(viewer) {
    this.box = element("div", "panel", viewer.grid);
    const heading = element("div", "title", this.box);
    this.title = element("span", "name", heading);
    this.aside = element("span", "aside", heading);
    element("button", "enlarge", heading, {
      textContent: "⤢",
      title: "Show this panel alone, or all again (double-click)",
      onclick: () => viewer.enlarge(this),
    });
    this.canvas = element("canvas", "canvas", this.box, { tabIndex: 0 });
    this.canvas.dataset.lmSuppressShortcuts = true; // or JupyterLab takes the arrow keys
    this.keys = element("div", "legend", this.box);
    this.failure = element("div", "failure", this.box);
  }

  describe(description) {
    if (description.title !== this.description?.title) this.layers = [];
    this.description = description;
    this.title.textContent = this.canvas.ariaLabel = description.title;
    this.title.title = description.tip || description.title;
    this.aside.textContent = this.aside.title = description.aside;
    this.failure.textContent = description.failure;
    this.box.classList.toggle("fr-pending", description.pending);
    this.box.classList.toggle("fr-current", description.current);
    this.keys.replaceChildren();
    for (const [textContent, colour] of description.keys) {
      element("span", "key", this.keys, { textContent }).style.setProperty("--mark", colour);
    }
  }
}

class Viewer {
  id = Math.random(); // one widget may be on show twice, at different zooms
  camera = new Camera();
  panels = [];
  pictures = new Map(); // by layer id: a bitmap, and the crop that it shows
  scratch = [element("canvas", "scratch"), element("canvas", "scratch")];
  waiting = {}; // by kind of question: when it was sent, if it is still unanswered
  frame = null;
  alone = null; // the panel that is enlarged
  pointer = null; // the pixel under the pointer
  drawn = null; // the rectangle that is being drawn

  constructor(model, root) {
    Object.assign(this, { model, root });
    this.grid = element("div", "grid", root, { onscroll: () => this.redraw() });
    const footer = element("div", "footer", root);
    this.percent = element("span", "percent", footer);
    this.readout = element("span", "readout", element("span", "hint", footer));
    const button = (textContent, title, action) => {
      const onclick = () => (action(), this.redraw());
      return element("button", "tool", footer, { textContent, title, onclick });
    };
    const camera = this.camera;
    button("−", "Zoom out", () => camera.zoomTo(camera.scale / 2));
    button("+", "Zoom in", () => camera.zoomTo(camera.scale * 2));
    button("Fit", "Show the whole image", () => (camera.zoom = null));
    button("1:1", "One pixel of the image on one of the screen", () =>
      camera.zoomTo(1 / density()),
    );
    button("Region", "Draw a region of interest (or drag with Shift)", () =>
      root.classList.toggle("fr-drawing"),
    );
    this.clear = button("Clear", "Remove the region", () =>
      model.send({ kind: "region", region: null }),
    );
    button("Full screen", "Give the app the whole screen", () =>
      document.fullscreenElement ? document.exitFullscreen() : this.app.requestFullscreen(),
    );
  }

  get app() {
    return this.root.closest(".fr-app") ?? this.root;
  }

  // Talking to the kernel

  // One question of a kind at a time, so that a fast gesture cannot pile them up.
  ask(kind, question) {
    if (performance.now() - this.waiting[kind] < PATIENCE) return;
    this.waiting[kind] = performance.now();
    this.model.send({ kind, view: this.id, ...question });
  }

  // Another cell may have registered a method. Silence tells of a kernel that was shut down.
  refresh() {
    this.silence ??= setTimeout(() => (this.app.dataset.silent = true), PATIENCE);
    this.model.send({ kind: "refresh" });
  }

  async receive(message, buffers) {
    this.silence = clearTimeout(this.silence);
    delete this.app.dataset.silent;
    if (message.kind === "refresh") return;
    const mine = message.view === this.id;
    if (mine && message.answer) delete this.waiting[message.kind];
    if (message.kind === "pixel") {
      if (mine) this.read(message);
      return;
    }
    if (mine) {
      const decode = async (id, k) => {
        const bitmap = await createImageBitmap(new Blob([buffers[k]], { type: "image/png" }));
        this.pictures.get(id)?.bitmap.close();
        this.pictures.set(id, { bitmap, crop: message.crop });
      };
      await Promise.all(message.sent.map(decode));
    }
    if (!message.answer) {
      clearTimeout(this.resting);
      this.resting = setTimeout(() => this.model.send({ kind: "refresh" }), REST);
    }
    this.describe(message);
    this.draw();
    if (this.pointer) this.ask("pixel", this.pointer);
  }

  describe(frame) {
    if (frame.scene !== this.frame?.scene) this.camera.zoom = null;
    if (frame.panels.length !== this.panels.length) this.alone = null;
    this.frame = frame;
    this.camera.image = frame.image;
    while (this.panels.length > frame.panels.length) this.panels.pop().box.remove();
    while (this.panels.length < frame.panels.length) this.panels.push(this.listen(new Panel(this)));
    frame.panels.forEach((description, k) => this.panels[k].describe(description));
    this.clear.disabled = !frame.region;
    this.arrange();
    // Run All leaves a notebook scrolled to its last cell.
    if (frame.first) setTimeout(() => this.app.scrollIntoView({ block: "nearest" }), 200);
  }

  read({ x, y, text }) {
    if (!this.pointer) return;
    this.readout.textContent = text;
    if (!same({ x, y }, this.pointer)) this.ask("pixel", this.pointer);
  }

  // Drawing

  // A sheet scrolls. Other panels take the number of columns that shows the image largest.
  arrange() {
    const { clientWidth: width, clientHeight: height } = this.grid;
    if (!this.frame || !width) return;
    const { image } = this.camera;
    const count = this.alone ? 1 : this.panels.length;
    const share = (room, parts) => Math.max(1, Math.floor((room + GAP) / parts - GAP));
    const layout = (columns) => ({
      columns,
      width: share(width, columns),
      height: Math.max(1, share(height, Math.ceil(count / columns)) - TITLE_HEIGHT),
    });
    const scale = (each) => Math.min(each.width / image.width, each.height / image.height);
    let best = layout(count);
    if (this.scrolls) {
      best = layout(Math.ceil(width / TILE_WIDTH));
      best.height = Math.round(best.width * clamp(image.height / image.width, 0.6, 1));
    } else {
      for (let columns = count - 1; columns > 0; columns--) {
        if (scale(layout(columns)) > scale(best)) best = layout(columns);
      }
    }
    this.camera.panel = best;
    this.grid.style.gridTemplateColumns = `repeat(${best.columns}, ${best.width}px)`;
    this.grid.style.gridAutoRows = `${best.height + TITLE_HEIGHT}px`;
    this.grid.classList.toggle("fr-sheet", this.scrolls);
    for (const panel of this.panels) panel.box.hidden = this.alone && panel !== this.alone;
  }

  get scrolls() {
    return this.frame.sheet && !this.alone;
  }

  enlarge(panel) {
    clearTimeout(this.picking);
    this.alone = this.alone ? null : panel;
    this.arrange();
    panel.box.scrollIntoView({ block: "nearest" });
    this.redraw();
  }

  redraw() {
    this.scheduled ??= requestAnimationFrame(() => {
      this.scheduled = null;
      this.draw();
    });
  }

  // Paint what is at hand, and ask for what is missing.
  draw() {
    if (!this.frame) return this.ask("frame", {});
    if (!this.grid.clientWidth) return;
    this.camera.keepImageInSight();
    const { crop } = this.camera;
    const room = this.grid.getBoundingClientRect();
    const visible = this.panels.filter(({ box }) => {
      const { top, bottom, height } = box.getBoundingClientRect();
      return height && bottom > room.top && top < room.bottom;
    });
    for (const panel of this.panels) {
      const { pending, layers } = panel.description;
      if (!pending && layers.every(({ id }) => this.pictures.has(id))) panel.layers = layers;
    }
    this.forgetUnusedPictures();

    const have = [...this.pictures.keys()].filter((id) => same(this.pictures.get(id).crop, crop));
    const complete = visible.every(
      ({ description }) =>
        !description.pending && description.layers.every(({ id }) => have.includes(id)),
    );
    const shown = visible.map((panel) => this.panels.indexOf(panel));
    if (!complete) this.ask("frame", { crop, shown, have });
    for (const panel of visible) this.paint(panel);
    const percent = 100 * this.camera.scale * density();
    this.percent.textContent = `${percent.toFixed(percent < 10 ? 1 : 0)}%`;
    this.root.ariaBusy = !complete;
    if (complete) this.root.dispatchEvent(new Event("painted")); // for tests and benchmarks
  }

  forgetUnusedPictures() {
    const layers = this.panels.flatMap((panel) => [...panel.layers, ...panel.description.layers]);
    for (const [id, { bitmap }] of this.pictures) {
      if (layers.some((layer) => layer.id === id)) continue;
      bitmap.close();
      this.pictures.delete(id);
    }
  }

  cleared(canvas) {
    const width = Math.round(this.camera.panel.width * density());
    const height = Math.round(this.camera.panel.height * density());
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const context = canvas.getContext("2d");
    context.reset();
    return context;
  }

  paint(panel) {
    const context = this.cleared(panel.canvas);
    const { width, height } = this.camera.image;
    const whole = this.camera.onCanvas({ top: 0, bottom: height, left: 0, right: width });
    context.rect(...whole);
    context.clip();
    for (const { id, paint } of panel.layers) {
      const picture = this.pictures.get(id);
      const opacity = this.model.get("opacity");
      context.globalAlpha = { fill: opacity, outline: opacity, tint: TINT * opacity }[paint] ?? 1;
      if (paint === "outline") context.drawImage(this.outline(picture), 0, 0);
      else this.place(picture, context);
    }
    const region = this.drawn ?? this.frame.region;
    if (!region) return;
    context.globalAlpha = 1;
    context.rect(...this.camera.onCanvas(region));
    context.fillStyle = "#80808070";
    context.fill("evenodd");
    context.lineWidth = 2 * density();
    context.strokeStyle = "#f0e442";
    context.strokeRect(...this.camera.onCanvas(region));
  }

  place({ bitmap, crop: { top, left, step } }, context) {
    const right = left + step * bitmap.width;
    const bottom = top + step * bitmap.height;
    // Enlarged pixels stay squares.
    context.imageSmoothingEnabled = step > 1 || this.camera.scale * density() < 1;
    context.drawImage(bitmap, ...this.camera.onCanvas({ top, bottom, left, right }));
  }

  // outline = mask − erode(mask), in the screen's pixels, so that it stays thin at any zoom
  outline(picture) {
    const [mask, eroded] = this.scratch.map((canvas) => this.cleared(canvas));
    const reach = Math.round(density() * (this.camera.scale < 1 ? 1 : 2));
    this.place(picture, mask);
    eroded.drawImage(mask.canvas, reach, 0);
    eroded.globalCompositeOperation = "destination-in";
    eroded.drawImage(mask.canvas, -reach, 0);
    eroded.drawImage(mask.canvas, 0, reach);
    eroded.drawImage(mask.canvas, 0, -reach);
    mask.globalCompositeOperation = "destination-out";
    mask.drawImage(eroded.canvas, 0, 0);
    return mask.canvas;
  }

  // Gestures

  listen(panel) {
    const { canvas } = panel;
    canvas.onwheel = (event) => this.wheel(event);
    canvas.onpointerdown = (event) => this.press(event, panel);
    canvas.onpointermove = (event) => this.hover(event);
    canvas.onpointerleave = () => {
      this.pointer = null;
      this.readout.textContent = "";
    };
    canvas.ondblclick = () => this.enlarge(panel);
    canvas.onkeydown = (event) => this.key(event);
    return panel;
  }

  pixelAt(event) {
    const { left, top } = event.target.getBoundingClientRect();
    return this.camera.pixelAt(event.clientX - left, event.clientY - top);
  }

  hover(event) {
    const pixel = this.pixelAt(event);
    if (event.buttons || same(pixel, this.pointer)) return;
    this.pointer = pixel;
    this.ask("pixel", pixel);
  }

  wheel(event) {
    if (this.scrolls && !event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 40 : 1);
    const { left, top } = event.target.getBoundingClientRect();
    const scale = this.camera.scale * 2 ** clamp(-pixels / 240, -1, 1);
    this.camera.zoomTo(scale, event.clientX - left, event.clientY - top);
    this.redraw();
  }

  // A drag pans, or draws the region. On a sheet, a click picks the tile.
  press(start, panel) {
    if (start.button) return;
    clearTimeout(this.picking);
    const drawing = start.shiftKey || this.root.classList.contains("fr-drawing");
    const corner = this.pixelAt(start);
    const gesture = new AbortController();
    const on = (type, act) => panel.canvas.addEventListener(type, act, { signal: gesture.signal });
    let last = start;
    panel.canvas.setPointerCapture(start.pointerId);
    on("pointermove", (event) => {
      if (last === start && Math.hypot(event.x - start.x, event.y - start.y) < 3) return;
      if (drawing) this.drawn = this.between(corner, this.pixelAt(event));
      else this.camera.pan(event.x - last.x, event.y - last.y);
      last = event;
      this.redraw();
    });
    on("pointerup", (event) => {
      this.hover(event);
      if (this.drawn) {
        this.model.send({ kind: "region", region: this.drawn });
        this.root.classList.remove("fr-drawing");
      } else if (last === start && this.scrolls) {
        const pick = () => this.model.send({ kind: "pick", panel: this.panels.indexOf(panel) });
        this.picking = setTimeout(pick, DOUBLE_CLICK);
      }
    });
    on("lostpointercapture", () => {
      gesture.abort();
      this.drawn = null;
    });
  }

  // The rectangle that holds two pixels, within the image.
  between(one, other) {
    const { width, height } = this.camera.image;
    return {
      top: clamp(Math.min(one.y, other.y), 0, height - 1),
      bottom: clamp(Math.max(one.y, other.y) + 1, 1, height),
      left: clamp(Math.min(one.x, other.x), 0, width - 1),
      right: clamp(Math.max(one.x, other.x) + 1, 1, width),
    };
  }

  key(event) {
    const camera = this.camera;
    const action = {
      "+": () => camera.zoomTo(camera.scale * 2),
      "=": () => camera.zoomTo(camera.scale * 2),
      "-": () => camera.zoomTo(camera.scale / 2),
      ArrowLeft: () => camera.pan(60, 0),
      ArrowRight: () => camera.pan(-60, 0),
      ArrowUp: () => camera.pan(0, 60),
      ArrowDown: () => camera.pan(0, -60),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
    this.redraw();
  }
}

function render({ model, el }) {
  const viewer = new Viewer(model, el);
  // Decoding takes time, and frames must be shown in their order.
  let queue = Promise.resolve();
  const receive = (message, buffers) => {
    queue = queue.then(() => viewer.receive(message, buffers)).catch(console.error);
  };
  const redraw = () => viewer.redraw();
  const sizes = new ResizeObserver(() => {
    viewer.app.onpointerenter = () => viewer.refresh();
    viewer.arrange();
    viewer.redraw();
  });
  model.on("msg:custom", receive);
  model.on("change:opacity", redraw);
  sizes.observe(viewer.grid);
  return () => {
    sizes.disconnect();
    model.off("msg:custom", receive);
    model.off("change:opacity", redraw);
  };
}

export default { render };
