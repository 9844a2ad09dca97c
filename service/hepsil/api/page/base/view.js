// The whole page is a function of its state. This draws it, and touches only what has changed.

const SVG = "http://www.w3.org/2000/svg";
/** @type {WeakMap<Node, Drawn>} */
const drawn = new WeakMap();
/** The control being typed in keeps its own text: "1e-" must not be tidied under the caret.
 * @type {EventTarget | null} */
let typedIn = null;
let draw = () => {};
let due = false;

/** A class, so that no object from a user's file can pass for an element. */
class Sketch {
  /** @param {string} tag @param {Props} props @param {(Drawn | string)[]} children */
  constructor(tag, props, children) {
    this.tag = tag;
    this.props = props;
    this.children = children;
  }
}

/** @param {string} selector A tag, then any classes: "p.hint".
 * @param {Props} props
 * @param {Child[]} children
 * @returns {Drawn} */
export function h(selector, props = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  if (props.class) classes.push(props.class);
  return new Sketch(tag, { ...props, class: classes.join(" ") || null }, flat(children));
}

/** What is absent stays as empty text, so that its neighbours keep their place and their focus.
 * @param {Child[]} children
 * @returns {(Drawn | string)[]} */
function flat(children) {
  return children.flatMap((child) => {
    if (Array.isArray(child)) return flat(child);
    if (child instanceof Sketch) return child;
    return child || child === 0 ? `${child}` : "";
  });
}

/** @param {Event} event */
function dispatch(event) {
  drawn.get(/** @type {Node} */ (event.currentTarget))?.props[`on${event.type}`]?.(event);
}

/** @param {HTMLInputElement} element @param {Props} old @param {Props} props */
function setProps(element, old, props) {
  for (const name of Object.keys({ ...old, ...props })) {
    const value = props[name];
    if (name === "value") {
      if (element !== typedIn && element.value !== value) element.value = value ?? "";
    } else if (name === "checked") {
      element.checked = value;
    } else if (name.startsWith("on")) {
      if (!old[name]) element.addEventListener(name.slice(2), dispatch);
    } else if (value === old[name] || name === "key") {
      // Unchanged, or not for the element.
    } else if (name.startsWith("--")) {
      element.style.setProperty(name, value); // The content policy forbids style attributes.
    } else if (value === false || value === null || value === undefined) {
      element.removeAttribute(name);
    } else {
      element.setAttribute(name, value === true ? "" : value);
    }
  }
}

/** @param {Element} parent @param {ChildNode | null} node @param {Drawn | string} next
 * @returns {ChildNode} */
function patch(parent, node, next) {
  if (typeof next === "string") {
    if (!(node instanceof Text)) return place(parent, node, new Text(next));
    if (node.data !== next) node.data = next;
    return node;
  }
  const last = node && drawn.get(node);
  const old = last?.tag === next.tag && last.props.key === next.props.key ? last : null;
  const create = () =>
    next.tag === "svg" || parent.namespaceURI === SVG
      ? document.createElementNS(SVG, next.tag)
      : document.createElement(next.tag);
  const element = /** @type {HTMLInputElement} */ (old ? node : place(parent, node, create()));
  drawn.set(element, next);
  patchChildren(element, next.children);
  setProps(element, old?.props ?? {}, next.props);
  if (!old && element instanceof HTMLDialogElement) element.showModal();
  // Shown anew, a popover comes above any open dialog.
  if (element.popover && old?.props["data-shown"] !== next.props["data-shown"]) {
    element.hidePopover();
    element.showPopover();
  }
  return element;
}

/** @param {Element} parent @param {ChildNode | null} old @param {ChildNode} node */
function place(parent, old, node) {
  if (old) drop(old, node);
  else parent.append(node);
  return node;
}

/** @param {ChildNode} node @param {ChildNode[]} instead */
function drop(node, ...instead) {
  if (node instanceof HTMLDialogElement) node.close(); // Which gives the focus back.
  node.replaceWith(...instead);
}

/** @param {Element} parent @param {(Drawn | string)[]} children */
function patchChildren(parent, children) {
  let node = parent.firstChild;
  for (const child of children) node = patch(parent, node, child).nextSibling;
  while (parent.lastChild && parent.childNodes.length > children.length) drop(parent.lastChild);
}

/** Draws once, after all that the present event changes. */
export function redraw() {
  if (due) return;
  due = true;
  queueMicrotask(() => {
    due = false;
    draw();
  });
}

/** Lets the control being typed in show the model again, as after an undo. */
export function endTyping() {
  typedIn = null;
  redraw();
}

/** @param {Element} root @param {() => Child[]} page */
export function mount(root, page) {
  draw = () => patchChildren(root, flat(page()));
  /** @param {Event} event */
  const note = ({ target }) => {
    typedIn = target instanceof HTMLSelectElement ? null : target;
  };
  root.addEventListener("input", note, true);
  root.addEventListener("focusout", () => typedIn && endTyping());
  redraw();
}

/** Focuses a match, within the open dialog if there is one, once the page is drawn.
 * @param {string} selector */
export async function focus(selector) {
  redraw();
  await null;
  const scope = [...document.querySelectorAll("dialog")].at(-1) ?? document;
  const element = scope.querySelector(selector);
  if (!(element instanceof HTMLElement)) return false;
  for (let part = element.closest("details"); part; ) {
    part.open = true;
    part = part.parentElement?.closest("details") ?? null;
  }
  element.focus();
  if (element instanceof HTMLInputElement) element.select();
  return true;
}

/** Focuses the control of a place in the model. @param {string} at */
export const focusAt = (at) => focus(`[data-at="${CSS.escape(at)}"]`);
