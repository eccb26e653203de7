// Making elements. Text only ever goes in as text.

/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * Set attributes. A function is an event handler, and null or false removes the attribute.
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") Object.assign(element, { [name]: value });
    else if (value === null || value === undefined || value === false) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : String(value));
  }
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = set(document.createElement(tag), attributes);
  element.append(...children);
  return element;
}

/**
 * @param {string} label
 * @param {(event: MouseEvent) => unknown} onclick
 * @param {Attributes} attributes
 */
export function button(label, onclick, attributes = {}) {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

/**
 * A component that is built once for each place on the page, and then only updated.
 * @template Data
 * @param {(root: HTMLElement) => (data: Data, mount: Mount<Data>) => unknown} build
 */
export function component(build) {
  /** @type {WeakMap<HTMLElement, { root: HTMLElement, update: (data: Data, mount: Mount<Data>) => unknown }>} */
  const built = new WeakMap();
  return (/** @type {Mount<Data>} */ mount) => {
    let found = built.get(mount.parentElement);
    if (!found || !mount.parentElement.contains(found.root)) {
      const root = mount.parentElement.appendChild(h("div", { class: `part-${mount.data.part}` }));
      built.set(mount.parentElement, (found = { root, update: build(root) }));
    }
    found.update(mount.data, mount);
  };
}
