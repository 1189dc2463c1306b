/** The CSS for what `renderPlots` and `renderTables` give. Every rule is confined to their own elements. */
export const RESULT_STYLE = `
.result-plots { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fit, minmax(min(100%, 26rem), 1fr)); margin: 1rem 0; }
.result-plots figure { margin: 0; padding: 1rem; max-width: 40rem; border: 1px solid #8884; border-radius: 8px; break-inside: avoid; }
.result-plots h3 { margin: 0 0 0.5rem; font-size: 1rem; overflow-wrap: anywhere; }
.result-plots .plot { display: block; width: 100%; height: auto; overflow: visible; }
.result-plots figcaption, .result-plots .legend { margin: 0.5rem 0 0; font-size: 0.85rem; overflow-wrap: anywhere; }
.result-plots figcaption { opacity: 0.75; }
.result-plots .legend { display: flex; flex-wrap: wrap; gap: 0.1rem 1rem; padding: 0; list-style: none; }
.result-table { margin: 1rem 0; max-height: 36rem; overflow: auto; }
.result-table table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
.result-table caption { padding: 0.3rem 0.75rem; font-weight: 600; text-align: left; }
.result-table th, .result-table td { padding: 0.3rem 0.75rem; border-bottom: 1px solid #8884; text-align: left; white-space: nowrap; }
.result-table th { position: sticky; top: 0; background: Canvas; }
.result-table .number { text-align: right; }
.result-remarks { padding: 0; list-style: none; font-size: 0.9rem; overflow-wrap: anywhere; }
.result-remarks li { margin: 0.4rem 0; white-space: pre-wrap; }
.result-remarks .note { opacity: 0.75; }
.result-remarks .warning, .result-remarks .error { padding: 0.4rem 0.75rem; border-left: 4px solid #d9730d; background: #d9730d18; }
.result-remarks .error { border-color: #c2383f; background: #c2383f18; }
@media print { .result-table { max-height: none; } }
`;

/** The CSS of the page around them, in a report. */
export const PAGE_STYLE = `
body { max-width: 76rem; margin: 0 auto; padding: 1rem; color: #1c2430; font: 16px/1.45 system-ui, sans-serif; }
h1 { margin-bottom: 0; overflow-wrap: anywhere; }
h1 + p { margin-top: 0.25rem; opacity: 0.75; }
summary { cursor: pointer; font-weight: 600; }
pre { padding: 1rem; max-height: 40rem; overflow: auto; background: #8881; border-radius: 8px; font-size: 0.85rem; }
`;
