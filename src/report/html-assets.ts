export const STYLE = `
:root { color-scheme: light dark; --line: #8886; --dim: #777; --error: #d1242f; --warning: #b07500; --info: #2f7fd8; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 68rem; margin: 0 auto; padding: 1rem 1.5rem 4rem; }
[hidden] { display: none !important; }
h1 { margin: 0; font-size: 1.4rem; }
.totals { margin: 0; }
form { position: sticky; top: 0; z-index: 1; background: Canvas; padding: .5rem 0; border-bottom: 1px solid var(--line); }
fieldset { border: 0; padding: 0; margin: .15rem 0; display: flex; flex-wrap: wrap; gap: .2rem 1rem; }
legend { float: left; width: 4rem; color: var(--dim); }
ul.tree { list-style: none; margin: 0; padding: 0; }
ul.card > li { border: 1px solid var(--line); border-radius: 8px; padding: .6rem 1rem; margin: .6rem 0; }
li ul.tree { margin-left: .5rem; border-left: 2px solid var(--line); }
li ul.tree > li { position: relative; padding: .3rem 0 0 1.9rem; }
li ul.tree > li::before { content: ''; position: absolute; left: 0; top: 1.05rem; width: 1.6rem; border-top: 2px solid var(--line); }
li ul.tree > li.break::before { border-top: 2px dashed var(--tone); }
li ul.tree > li.break::after { content: '✕'; position: absolute; left: .4rem; top: .33rem; color: var(--tone); background: Canvas; font-weight: bold; }
.error { --tone: var(--error); } .warning { --tone: var(--warning); } .info { --tone: var(--info); }
.place { color: var(--dim); font-size: .85em; overflow-wrap: anywhere; }
.badge { color: var(--tone); font-weight: 600; }
details[open] { border-left: 3px solid var(--tone); padding: .1rem .7rem; margin: .25rem 0; background: #8881; }
code.stop { border: 1px solid var(--line); border-radius: 4px; padding: 0 .3rem; overflow-wrap: anywhere; }
.advice { font-weight: 600; }
summary { cursor: pointer; }
pre { overflow-x: auto; background: #8882; padding: .5rem; font-size: .85em; tab-size: 4; }
details p, details pre { margin: .4rem 0; }
`;

export const SCRIPT = `
const form = document.querySelector('form');
const applyFilters = () => {
  const chosen = new FormData(form);
  for (const finding of document.querySelectorAll('details')) {
    finding.hidden = !['rule', 'severity'].every((key) => chosen.getAll(key).includes(finding.dataset[key]));
  }
  for (const node of document.querySelectorAll('ul.tree > li')) {
    node.hidden = !node.querySelector('details:not([hidden])');
  }
};
form.addEventListener('change', applyFilters);
addEventListener('pageshow', applyFilters);
`;
