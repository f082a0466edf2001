// Conveniences for every page. Each page works without them.

document.documentElement.lang ||= "en";

// Datasette's own controls have no names for a screen reader.
function nameControls() {
  for (const [selector, name] of Object.entries({
    "[name^=_filter_column]": "Column to filter",
    "[name^=_filter_op]": "Comparison",
    "[name^=_filter_value]": "Value",
    "[name=_sort]": "Sort",
    "form.sql textarea, .CodeMirror textarea": "SQL",
    ".message-error textarea": "The statement",
  })) {
    for (const control of document.querySelectorAll(selector)) control.setAttribute("aria-label", name);
  }
  for (const region of document.querySelectorAll(".table-wrapper, .CodeMirror-scroll")) region.tabIndex = 0;
}
nameControls();
addEventListener("load", () => setTimeout(nameControls)); // when the SQL editor has been made

// Enter looks up a one-line graph; Shift-Enter starts another line.
document.getElementById("graph")?.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && !event.shiftKey && !event.target.value.includes("\n")) {
    event.preventDefault();
    event.target.form.requestSubmit();
  }
});

// Empty fields, and the usual columns, would only lengthen an address that people cite.
document.addEventListener("formdata", ({ target, formData }) => {
  if (target.method !== "get" || !target.closest("main")) return;
  const boxes = [...target.querySelectorAll("[data-default]")];
  const isUsual = boxes.every((box) => box.checked === (box.dataset.default === "True")) && !target.querySelector("#columns")?.value;
  const filled = [...formData].filter(([name, value]) => value !== "" && !(boxes.length && isUsual && name === "columns"));
  for (const name of new Set(formData.keys())) formData.delete(name);
  for (const [name, value] of filled) formData.append(name, value);
});

export function addCopyButtons(root) {
  for (const source of root.querySelectorAll("[data-copy]")) {
    const button = Object.assign(document.createElement("button"), { className: "copy", textContent: "Copy" });
    button.setAttribute("aria-label", `Copy ${source.dataset.copy}`);
    button.addEventListener("click", async () => {
      try {
        await navigator.clipboard.writeText(source.textContent);
        button.textContent = "Copied";
      } catch {
        // A page that is not served over HTTPS or from this computer has no clipboard.
        getSelection().selectAllChildren(source);
        button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
      }
      setTimeout(() => (button.textContent = "Copy"), 1500);
    });
    source.before(button);
  }
}
addCopyButtons(document);

// Pointing at a weight, or at one edge in the list, lights it up in the drawing.
document.addEventListener("pointerover", ({ target }) => {
  for (const lit of document.querySelectorAll(".lit")) lit.classList.remove("lit");
  const row = target.closest?.(".weights dl > div");
  if (!row) return;
  const listed = target.dataset.edge ? [target] : [...row.querySelectorAll("[data-edge]")];
  const edges = new Set(listed.map((each) => each.dataset.edge));
  for (const title of row.closest("figure").querySelectorAll("svg title")) {
    if (edges.has(title.textContent)) title.parentNode.classList.add("lit");
  }
});

// A dot of the spectrum opens its eigenvalue, also in a browser that would not do so for a link.
document.querySelector(".spectrum")?.addEventListener("click", ({ target }) => {
  const opened = target.closest("a") && document.querySelector(target.closest("a").getAttribute("href"));
  if (opened) opened.parentNode.open = true;
});

// While the next page is computed the browser shows this one, so say that something is happening.
const working = Object.assign(document.createElement("div"), { id: "working", role: "status", ariaLive: "off" });
document.body.append(working);
let ticker;
function stopWorking() {
  clearInterval(ticker);
  working.textContent = "";
}
function startWorking() {
  stopWorking();
  const began = Date.now();
  ticker = setInterval(() => {
    working.textContent = `Working… ${Math.ceil((Date.now() - began) / 1000)} s. The site stops any work after 90 s.`;
    if (Date.now() - began > 95_000) stopWorking();
  }, 500);
}
document.addEventListener("submit", (event) => event.defaultPrevented || startWorking());
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (!link || event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const to = new URL(link.getAttribute("href"), location);
  const isDownload = link.hasAttribute("download") || /\.\w+$/.test(to.pathname);
  if (!isDownload && to.pathname + to.search !== location.pathname + location.search) startWorking();
});
addEventListener("pageshow", stopWorking);
addEventListener("keydown", ({ key }) => key === "Escape" && stopWorking());
window.navigation?.addEventListener("navigateerror", stopWorking);
