// From a plan's own coordinates to the screen, and back.

const MARGIN = 52; // pixels at each end of a corridor, for its entry and its legend
const ROOMY = 170; // pixels for the usual link of a network that is being built

export class Camera {
  x = 0;
  y = 0;
  scale = 1;
  squeeze = 1; // of a corridor's ramps, on a narrow screen
  flat = true;
  extent = 1; // of a network, in its own coordinates

  /** How many pixels a network spans. */
  across() {
    return this.extent * this.scale;
  }

  /** @param {number[]} point */
  place([x, y, dx = 0, dy = 0]) {
    return [this.x + x * this.scale + dx * this.squeeze, this.y - y * this.scale + dy];
  }

  /** @param {number[]} pixel */
  point([x, y]) {
    return [(x - this.x) / this.scale, (this.y - y) / this.scale];
  }

  /** @type {(plan: Plan, width: number, height: number) => void} */
  fit(plan, width, height) {
    if (plan.kind === "corridor") {
      this.squeeze = Math.min(1, width / 900);
      this.x = MARGIN * this.squeeze;
      this.scale = (width - this.x - 14) / plan.length;
      this.y = (height - plan.bottom - plan.top) / 2;
      return;
    }
    const points = plan.links.flatMap((link) => link.path);
    const [[left, right], [low, high]] = [0, 1].map((axis) =>
      points.reduce(([a, b], point) => [Math.min(a, point[axis]), Math.max(b, point[axis])], [Infinity, -Infinity]),
    );
    this.squeeze = 1;
    this.extent = Math.max(right - left, high - low);
    this.scale = Math.min((width - 90) / (right - left || 1e-9), (height - 60) / (high - low || 1e-9));
    const longest = Math.max(
      ...plan.links
        .slice(0, 60)
        .map(({ path }) => Math.hypot(path[0][0] - path[path.length - 1][0], path[0][1] - path[path.length - 1][1])),
    );
    if (plan.own && plan.links.length < 60)
      this.scale = Math.min(this.scale, Math.min(ROOMY, width / 4) / (longest || 1));
    this.x = width / 2 - (this.scale * (left + right)) / 2;
    this.y = height / 2 + (this.scale * (low + high)) / 2;
  }

  /** @type {(factor: number, about: number[]) => void} */
  magnify(factor, [x, y]) {
    this.scale *= factor;
    this.x = x + (this.x - x) * factor;
    this.y = y + (this.y - y) * factor;
  }
}
