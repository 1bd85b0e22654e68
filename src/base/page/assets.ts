// The page's style sheet and script, which it carries inline.

export const STYLE = `
* { box-sizing: border-box; print-color-adjust: exact; }
body { margin: 0 auto; padding: 32px 24px 80px; max-width: 1060px; color: #1b2430; background: #fff;
  font: 15px/1.5 Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 27px; line-height: 1.2; }
h2 { margin: 34px 0 10px; padding-bottom: 4px; border-bottom: 2px solid #1b2430; font-size: 20px; }
h3 { margin: 24px 0 6px; font-size: 16px; }
h4 { margin: 24px 0 4px; font-size: 15px; }
h5 { margin: 0; font-size: 13px; }
p, ul { margin: 8px 0; }
a { color: #00629b; }
header p, .caption, figcaption, small { color: #55606c; }
.caption, figcaption { margin: 0 0 6px; font-size: 13.5px; }
figcaption strong { color: #1b2430; font-size: 15px; }
code { overflow-wrap: anywhere; }
small { display: block; font-size: 11.5px; }
nav { display: flex; flex-wrap: wrap; gap: 4px 18px; margin-top: 14px; font-size: 14px; }
button { padding: 0; border: 0; background: none; color: inherit; font: inherit; text-align: inherit; cursor: pointer; }
nav button { margin-left: auto; color: #00629b; text-decoration: underline; }
dl { margin: 8px 0; font-size: 13.5px; }
dl div { display: grid; grid-template-columns: 190px minmax(0, 1fr); gap: 0 16px; padding: 3px 0; }
dt { font-weight: 600; }
dd { margin: 0; }
#verdict dl { margin-top: 16px; padding: 10px 18px; border-left: 4px solid #0072b2; background: #f1f6fa; font-size: 15px; }
#verdict dl div { padding: 6px 0 0; }
#verdict p { margin: 0 0 6px; }
.note { padding: 6px 12px; border-left: 4px solid #e69f00; background: #fdf6e7; font-size: 13.5px; }
details { border-bottom: 1px solid #dde2e7; }
details[open] { padding-bottom: 16px; }
details details { margin-left: 18px; }
summary { padding: 7px 0; font-weight: 600; cursor: pointer; }
.scroll { margin: 4px 0 12px; overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 13px; line-height: 1.35; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 7px; border-bottom: 1px solid #e6e9ed; text-align: left; }
thead th { border-bottom-color: #9aa4af; vertical-align: bottom; }
tbody tr:hover { background: #f6f8fa; }
th[aria-sort=ascending] button::after { content: '\\a0▲'; }
th[aria-sort=descending] button::after { content: '\\a0▼'; }
.note ul { margin: 0; padding-left: 16px; }
.n { text-align: right; }
td.n { white-space: nowrap; }
.name { min-width: 7em; overflow-wrap: anywhere; }
figure { margin: 24px 0; }
svg { display: block; max-width: 100%; height: auto; }
.plots { display: flex; flex-wrap: wrap; gap: 10px 16px; }
.panel { max-width: calc(50% - 8px); }
.panel h5, .panel small { width: 0; min-width: 100%; }
.legend { display: flex; flex-wrap: wrap; gap: 0 16px; margin: 4px 0; font-size: 12.5px; }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 5px; }
.bar { display: flex; min-width: 150px; height: 13px; }
.catastrophic { background: #8c1010; color: #fff; }
.critical { background: #ee6b4d; }
.marginal { background: #fdb97d; }
.minor { background: #fde9b8; }
.corrected { background: #7fd0b5; }
.unobserved { background: #c5ccd3; }
.latent { background: #a58fcb; }
.proven-safe { background: #007a5a; }
.not-analysed { background: #55606c; }
.matrix { table-layout: fixed; }
.matrix td, .matrix th { border: 1px solid #dde2e7; }
.matrix small { color: inherit; }
@media screen and (max-width: 640px) {
  dl div { grid-template-columns: minmax(0, 1fr); }
  .panel { max-width: 100%; }
}
@page { margin: 14mm; }
@media print {
  body { max-width: none; padding: 0; zoom: 0.68; }
  nav, details details:not([open]) { display: none; }
  details:not([open]) summary { padding: 2px 0; color: #55606c; font-weight: 400; }
  details:not([open]) summary::after { content: ' (folded, not printed)'; }
  .scroll { overflow: visible; }
  td.n { white-space: normal; }
  .name, .bar { min-width: 4em; }
  th, td { padding-inline: 4px; }
  h2, h3, h4, summary, .caption, .legend, figcaption { break-after: avoid; }
  figure, .panel, tr, .matrix, dl div { break-inside: avoid; }
}
`;

export const SCRIPT = `
const collator = new Intl.Collator('en', { numeric: true });

// Whole numbers can have 128 bits, which a double would round.
function keyOf({ dataset: { value }, textContent }) {
  if (value === undefined) return textContent;
  return /^\\d+$/.test(value) ? BigInt(value) : Number(value);
}

function sortBy(header) {
  const before = header.getAttribute('aria-sort') ?? (header.matches('.n') ? 'ascending' : 'descending');
  const sign = before === 'ascending' ? -1 : 1;
  for (const other of header.parentNode.children) other.removeAttribute('aria-sort');
  header.setAttribute('aria-sort', sign > 0 ? 'ascending' : 'descending');
  const [body] = header.closest('table').tBodies;
  const rows = [...body.rows].map((row) => [keyOf(row.cells[header.cellIndex]), row]);
  rows.sort(([x], [y]) => sign * (typeof x === 'string' ? collator.compare(x, y) : (x > y) - (x < y)));
  body.append(...rows.map(([, row]) => row));
}

document.addEventListener('click', ({ target }) => {
  const header = target.closest('.sortable th');
  if (header) sortBy(header);
  if (target.id === 'unfold') for (const fold of document.querySelectorAll('details')) fold.open = true;
});
`;
