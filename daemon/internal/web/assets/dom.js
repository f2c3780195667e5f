// Building and updating the page. Text only ever enters as text nodes.

const svgTags = new Set(["svg", "path", "circle", "line", "rect"]);

// h builds an element from "tag.class.class", optional attributes, and
// children. Attributes and children that are null or false are left out.
function h(spec, ...children) {
  const [tag, ...classes] = spec.split(".");
  const el = svgTags.has(tag) ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  if (classes.length) el.classList.add(...classes);
  if (children[0]?.constructor === Object) {
    for (const [name, value] of Object.entries(children.shift())) {
      if (value != null && value !== false) setAttribute(el, name, value);
    }
  }
  el.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return el;
}

// The content policy forbids style attributes, but not the style object.
function setAttribute(el, name, value) {
  if (name === "style") el.style.cssText = value;
  else el.setAttribute(name, value);
}

// render makes el's children like the given ones by changing only what differs,
// so that a live update keeps the selection, the scroll position and the focus.
// Listeners do not carry over: put them on el.
function render(el, ...children) {
  const focused = el.contains(document.activeElement) && document.activeElement.dataset.key;
  patchChildren(el, h("div", null, children));
  if (focused && document.activeElement.dataset.key !== focused) {
    el.querySelector(`[data-key="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
  }
}

function patchChildren(el, model) {
  const wanted = [...model.childNodes];
  while (el.childNodes.length > wanted.length) el.lastChild.remove();
  wanted.forEach((want, i) => {
    const have = el.childNodes[i];
    if (!have) el.append(want);
    else if (have.nodeName !== want.nodeName) have.replaceWith(want);
    else if (have.nodeType === Node.TEXT_NODE) {
      if (have.data !== want.data) have.data = want.data;
    } else {
      for (const name of have.getAttributeNames()) {
        if (name !== "open" && !want.hasAttribute(name)) have.removeAttribute(name);
      }
      for (const { name, value } of want.attributes) {
        if (have.getAttribute(name) !== value) setAttribute(have, name, value);
      }
      patchChildren(have, want);
    }
  });
}

const byId = (id) => document.getElementById(id);

// remembered keeps a setting in storage, or in memory where that is denied.
function remembered(storage, key) {
  let held = null;
  return {
    get() {
      try {
        return window[storage].getItem(key);
      } catch {
        return held;
      }
    },
    set(value) {
      held = value;
      try {
        if (value == null) window[storage].removeItem(key);
        else window[storage].setItem(key, value);
      } catch {
        // held serves until the page is closed.
      }
    },
  };
}
