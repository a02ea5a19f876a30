import { html } from './html';

// prettier-ignore
export const styles = html`<style>
  :root { --ink: #1c2530; --muted: #5d6875; --line: #e1e5ea; --page: #f4f6f8; --accent: #0b6b63; --bad: #b42318; }
  * { box-sizing: border-box; margin: 0; }
  body { display: grid; grid-template-columns: 20rem minmax(0, 1fr); gap: 1rem; align-items: start; max-width: 80rem;
    margin: auto; padding: 1.5rem; font: 14px/1.45 system-ui, sans-serif; color: var(--ink); background: var(--page); }
  header { grid-column: 1 / -1; display: flex; flex-wrap: wrap; gap: 0 1.25rem; align-items: baseline; }
  main { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1rem; }
  h1 { flex: 1; font-size: 1.5rem; }
  a { color: var(--accent); text-decoration: none; }
  a:hover { text-decoration: underline; }
  :focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
  small, label, legend, dt { font-size: 0.8rem; color: var(--muted); }
  .card { background: white; border: 1px solid var(--line); border-radius: 10px; }

  form { display: grid; gap: 0.75rem; padding: 1rem; }
  .field { display: grid; grid-template-columns: repeat(auto-fit, minmax(8rem, 1fr)); gap: 0.5rem; }
  .control { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0.2rem; align-content: start; }
  input, select, button { min-height: 2.25rem; padding: 0 0.5rem; font: inherit; color: inherit; background: white;
    border: 1px solid #c3cad2; border-radius: 6px; }
  fieldset.control { grid-template-columns: 1fr 1fr; gap: 0.2rem 1.25rem; min-width: 0; padding: 0; border: 0; }
  fieldset .error { grid-column: 1 / -1; }
  legend { padding: 0 0 0.2rem; }
  .check { display: flex; gap: 0.4rem; align-items: center; font-size: inherit; color: inherit; overflow-wrap: anywhere; }
  .check input { min-height: 0; accent-color: var(--accent); }
  .check small { margin-left: auto; white-space: nowrap; font-variant-numeric: tabular-nums; }
  button { padding: 0 1rem; cursor: pointer; }
  .actions { display: flex; gap: 1rem; align-items: center; margin-top: 0.25rem; }
  .actions button { flex: 1; font-weight: 600; color: white; background: var(--accent); border: 0; }
  [aria-invalid] { border-color: var(--bad); }
  .error { font-size: 0.8rem; color: var(--bad); overflow-wrap: anywhere; }
  .error::first-letter { text-transform: uppercase; }
  form > .error { padding: 0.5rem 0.75rem; background: #fef1f0; border-radius: 6px; }

  dl { display: grid; grid-template-columns: repeat(6, auto); gap: 0.75rem 1rem; padding: 0.75rem 1rem; }
  dd { font-size: 1.25rem; font-weight: 600; }

  .rows { overflow-x: auto; }
  table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap; }
  th, td { padding: 0.6rem 0.5rem; text-align: left; border-bottom: 1px solid var(--line); }
  tr > :first-child { padding-left: 1rem; font-weight: 600; }
  tr > :last-child { padding-right: 1rem; text-align: right; }
  tbody tr:hover { background: var(--page); }
  th a { font-size: 0.8rem; color: var(--muted); }
  th a::after { content: ' ↕' / ''; opacity: 0.5; }
  th[aria-sort$='ending'] a { color: var(--accent); }
  th[aria-sort='ascending'] a::after { content: ' ↑' / ''; opacity: 1; }
  th[aria-sort='descending'] a::after { content: ' ↓' / ''; opacity: 1; }
  .word { text-transform: capitalize; }
  .badge { padding: 0.15rem 0.6rem; font-size: 0.8rem; border-radius: 1rem; color: #46505b; background: #eceff2; }
  .badge.available { color: #116034; background: #dff5e7; }
  .badge.reserved { color: #7d4a00; background: #fdf0d2; }
  .empty { padding: 4rem; text-align: center; color: var(--muted); border-bottom: 1px solid var(--line); }

  footer { display: flex; flex-wrap: wrap; gap: 0.75rem; justify-content: space-between; padding: 0.75rem 1rem; }
  .size, .size .control, nav { display: flex; flex-wrap: wrap; gap: 0.5rem; align-items: center; }
  nav { gap: 0.1rem; }
  nav > * { min-width: 2rem; padding: 0.4rem 0.25rem; text-align: center; border-radius: 6px; }
  nav span { color: var(--muted); }
  nav [aria-current] { color: white; background: var(--accent); }

  @media (max-width: 60rem) {
    body { grid-template-columns: minmax(0, 1fr); padding: 0.75rem; }
    dl { grid-template-columns: repeat(3, auto); }
    dd { font-size: 1.05rem; }
    td small { display: block; }
  }
</style>`;
