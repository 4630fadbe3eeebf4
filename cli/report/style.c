// The page's style sheet. Colours are variables, so that dark mode redefines only those.
#include "cli/report/pictures.h"

// clang-format off
static const char *const RULES[] = {
    ":root{color-scheme:light dark;--ink:#1c2128;--faint:#59636e;--paper:#fff;"
        "--panel:#f5f7f9;--rule:#d1d9e0;--holds:#146c2e;--fails:#c21f2b;--undecided:#855a00;"
        "--accent:#0b5fcc;--tint:11,95,204;--s3:#7a3fd1;--s4:#00737a}",
    "@media(prefers-color-scheme:dark){:root{--ink:#e6edf3;--faint:#9ea8b3;--paper:#0f1319;"
        "--panel:#181e26;--rule:#38414c;--holds:#56d364;--fails:#ff8078;--undecided:#e3b341;"
        "--accent:#6cb2ff;--tint:56,139,253;--s3:#c49bff;--s4:#4fd6dd}}",
    "*{box-sizing:border-box}",
    "body{margin:0 auto;padding:1rem;max-width:62rem;font:15px/1.5 system-ui,sans-serif;"
        "color:var(--ink);background:var(--paper)}",
    "h1{font-size:clamp(1rem,4.5vw,1.5rem);margin:.3rem 0}",
    "h2{font-size:1.15rem;margin:2rem 0 .6rem}",
    "h3{font-size:1rem;margin:0}",
    "h1,h2,h3,p,li,figcaption{overflow-wrap:anywhere}",
    "a{color:inherit}",
    "p{margin:.3rem 0}",
    "ul{padding:0;list-style:none}",
    "li{margin:.25rem 0}",
    ".faint{color:var(--faint)}",
    "pre,code,.source,svg{font:12.5px/1.5 ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace}",
    "pre{margin:.5rem 0 0;overflow-x:auto}",
    ".scroll{overflow-x:auto}",
    ".prose{white-space:pre-wrap}",
    "summary{cursor:pointer;color:var(--faint)}",
    ".holds{--mark:var(--holds)}",
    ".fails,.error,.leak,.lie{--mark:var(--fails)}",
    ".undecided,.warning{--mark:var(--undecided)}",
    ".show,.print,.run{--mark:var(--accent)}",
    ".badge{color:var(--mark);border:1px solid;border-radius:1em;padding:0 .55em;"
        "font:600 12px/1.5 system-ui,sans-serif;white-space:nowrap;text-decoration:none;"
        "display:inline-block}",
    "h1 span{color:var(--mark)}",
    "article{margin:.8rem 0;padding:.7rem .9rem;background:var(--panel);"
        "border-left:4px solid var(--mark);border-radius:6px}",
    ".brief{margin:0;padding:.15rem .9rem;background:none;border-radius:0}",
    ".brief>*{display:inline;font-size:14px;font-weight:400}",
    ".pictures{display:grid;"
        "grid-template-columns:repeat(auto-fit,minmax(min(100%,19rem),1fr));gap:.8rem;"
        "margin:.7rem 0}",
    "figure{margin:0;padding:.7rem;min-width:0;background:var(--paper);"
        "border:1px solid var(--rule);border-radius:6px}",
    "figcaption{font-size:13.5px;margin-bottom:.4rem}",
    "svg{display:block;width:100%;max-width:30rem;margin:auto;font-size:12px}",
    "svg text{fill:var(--ink)}",
    "svg .faint{fill:var(--faint);font-size:10.5px}",
    ".label{paint-order:stroke;stroke:var(--paper);stroke-width:5px;stroke-linejoin:round}",
    ".lane{stroke:var(--rule)}",
    ".agent,.frame{fill:var(--panel);stroke:var(--faint)}",
    ".watcher{fill:rgba(var(--tint),.18);stroke:var(--accent);stroke-width:1.5}",
    ".message{color:var(--ink)}",
    ".culprit{color:var(--fails)}",
    ".message>*,.culprit>*{fill:currentColor}",
    ".culprit>.label:not(.faint){fill:var(--fails);font-weight:700}",
    ".shaft,.cross{stroke:currentColor;stroke-width:1.6}",
    ".never .shaft{stroke-dasharray:4 4}",
    ".belief{fill:rgba(var(--tint),.45);stroke:var(--accent)}",
    ".s0{color:var(--accent)}",
    ".s1{color:var(--fails)}",
    ".s2{color:var(--holds)}",
    ".s3{color:var(--s3)}",
    ".s4{color:var(--s4)}",
    ".s5{color:var(--undecided)}",
    ".key{white-space:nowrap}",
    ".series circle{fill:currentColor}",
    ".series path{fill:none;stroke:currentColor;stroke-width:2}",
    "table{border-collapse:collapse}",
    ".heat,.values{font-size:13px;white-space:nowrap}",
    ".values td{padding:0 1rem 0 0}",
    ".heat th{font-weight:500;vertical-align:bottom;padding:.2rem .6rem}",
    ".heat th[scope=row]{text-align:right}",
    ".heat td{padding:.3rem .6rem;min-width:3.2rem;text-align:center;"
        "border:2px solid var(--paper);background:rgba(var(--tint),var(--heat,0))}",
    ".source{width:100%}",
    ".source td{padding:0 .5rem;white-space:pre;vertical-align:top}",
    ".source td:last-child{width:100%}",
    ".source td:first-child{text-align:right;color:var(--faint)}",
    ".source .marked{background:var(--panel)}",
    ".source .leaking{background:rgba(248,81,73,.16)}",
    ".comment{color:var(--faint);font-style:italic}",
    ".word{color:var(--s3)}",
    ".number{color:var(--accent)}",
    ".string{color:var(--s4)}",
    ".verdicts{font-size:13px;white-space:nowrap}",
    ".verdicts th{font-weight:500;padding:.15rem .5rem}",
    ".verdicts th[scope=row]{text-align:right}",
    ".verdicts td{min-width:1.9rem;text-align:center;font-weight:700;color:var(--mark);"
        "background:var(--panel);border:2px solid var(--paper)}",
    ".verdicts .fails,.verdicts .error{background:rgba(248,81,73,.16)}",
    ".heat small{display:block;margin:auto;max-width:11rem;white-space:normal;color:var(--faint)}",
    ".infinite{fill:currentColor!important;font-weight:700}",
    ":target{outline:2px solid var(--accent)}",
};
// clang-format on

void print_style(void) {
    for (size_t i = 0; i < COUNT_OF(RULES); i++) puts(RULES[i]);
}
