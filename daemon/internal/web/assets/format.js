// Numbers as people read them. Unknown ones are null, and show as a dash.

const dash = "–";
const numberFormats = new Map();

function fixed(value, decimals) {
  if (!numberFormats.has(decimals)) {
    numberFormats.set(decimals, new Intl.NumberFormat("en-GB", { minimumFractionDigits: decimals, maximumFractionDigits: decimals }));
  }
  const text = numberFormats.get(decimals).format(Math.abs(value));
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

// number shows value to the decimals that give four digits of like.
function number(value, like = value) {
  if (value == null) return dash;
  const size = Math.abs(like || value);
  if (Math.abs(value) >= 1e15 || (value !== 0 && size < 1e-6)) return value.toExponential(3);
  return fixed(value, size === 0 ? 0 : clamp(3 - Math.floor(Math.log10(size)), 0, 10));
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const percent = (share) => (share == null ? dash : `${fixed(100 * share, 0)}%`);
const signed = (value, text) => (value > 0 ? `+${text}` : text);
const between = (low, high, like) => (low == null ? dash : `${number(low, like)} to ${number(high, like)}`);
const counted = (n, one, many = `${one}s`) => `${fixed(n, 0)} ${n === 1 ? one : many}`;
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

// quantity is a number with its unit.
const quantity = (value, unit, like) => [number(value, like), value != null && unit ? h("span.unit", ` ${unit}`) : null];
