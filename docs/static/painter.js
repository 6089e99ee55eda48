// Paints one state of a recording on a canvas. livebook/renderer.py describes the format.
"use strict";

class Painter {
  static STAMPS = 1;
  static IMAGE = 2;

  constructor(recording) {
    this.recording = recording;
    this.pool = recording.pool;
    [this.sentences, this.backgrounds, ...this.layers] = recording.states.map(Painter.sums);
    this.backdrop = document.createElement("canvas");
  }

  static sums(differences) {
    let total = 0;
    return Int32Array.from(differences, (difference) => (total += difference));
  }

  sentence(state) {
    return this.recording.sentences[this.sentences[state]];
  }

  description(state) {
    return `${this.recording.charts[this.backgrounds[state]]} ${this.sentence(state)}`;
  }

  /** Fill the canvas, `width` pixels wide, with a state in the layout "wide" or "phone". */
  paint(canvas, state, layout, width) {
    const { size, swaps, stretches } = this.recording[layout];
    const scale = width / size[0];
    const background = this.backgrounds[state];
    const draw = (target, layer) => {
      const [panel, steps] = this.pool[swaps[layer] ?? layer];
      const [a, d, e, f] = stretches[background]?.[panel] ?? [1, 1, 0, 0];
      const context = target.getContext("2d");
      context.setTransform(scale, 0, 0, -scale, 0, target.height);
      for (const step of steps) this.step(context, step, [a, 0, 0, d, e, f]);
    };

    const key = `${layout} ${width} ${background}`;
    if (key !== this.backdropKey) {
      this.backdrop.width = canvas.width = width;
      this.backdrop.height = canvas.height = Math.round(scale * size[1]);
      draw(this.backdrop, background);
      this.backdropKey = key;
    }
    const context = canvas.getContext("2d");
    context.resetTransform();
    context.drawImage(this.backdrop, 0, 0);
    for (const column of this.layers) draw(canvas, column[state]);
  }

  /** A stretch moves places and outlines. Pens, markers and letters keep their size. */
  step(context, [kind, clips, look, ...rest], stretch) {
    context.save();
    for (const clip of this.pool[clips]) context.clip(this.path(clip, stretch));
    if (kind === Painter.IMAGE) {
      context.transform(...stretch);
      context.transform(...this.pool[look]);
      context.imageSmoothingEnabled = false;
      context.drawImage(this.image(...rest), 0, 0, 1, 1);
    } else if (kind === Painter.STAMPS) {
      const ink = this.ink(context, look);
      const shape = this.path(rest, [1, 0, 0, 1, 0, 0]);
      const [xs, ys] = this.points(rest[3], rest[4], stretch);
      xs.forEach((x, i) => {
        context.translate(x - (xs[i - 1] ?? 0), ys[i] - (ys[i - 1] ?? 0));
        ink(shape);
      });
    } else {
      this.ink(context, look)(this.path(rest, stretch));
    }
    context.restore();
  }

  /** Take up a fill and a pen, and return a function that draws a path with them. */
  ink(context, look) {
    const [fill, pen] = this.pool[look];
    if (fill) context.fillStyle = fill;
    if (pen) {
      const [strokeStyle, lineWidth, lineCap, lineJoin, lineDashOffset, dashes] = pen;
      Object.assign(context, { strokeStyle, lineWidth, lineCap, lineJoin, lineDashOffset });
      context.setLineDash(dashes);
    }
    return (path) => {
      if (fill) context.fill(path);
      if (pen) context.stroke(path);
    };
  }

  points(xs, ys, [a, , , d, e, f]) {
    return [
      Array.from(Painter.sums(this.pool[xs]), (x) => a * x + e),
      Array.from(Painter.sums(this.pool[ys]), (y) => d * y + f),
    ];
  }

  path([codes, ...coordinates], stretch) {
    const [x, y] = this.points(coordinates[0], coordinates[1], stretch);
    const path = new Path2D();
    for (let i = 0; i < x.length; i++) {
      const code = this.pool[codes][i] ?? 2;
      if (code === 1) path.moveTo(x[i], y[i]);
      else if (code === 2) path.lineTo(x[i], y[i]);
      else if (code === 3) path.quadraticCurveTo(x[i], y[i], x[++i], y[i]);
      else if (code === 4) path.bezierCurveTo(x[i], y[i], x[++i], y[i], x[++i], y[i]);
      else path.closePath();
    }
    return path;
  }

  image(width, colours) {
    const pixels = new ImageData(width, this.pool[colours].length / width);
    const bytes = new DataView(pixels.data.buffer);
    this.pool[colours].forEach((colour, i) => bytes.setUint32(4 * i, this.pool[colour]));
    const image = Object.assign(document.createElement("canvas"), { width, height: pixels.height });
    image.getContext("2d").putImageData(pixels, 0, 0);
    return image;
  }
}
